"""`index watch`: wait for a commit, compare, and repair what differs. While idle it only reads a bookmark."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from steinerdb.errors import SteinerDBError
from steinerdb.index.memo import Memo
from steinerdb.index.refresh import refresh
from steinerdb.index.replica import read_replica
from steinerdb.index.workers import Workers
from steinerdb.ledger import Ledger
from steinerdb.progress import Progress, silent
from steinerdb.query.opening import open_graph
from steinerdb.results import IndexStatus
from steinerdb.store.neo4j.rights import is_denied
from steinerdb.store.neo4j.store import Neo4jStore
from steinerdb.upkeep.comparing import Comparison, DatabaseState, compare
from steinerdb.upkeep.jobs import job_on, serving_header, status_of, writable

POLL_SECONDS = 0.2  # a look takes about a millisecond
LONGEST_BURST = 2.0  # seconds for which it lets commits go on, so that one repair covers them
MOST_REPAIRS = 2  # before it reports and rests. The second is for the end of a burst that outlasted the wait.
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 60.0  # seconds after a failure. They double, unless it is one of `PASSING`.
PASSING = ("server_unreachable", "graph_busy")
BAD_DATA = ("invalid_weight", "empty_graph")
CURED_BY_A_COMMIT = (*BAD_DATA, "index_missing", "unknown_graph")


class Watcher:
    def __init__(self, store: Neo4jStore, progress: Progress) -> None:
        self._store, self._progress = store, progress
        self._memo: Memo | None = None
        self._handled: DatabaseState | None = None  # until the database leaves it, there is nothing to do
        self._written: Counter[str] = Counter()  # since the last report
        self._owes_report = True
        self._data_was_bad = False
        self._pause = FIRST_PAUSE

    def follow(self) -> Iterator[IndexStatus]:
        while True:
            try:
                self._handled = self._await_commit()
                began = time.monotonic()
                comparison = self._catch_up()
            except SteinerDBError as error:
                self._outlast(error)
                continue
            seconds, self._pause = time.monotonic() - began, FIRST_PAUSE
            has_news = self._owes_report or not comparison.was_overtaken
            if has_news:
                written = {kind: self._written[kind] for kind in ("nodes", "keywords")}
                self._written, self._owes_report = Counter(), False
                yield replace(comparison.status, seconds=round(seconds, 1), written=written)
            if not (has_news and comparison.is_level):
                time.sleep(seconds)  # writers that never pause get the server for at least half of the time

    def _await_commit(self) -> DatabaseState:
        while (now := DatabaseState.now(self._store)) == self._handled:
            time.sleep(POLL_SECONDS)
        until = time.monotonic() + (LONGEST_BURST if self._handled else 0)
        while time.monotonic() < until:
            time.sleep(POLL_SECONDS)
            before, now = now, DatabaseState.now(self._store)
            if now == before:
                break
        return now

    def _catch_up(self) -> Comparison:
        """The last comparison. It is not level if the graph changes faster than it can be repaired."""
        comparison = compare(self._store, self._memo, silent)
        for _ in range(MOST_REPAIRS):
            if not comparison.is_level:
                self._repair(comparison)
                comparison = compare(self._store, self._memo, silent)
        self._memo = comparison.surveyed[0] if comparison.surveyed else None
        self._handled = comparison.began if comparison.is_level else None
        return comparison

    def _repair(self, comparison: Comparison) -> None:
        if self._data_was_bad:  # it finds out without the lease, which is a commit and would wake it again
            cursor = self._store.cursor(writable(self._store).entry)
            read_replica(cursor, Workers(), silent).snapshot(cursor.definition, counts=[])
        self._data_was_bad, self._owes_report = False, True
        with self._store.leased("index watch", self._progress) as store:
            graph = writable(store)
            job = job_on(graph, store, Workers(), silent)
            self._memo = refresh(job, serving_header(graph), comparison.surveyed)
            self._written.update(status_of(open_graph(store, Ledger())).written)

    def _outlast(self, error: SteinerDBError) -> None:
        if is_denied(error) or error.code not in (*PASSING, *CURED_BY_A_COMMIT, "server_error"):
            raise error
        self._progress(f"Waiting: {error}".rstrip("."), 0, 0)
        self._owes_report = True
        self._data_was_bad |= error.code in BAD_DATA
        if error.code not in CURED_BY_A_COMMIT:
            self._handled = None
        time.sleep(self._pause)
        self._pause = FIRST_PAUSE if error.code in PASSING else min(2 * self._pause, LONGEST_PAUSE)
