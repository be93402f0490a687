"""The socket of the HTTP service, and running on it until a signal comes."""

import errno
import logging
import os
import signal
import socket
from ipaddress import ip_address
from types import FrameType

import uvicorn
from starlette.types import ASGIApp

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import GRACE_SHARE
from steinerdb.query import batch
from steinerdb.service.guard import BODY_SECONDS

IDLE_SECONDS = 75  # longer than clients and proxies keep a connection, so that none is closed just as they use it


class _Server(uvicorn.Server):
    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """uvicorn's own would raise the signal again after a clean stop, and print tracebacks on a second Ctrl-C."""
        self.should_exit = True
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # nothing is written, so that one may end the process at once


def listen(host: str, port: int, *, has_token: bool) -> socket.socket:
    try:
        family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))  # IPv4, if it has one
    except (OSError, UnicodeError) as error:
        raise SteinerDBError("invalid_request", f"--host {host!r} has no address. Give one of this machine.") from error
    if not (has_token or ip_address(address[0]).is_loopback):
        problem = f"On --host {host}, other machines could read the graph. Set STEINERDB_TOKEN, or keep to 127.0.0.1."
        raise SteinerDBError("invalid_request", problem)
    try:
        listener = socket.create_server(address, family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            problem = f"Port {port} of {host} is in use. Stop what listens there, or choose another --port."
        else:
            problem = (
                f"Cannot listen on port {port} of {host}: {os.strerror(error.errno or 0)}. Check --host and --port."
            )
        raise SteinerDBError("server_failed", problem) from error
    # Connections inherit this. Without it, a reply's body waits 40 ms for the acknowledgement of its head.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def server_of(app: ASGIApp, timeout: float) -> uvicorn.Server:
    """When it stops, it waits as long as a request of this `timeout` can take."""
    config = uvicorn.Config(
        app,
        ws="none",
        log_level="error",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=IDLE_SECONDS,
        timeout_graceful_shutdown=round(BODY_SECONDS + (1 + GRACE_SHARE) * timeout),
    )
    return _Server(config)


def run(server: uvicorn.Server, listener: socket.socket) -> None:
    """Until SIGINT or SIGTERM. Standard error gets the traceback of any `internal_error`."""
    batch.log.setLevel(logging.INFO)
    batch.log.addHandler(logging.StreamHandler())
    server.run([listener])
