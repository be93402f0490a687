"""What a reply shows of the database's state, so that a client can know that nothing has changed.

A bookmark names the last commit. Each read also carries the last bookmark seen, so it waits until that commit is
whole. But after a restore from backup, other commits may reach the same bookmark. So a reconnect begins a new era.
"""

import math
import threading
import time
from collections.abc import Callable
from weakref import WeakSet

import neo4j

from steinerdb.ledger import Mark
from steinerdb.store.neo4j.bookmarks import TRUSTED_SECONDS


class Marks:
    def __init__(self) -> None:
        self.last: Mark | None = None  # of any reply
        self._era = 0
        self._connections: WeakSet[neo4j.ServerInfo] = WeakSet()  # the driver has one of these for each
        self._last_reply = -math.inf
        self._lock = threading.Lock()

    def doubt(self) -> None:
        """A statement has failed in a way that a restart would explain."""
        with self._lock:
            self._era += 1

    def expect(self) -> Callable[[neo4j.Session, neo4j.Result], Mark | None]:
        """Before a statement is sent. The function takes its reply, and gives None if that leaves any doubt."""
        era = self._era

        def mark_of(session: neo4j.Session, result: neo4j.Result) -> Mark | None:
            connection, bookmarks = result.consume().server, session.last_bookmarks().raw_values
            with self._lock:
                is_certain = bool(bookmarks) and era == self._era
                # The pool replaces a dead connection in silence, but also grows while its others are in use.
                if connection not in self._connections and time.monotonic() > self._last_reply + TRUSTED_SECONDS:
                    self._era += 1
                self._connections.add(connection)
                self._last_reply = time.monotonic()
                self.last = Mark(self._era, bookmarks) if is_certain else None
                return self.last

        return mark_of
