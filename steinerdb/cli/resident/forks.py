"""The resident, and the fork of it that runs one command. Only the fork sees a login, a connection or any data."""

import marshal
import os
import select
import signal
import socket
import sys
import threading
import time
import traceback
from contextlib import suppress
from io import TextIOWrapper
from pathlib import Path
from typing import NoReturn, cast

from steinerdb.cli import commands
from steinerdb.cli.resident import BEGUN, INTERRUPTED, PID_BYTES
from steinerdb.cli.start_up import for_good, load, set_numba_up
from steinerdb.kernels import while_cached
from steinerdb.kernels.warm_up import warm_up, warm_up_directed, warm_up_oriented
from steinerdb.query.batch import VERBS
from steinerdb.requests.parsing import adapter

IDLE_SECONDS = 600.0  # outlasts a person's pause between two questions
CHECK_SECONDS = 1.0  # how soon it notices that its socket is gone
NOT_FLUSHED = 120  # Python's own status when its last output cannot be written


def serve() -> NoReturn:
    """Standard input is the listening socket."""
    listener = socket.socket(fileno=0)
    load("steinerdb.database")
    with for_good():
        for model, _ in VERBS.values():
            adapter(cast(type, model))
    _load_kernels()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system reaps the forks
    fork_until_idle(listener)
    os._exit(0)


def fork_until_idle(listener: socket.socket) -> None:
    """Or until its socket is gone."""
    address = Path(listener.getsockname())
    own, last_asked = address.stat(), time.monotonic()
    while time.monotonic() - last_asked < IDLE_SECONDS:
        is_asked, _, _ = select.select([listener], [], [], CHECK_SECONDS)
        if not (address.exists() and os.path.samestat(address.stat(), own)):
            return
        if is_asked:
            with listener.accept()[0] as line:
                if os.fork() == 0:
                    _stand_in(line)
            _load_kernels()  # an earlier fork may have compiled more
            last_asked = time.monotonic()
    address.unlink()


def _load_kernels() -> None:
    """Compiling is left to the fork that needs a kernel, and can say why it takes so long."""
    while_cached(set_numba_up)
    with for_good():
        for group in (warm_up, warm_up_oriented, warm_up_directed):
            while_cached(group)


def _stand_in(line: socket.socket) -> NoReturn:
    try:
        _take_over(line)
        threading.Thread(target=_end_with_client, args=[line], daemon=True).start()
        status = _run(line)
        for stream in (sys.stdout, sys.stderr):
            try:
                stream.flush()
            except OSError:
                status = NOT_FLUSHED
        os.closerange(0, 3)  # whoever reads the output need not wait for this process's memory to be freed
        line.sendall(bytes([status]))
    finally:
        os._exit(0)


def _take_over(line: socket.socket) -> None:
    line.sendall(os.getpid().to_bytes(PID_BYTES))
    _, (*standard, directory), _, _ = socket.recv_fds(line, 1, 4)
    with line.makefile("rb") as message:
        sys.argv, environment, umask = marshal.load(message)
    os.environ.clear()
    os.environ.update(environment)
    os.umask(umask)
    os.fchdir(directory)
    for number, (name, descriptor) in enumerate(zip(["stdin", "stdout", "stderr"], standard, strict=True)):
        os.dup2(descriptor, number)
        os.close(descriptor)
        setattr(sys, name, _reopened(number, getattr(sys, name)))
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # the resident's starter may have ignored it


def _reopened(number: int, old: TextIOWrapper) -> TextIOWrapper:
    """As Python opens a standard stream. The old one has made up its mind on seeking and buffering."""
    is_output = number > 0
    buffering = 0 if is_output and old.write_through else -1
    binary = os.fdopen(number, "wb" if is_output else "rb", buffering, closefd=False)
    by_line = old.line_buffering or binary.isatty()
    return TextIOWrapper(binary, old.encoding, old.errors, "\n", by_line, old.write_through)


def _end_with_client(line: socket.socket) -> NoReturn:
    with suppress(OSError):
        line.recv(1)
    os._exit(0)


def _run(line: socket.socket) -> int:
    try:
        line.sendall(BEGUN)
        commands.run()
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception:
        traceback.print_exc()
        return 1
    return 0
