"""Commands that a fork of the resident answers. One resident serves all but the last test."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from steinerdb.cli.resident import PID_BYTES

pytestmark = [pytest.mark.local, pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a resident")]

EDGES = [("a", "m", 2), ("b", "m", 3), ("m", "é", 4), ("x", "y", 1)]
# It fails if the command ran in its own process.
HANDED_OVER = """
import os, sys, steinerdb.cli
try:
    steinerdb.cli.main()
finally:
    "typer" in sys.modules and os._exit(99)
"""
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def command(*words):
    return [sys.executable, "-c", HANDED_OVER, *words]


def until(condition):
    while not (found := condition()):
        time.sleep(0.01)
    return found


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture(scope="module")
def resident(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_RUNTIME_DIR", str(folder))
        patch.delenv("STEINERDB_RESIDENT")
        # Reading the pipes to their end shows that the resident does not hold them. Its starter's URI must not stay.
        env = os.environ | {"NEO4J_URI": "of the first command"}
        try:
            assert subprocess.run(command("connect"), env=env, **PIPES).returncode == 2
            [address] = folder.glob("*/*")
            with socket.socket(socket.AF_UNIX) as line:
                line.connect(str(address))
                process = psutil.Process(int.from_bytes(line.recv(PID_BYTES))).parent()
            yield process
        finally:
            for address in folder.glob("*/*"):
                address.unlink()
        until(lambda: has_ended(process))


@pytest.fixture
def waiting(resident):
    """A command that waits for its input, and the fork that runs it."""
    until(lambda: not resident.children())
    with subprocess.Popen(command("connect", "--terminals-file", "-", "-g", "g"), **PIPES) as client:
        client.stdin.write(b"a\n" * 2**16)  # more than a pipe holds, so the fork is reading when this returns
        [fork] = resident.children()
        until(lambda: fork.status() == psutil.STATUS_SLEEPING)  # Python would not notice a signal between two reads
        yield client, fork


@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["find", "é"], 0),
        (["distance", "a", "x"], 3),
        (["connect", "a", "nobody"], 1),
        (["nearest", "--no-such-flag"], 2),
    ],
)
def test_it_prints_what_the_command_would(resident, shared, cli, words, status):
    shared(EDGES)
    here = cli(*words, "-g", "g")
    there = subprocess.run(command(*words, "-g", "g"), text=True, **PIPES)
    assert (there.returncode, here.status, there.stderr) == (status, status, here.err)
    assert there.stdout.partition(" ms")[0].rstrip("0123456789,") == here.out.partition(" ms")[0].rstrip("0123456789,")


def test_it_takes_the_commands_input_folder_umask_and_environment(resident, shared, server, tmp_path):
    shared(EDGES)
    words = command("connect", "--terminals-file", "-", "-g", "g", "-o", "tree.json")
    env = os.environ | {"NEO4J_URI": server.uri, "NEO4J_PASSWORD": server.password, "STEINERDB_HOME": os.devnull}
    subprocess.run(words, input=b"a\nb\n", cwd=tmp_path, umask=0o027, env=env, check=True)
    assert json.loads((tmp_path / "tree.json").read_text())["trees"][0]["cost"] == 5
    assert (tmp_path / "tree.json").stat().st_mode & 0o777 == 0o640
    assert not [name for name in resident.environ() if name.startswith("NEO4J")]


def test_a_broken_pipe_ends_it_quietly(resident, shared):
    shared(EDGES)
    reading, writing = os.pipe()
    os.close(reading)
    run = subprocess.run(command("find", "a", "-g", "g"), stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (run.returncode, run.stderr) == (1, b"")


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_the_fork_ends_with_its_command(waiting, sent, status):
    client, fork = waiting
    client.send_signal(sent)
    assert client.wait() == status
    until(lambda: has_ended(fork))


def test_a_killed_fork_is_reported_and_not_run_again(waiting):
    client, fork = waiting
    fork.kill()
    assert client.wait() == 1
    assert b"was killed" in client.stderr.read()


def test_stopping_the_server_ends_it(resident, cli, tmp_path):
    assert cli("server", "stop", "--home", tmp_path).status == 0
    until(lambda: has_ended(resident))
