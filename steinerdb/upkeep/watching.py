"""`index watch`: wait for a commit, compare, and repair what differs. While idle it only reads a bookmark."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from steinerdb.errors import SteinerDBError
from steinerdb.index.memo import Memo
from steinerdb.index.refresh import refresh
from steinerdb.index.workers import Workers
from steinerdb.ledger import Ledger
from steinerdb.progress import Progress, silent
from steinerdb.query.opening import open_graph
from steinerdb.results import IndexStatus
from steinerdb.store.neo4j.rights import is_denied
from steinerdb.store.neo4j.store import Neo4jStore
from steinerdb.upkeep.comparing import Comparison, Moment, compare
from steinerdb.upkeep.jobs import job_on, serving_header, status_of, writable

POLL_SECONDS = 0.2  # a look takes about a millisecond
LONGEST_BURST = 2.0  # seconds for which it lets commits go on, so that one repair covers them
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 60.0  # seconds after a failure. They double, unless it is one of `PASSING`.
PASSING = ("server_unreachable", "graph_busy")
CURED_BY_A_COMMIT = ("invalid_weight", "empty_graph", "index_missing", "index_too_large", "unknown_graph")


class Watcher:
    def __init__(self, store: Neo4jStore, progress: Progress) -> None:
        self._store, self._progress = store, progress
        self._memo: Memo | None = None
        self._handled: Moment | None = None  # until the database leaves it, there is nothing to do
        self._written: Counter[str] = Counter()  # since the last report
        self._owes_report = True
        self._pause = FIRST_PAUSE

    def follow(self) -> Iterator[IndexStatus]:
        while True:
            try:
                self._handled = self._await_commit()
                status = self._catch_up()
            except SteinerDBError as error:
                self._outlast(error)
                continue
            self._pause = FIRST_PAUSE
            if status:
                yield status

    def _await_commit(self) -> Moment:
        while (now := Moment.now(self._store)) == self._handled:
            time.sleep(POLL_SECONDS)
        until = time.monotonic() + (LONGEST_BURST if self._handled else 0)
        while time.monotonic() < until:
            time.sleep(POLL_SECONDS)
            before, now = now, Moment.now(self._store)
            if now == before:
                break
        return now

    def _catch_up(self) -> IndexStatus | None:
        """None if other writers keep the database busy, and the graph is as it was at the last report."""
        began = time.monotonic()
        while not (comparison := compare(self._store, self._memo, silent)).is_level:
            self._repair(comparison)
        self._memo, self._handled = comparison.surveyed and comparison.surveyed[0], comparison.began
        seconds = time.monotonic() - began
        if comparison.was_overtaken and not self._owes_report:
            time.sleep(seconds)  # so that such writers have the server for at least half of the time
            return None
        written = {kind: self._written[kind] for kind in ("nodes", "keywords")}
        self._written, self._owes_report = Counter(), False
        return replace(comparison.status, seconds=round(seconds, 1), written=written)

    def _repair(self, comparison: Comparison) -> None:
        self._owes_report = True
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
        if error.code not in CURED_BY_A_COMMIT:
            self._handled = None
        time.sleep(self._pause)
        self._pause = FIRST_PAUSE if error.code in PASSING else min(2 * self._pause, LONGEST_PAUSE)
