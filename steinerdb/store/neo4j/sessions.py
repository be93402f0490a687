"""One try at a statement: a session of the driver, which a deadline or Ctrl-C gets out of."""

from asyncio import CancelledError
from collections.abc import Callable
from concurrent.futures import wait
from itertools import islice
from typing import Any

import neo4j

from steinerdb.store.neo4j.background import T, TimedCalls, in_background
from steinerdb.store.neo4j.bookmarks import Bookmarks

Row = dict[str, Any]
Work = Callable[[neo4j.Session], list[Row]]
LATE_CONNECT_SECONDS = 2.0  # past its deadline, a read goes on connecting: that serves the next one
CLOSE_SECONDS = 0.2  # closing awaits no reply, so it is instant unless a connection is jammed


def rows_of(result: neo4j.Result, most: int | None = None) -> list[Row]:
    return [dict(zip(result.keys(), record, strict=True)) for record in islice(result, most)]


class Sessions:
    def __init__(self, driver: neo4j.Driver, database: str | None) -> None:
        self._driver, self._database = driver, database
        self._bookmarks = Bookmarks(driver, database)
        self.timed = TimedCalls()

    def run(
        self, work: Callable[[neo4j.Session], T], mode: str, seconds: float | None = None, most: int | None = None
    ) -> T:
        """After `seconds`, whatever it waits on, it raises BudgetExhausted."""
        opened: list[neo4j.Session] = []

        def call() -> T:
            opened.append(session := self._open(mode, seconds, most))
            return _closing(session, work)

        try:
            if seconds is None:
                return self._bookmarks.run(call, mode)
            return self.timed.within(seconds, lambda: self._bookmarks.run(call, mode))
        except (KeyboardInterrupt, SystemExit):
            # Closing would wait for the statement. A cancelled session drops its connection, which ends it.
            for session in opened:
                session.__exit__(CancelledError, None, None)  # type: ignore[no-untyped-call]
            raise

    def close_driver(self) -> None:
        """Closing a connection that another thread uses may block, or raise."""
        if self.timed.abandoned() or self._bookmarks.is_busy:
            wait([in_background(self._driver.close)], CLOSE_SECONDS)
        else:
            self._driver.close()

    def _open(self, mode: str, seconds: float | None, most: int | None) -> neo4j.Session:
        limit: dict[str, Any] = {"connection_acquisition_timeout": seconds + LATE_CONNECT_SECONDS} if seconds else {}
        return self._driver.session(
            database=self._database,
            default_access_mode=mode,
            fetch_size=-1 if most is None else most,
            bookmark_manager=self._bookmarks.manager,
            notifications_min_severity="OFF",
            **limit,
        )


def _closing(session: neo4j.Session, work: Callable[[neo4j.Session], T]) -> T:
    """Unlike a `with` block, it leaves the session open on Ctrl-C."""
    try:
        result = work(session)
    except Exception as error:
        session.close()
        if isinstance(error, ValueError) and isinstance(error.__cause__, OSError):  # how it reports an unknown host
            raise neo4j.exceptions.ServiceUnavailable(str(error)) from error
        raise
    session.close()
    return result
