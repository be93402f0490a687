"""When a resident may stand in for a command. No test here loads one."""

import os
import socket
import subprocess
import sys

import pytest

from steinerdb.cli.resident import client, sockets

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a resident")


@pytest.fixture
def runtime(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("run")
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(folder))
    return folder


def test_other_code_or_settings_have_another_resident(tmp_path, monkeypatch):
    package = tmp_path / "steinerdb"
    (package / "kernels").mkdir(parents=True)
    monkeypatch.setattr(sockets, "PACKAGE", package)
    monkeypatch.syspath_prepend(tmp_path)

    def edit(file):
        before = file.stat()
        while file.stat().st_ctime_ns == before.st_ctime_ns:  # the clock of files is coarse
            file.write_text("b")
            os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))

    names = [sockets.socket_name(["python"])]
    monkeypatch.setenv("NEO4J_URI", "read by each fork")
    assert sockets.socket_name(["python"]) == names[0]
    for change in [
        lambda: (package / "kernels/heap.py").write_text("a"),
        lambda: edit(package / "kernels/heap.py"),
        (tmp_path / "numba-9.dist-info").mkdir,
        lambda: monkeypatch.setenv("NUMBA_BOUNDSCHECK", "a new value"),
    ]:
        change()
        names.append(sockets.socket_name(["python"]))
    assert len(set(names)) == len(names)


@pytest.mark.parametrize("flaw", ["open", "link", "open parent", "another's"])
def test_a_folder_that_others_could_reach_is_refused(runtime, monkeypatch, flaw):
    folder = sockets.private_folder()
    if flaw == "link":
        folder.symlink_to(folder.rename(runtime / "elsewhere"))
    elif flaw == "another's":
        other = os.geteuid() + 1
        monkeypatch.setattr(os, "geteuid", lambda: other)
    else:
        (folder if flaw == "open" else runtime).chmod(0o777)
    with pytest.raises(PermissionError):
        sockets.private_folder()


def test_only_questions_are_handed_over():
    assert client._is_question(["--home", "batch", "--uri=x", "connect", "a"])
    assert not any(map(client._is_question, [[], ["--home", "connect"], ["batch"], ["connect", "--help"]]))


@pytest.mark.parametrize(
    ("switch", "word", "tried"), [("1", "a", True), ("0", "a", False), ("1", "--terminals-file=/dev/fd/63", False)]
)
def test_a_command_runs_by_itself_if_the_resident_fails_or_is_not_wanted(runtime, switch, word, tried):
    code = "from steinerdb.cli.resident import client; client.START = 'broken'; print(client.hand_over())"
    env = os.environ | {"STEINERDB_RESIDENT": switch}
    assert subprocess.check_output([sys.executable, "-c", code, "connect", word], env=env) == b"None\n"
    assert any(runtime.glob("*/*")) == tried


def test_an_idle_resident_ends_and_removes_its_socket(runtime, monkeypatch):
    from steinerdb.cli.resident import forks

    monkeypatch.setattr(forks, "IDLE_SECONDS", 0.01)
    monkeypatch.setattr(forks, "CHECK_SECONDS", 0.01)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(runtime / "socket"))
        listener.listen()
        forks.fork_until_idle(listener)
    assert not any(runtime.iterdir())


def test_the_resident_compiles_no_kernel():
    import numba

    from steinerdb.kernels import while_cached

    new = numba.njit(lambda: 1)
    while_cached(new)
    assert not new.signatures
    assert new() == 1
