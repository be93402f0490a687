"""Handing a question to the resident, and starting one if there is none."""

import marshal
import os
import re
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from steinerdb.cli.resident import BEGUN, INTERRUPTED, PID_BYTES, sockets

QUESTIONS = {"connect", "collect", "distance", "nearest", "context", "find"}
SHARED_OPTIONS = {"--uri", "--credentials", "--home"}  # these may stand before the command
PATH_OPTIONS = {"-E", "-I", "-P", "-s"}  # of Python, as installers write them into a script's first line
DEVICE = re.compile(r"(^|^-\w|=)/(dev|proc)/")  # such a path may mean another file to another process
PATIENCE_SECONDS = 15  # for a resident that is still loading, which takes 2 s on an idle machine
MOST_RESIDENTS = 3  # each holds 300 MB, and every edit of the code calls for a new one
START = "import gc, sys; gc.disable(); sys.path[:] = sys.argv[1:]; import steinerdb.cli.resident.forks as f; f.serve()"


def hand_over() -> int | None:
    """The exit status of this process's command, or None if it has not begun and must run here."""
    if not sockets.is_enabled() or not _is_question(sys.argv[1:]) or _needs_this_process(sys.argv[1:]):
        return None
    with socket.socket(socket.AF_UNIX) as line:
        try:
            fork = _begin(line)
        except (OSError, RuntimeError):  # the latter: a loop of links
            return None
        except KeyboardInterrupt:
            return INTERRUPTED
        return _await_status(line, fork)


def _is_question(words: list[str]) -> bool:
    while words and words[0].partition("=")[0] in SHARED_OPTIONS:
        words = words[1 if "=" in words[0] else 2 :]
    return bool(words) and words[0] in QUESTIONS and not {"-h", "--help"} & set(words)


def _needs_this_process(words: list[str]) -> bool:
    """As when a program has the commands loaded or a stream replaced, or a file is the shell's `<(...)`."""
    if "steinerdb.errors" in sys.modules:
        return True
    streams = [sys.stdin, sys.stdout, sys.stderr]
    if None in streams or streams != [sys.__stdin__, sys.__stdout__, sys.__stderr__]:
        return True
    names_a_descriptor = any(map(DEVICE.search, [*words, os.environ.get("NEO4J_URI", "")]))
    reads_the_terminal = sys.stdin.isatty() and any(word.rpartition("=")[2] == "-" for word in words)
    return names_a_descriptor or reads_the_terminal or not _python_options() <= PATH_OPTIONS


def _python_options() -> set[str]:
    return set(sys.orig_argv[1 : -len(sys.argv)]) - {"-m", "-c"}


def _begin(line: socket.socket) -> int:
    """Returns the process id of the fork that has begun the command."""
    line.settimeout(PATIENCE_SECONDS)
    _connect(line)
    try:
        fork = int.from_bytes(line.recv(PID_BYTES))
    except TimeoutError:
        Path(line.getpeername()).unlink()  # so that the next command does not wait for it too
        raise
    line.settimeout(None)  # from here on the fork may begin, and the command must not run twice
    umask = os.umask(0o077)
    os.umask(umask)
    with _opened(Path(), os.O_PATH) as directory:
        socket.send_fds(line, [b"?"], [0, 1, 2, directory])
    line.sendall(marshal.dumps((sys.argv, dict(os.environ), umask)))
    if line.recv(1) != BEGUN:
        raise ConnectionError("The resident did not take the command.")
    return fork


def _await_status(line: socket.socket, fork: int) -> int:
    while True:
        try:
            with suppress(ConnectionError):
                if status := line.recv(1):
                    return status[0]
            sys.exit(f"error: Process {fork} was killed while it answered. To do without it, set STEINERDB_RESIDENT=0.")
        except KeyboardInterrupt:
            with suppress(ProcessLookupError):
                os.kill(fork, signal.SIGINT)


def _connect(line: socket.socket) -> None:
    import fcntl  # noqa: PLC0415 (Windows lacks it)

    # Under `python -m`, the path begins with the working directory, for each of which there would be a resident.
    first, *others = (str(Path(folder).absolute()) for folder in sys.path)
    path = [first, *others] if sys.flags.safe_path or Path(first) == sockets.PACKAGE.parent else others
    command = [sys.executable, *sorted(_python_options()), "-c", START, *path]
    address = sockets.private_folder() / sockets.socket_name(command)
    with _opened(address.parent, os.O_RDONLY) as folder:
        fcntl.flock(folder, fcntl.LOCK_EX)  # so that commands at the same moment start one resident
        try:
            line.connect(str(address))
        except (FileNotFoundError, ConnectionRefusedError):
            _start(command, address)
            line.connect(str(address))


def _start(command: list[str], address: Path) -> None:
    """The socket listens at once, so commands wait in line while the resident loads."""
    address.unlink(missing_ok=True)
    newest_first = sorted(address.parent.iterdir(), key=os.path.getmtime, reverse=True)
    for old in newest_first[MOST_RESIDENTS - 1 :]:
        old.unlink()
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(address))
        listener.listen()
        subprocess.Popen(
            command,
            cwd="/",
            env=sockets.start_variables(),
            stdin=listener.fileno(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # outlives this command and its Ctrl-C
        )


@contextmanager
def _opened(folder: Path, flags: int) -> Iterator[int]:
    descriptor = os.open(folder, flags)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
