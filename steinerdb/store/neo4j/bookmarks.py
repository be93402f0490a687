"""Reading one's own writes on a cluster, without waiting for a write that a restore from backup has undone.

A statement carries bookmarks, and the server holds it back until it has reached their transactions, for up to 30 s.
Bookmarks are opaque, so only that delay shows a stale one. It is then replaced by the writer's latest, which
covers every write that still exists.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from typing import Any, TypeVar

import neo4j

from steinerdb.store.neo4j.background import in_background
from steinerdb.store.neo4j.faults import FAULTS, refuses_bookmark
from steinerdb.store.neo4j.statements import statement

log = logging.getLogger(__name__)

T = TypeVar("T")
TRUSTED_SECONDS = 1.0  # no restore fits between two statements that are this close
SUSPECT_SECONDS = 0.2  # few reads take longer, so few pay for a check
REACH_SECONDS = 0.5  # a far round trip. A writer has every transaction, and needs no time to reach one.
CHECK_SECONDS = 3.0  # room for a far handshake too. A check that takes longer is taken for stuck.


class Bookmarks:
    def __init__(self, driver: neo4j.Driver, database: str | None) -> None:
        self.manager = (
            driver.execute_query_bookmark_manager
        )  # so that we and the driver's owner see each other's writes
        self._driver, self._database = driver, database
        self._trusted: set[str] = set()
        self._trusted_until = -math.inf
        self._check: Future[Any] = Future()  # the last one, which threads share
        self._check_until = -math.inf
        self._lock = threading.Lock()
        self._running: set[Future[Any]] = set()

    @property
    def is_busy(self) -> bool:
        """A check, or a statement that was held back, still uses the driver."""
        return any(not future.done() for future in self._running.copy())

    def run(self, call: Callable[[], T], mode: str) -> T:
        """`call` runs a statement with `manager`. It is repeated if stale bookmarks held it back."""
        if self._is_checking():  # each statement that is held back keeps a thread of the server spinning
            wait([self._check], CHECK_SECONDS)
        held = self._held()
        try:
            result = self._unblocked(call, mode, held) if self._in_doubt(held) else call()
        except FAULTS as error:
            self._trusted_until = -math.inf
            if not refuses_bookmark(error):
                raise
            self._replace(held, self._latest_of_any_server())
            result = call()
        self._trusted, self._trusted_until = self._held(), time.monotonic() + TRUSTED_SECONDS
        return result

    def _started(self, call: Callable[[], T]) -> Future[T]:
        self._running.add(future := in_background(call))
        future.add_done_callback(self._running.discard)
        return future

    def _held(self) -> set[str]:
        return set(self.manager.get_bookmarks())

    def _in_doubt(self, held: set[str]) -> bool:
        return bool(held) and (held != self._trusted or time.monotonic() > self._trusted_until)

    def _unblocked(self, call: Callable[[], T], mode: str, held: set[str]) -> T:
        if mode == neo4j.WRITE_ACCESS:  # a write that was held back may still happen, so the check comes first
            self._replace_if_stale(held)
            return call()
        reply = self._started(call)
        if not wait([reply], SUSPECT_SECONDS).done:
            check = self._shared_check(held)
            wait([reply, check], return_when=FIRST_COMPLETED)
            if not reply.done() and check.result():
                return call()
        return reply.result()

    def _is_checking(self) -> bool:
        return time.monotonic() < self._check_until and not self._check.done()

    def _shared_check(self, held: set[str]) -> Future[Any]:
        with self._lock:
            if not self._is_checking():
                self._check = self._started(lambda: self._replace_if_stale(held))
                self._check_until = time.monotonic() + CHECK_SECONDS
            return self._check

    def _replace_if_stale(self, held: set[str]) -> bool:
        with suppress(*FAULTS, ValueError):  # the statement itself will report a server or a host that is away
            latest = self._reached(neo4j.WRITE_ACCESS)
            if latest == held:
                return False
            if not wait([self._started(lambda: self._reached(neo4j.WRITE_ACCESS, held))], REACH_SECONDS).done:
                self._replace(held, latest)
                return True
        return False

    def _latest_of_any_server(self) -> set[str]:
        with suppress(*FAULTS):  # a read-only database has no writer
            return self._reached(neo4j.WRITE_ACCESS)
        return self._reached(neo4j.READ_ACCESS)

    def _reached(self, mode: str, after: Collection[str] = ()) -> set[str]:
        """The bookmark of a server, once it has reached those of `after`."""
        with self._driver.session(
            database=self._database,
            default_access_mode=mode,
            bookmarks=neo4j.Bookmarks.from_raw_values(after),
            connection_acquisition_timeout=CHECK_SECONDS,
        ) as session:
            session.run(statement("bookmarks/nothing")).consume()
            return set(session.last_bookmarks().raw_values)

    def _replace(self, stale: set[str], latest: set[str]) -> None:
        log.info("Forgetting a bookmark that the server does not reach, as after a restore from backup.")
        self.manager.update_bookmarks(stale, latest)
