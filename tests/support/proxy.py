"""A relay on loopback to the test server, which stands in for a network, a cluster or another server."""

import select
import socket
import threading
import time
from contextlib import suppress


class Proxy:
    """`on_request` and `on_reply` get the bytes that pass, and return what to send on, or None to cut."""

    def __init__(self, server, tls=None):
        self._target, self._tls = ("127.0.0.1", int(server.uri.rpartition(":")[2])), tls
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.uri, self.auth = f"bolt://{self.address}", ("neo4j", server.password)
        self.on_request = self.on_reply = lambda data: data
        self.flowing = threading.Event()  # cleared, the server seems paused
        self.flowing.set()
        self._away_until = 0
        threading.Thread(target=self._accept, name="proxy", daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.flowing.set()
        with self._listener, suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)

    def go_away(self, seconds):
        """Cut every connection that is used in that time."""
        self._away_until = time.monotonic() + seconds

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(
                    target=self._relay, args=self._listener.accept()[:1], name="proxy", daemon=True
                ).start()

    def _relay(self, plain):
        with (
            suppress(OSError),
            self._tls.wrap_socket(plain, server_side=True) if self._tls else plain as client,
            socket.create_connection(self._target) as server,
        ):
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := (source := select.select([client, server], [], [])[0][0]).recv(65536):
                self.flowing.wait()
                if time.monotonic() < self._away_until:
                    return
                if (data := (self.on_request if source is client else self.on_reply)(data)) is None:
                    return
                (server if source is client else client).sendall(data)
