"""All that a request changes as it runs: its budgets, its counts, its warnings and its verdict on the index."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypedDict

from steinerdb.errors import Unresolved
from steinerdb.results import IndexState, Stats

log = logging.getLogger(__name__)

UNLIMITED = 2**53  # exact as a float, and a legal Cypher integer


class BudgetExhausted(Exception):
    """Unwinds a search whose time or arcs have run out. It never reaches the user."""


class Accounts(TypedDict):
    """The fields of `Answer`, but for its status."""

    index: IndexState
    unresolved: tuple[Unresolved, ...]
    warnings: tuple[str, ...]
    stats: Stats


class Ledger:
    def __init__(self) -> None:
        self.started = time.perf_counter()
        self.round_trips = 0
        self.arcs_read = 0
        self.index_entries = 0
        self.unresolved: list[Unresolved] = []
        self.deadline = math.inf
        self.max_arcs = UNLIMITED
        self.ceiling = UNLIMITED  # of arcs, for a search that has no budget of the user's
        self._warnings: list[str] = []
        self._index_state: IndexState = "none"
        self._if_stale = ""

    def limit(self, timeout: float | None, max_arcs: int | None) -> None:
        self.deadline = math.inf if timeout is None else self.started + timeout
        self.max_arcs = UNLIMITED if max_arcs is None else min(max_arcs, UNLIMITED)

    @contextmanager
    def unlimited(self) -> Iterator[None]:
        """For the closing work, without which there would be nothing to show."""
        limits = self.deadline, self.max_arcs, self.ceiling
        self.deadline, self.max_arcs, self.ceiling = math.inf, UNLIMITED, UNLIMITED
        try:
            yield
        finally:
            self.deadline, self.max_arcs, self.ceiling = limits

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """What happens within does not count against the timeout."""
        began = time.perf_counter()
        try:
            yield
        finally:
            self.deadline += time.perf_counter() - began

    @contextmanager
    def at_most(self, arcs: int) -> Iterator[None]:
        """A budget of our own, for optional work. Running out of it only ends that work."""
        own, self.max_arcs = self.max_arcs, min(self.max_arcs, self.arcs_read + arcs)
        try:
            yield
        except BudgetExhausted:
            if self.max_arcs == own or self.seconds_left <= 0:
                raise
        finally:
            self.max_arcs = own

    @property
    def has_max_arcs(self) -> bool:
        return self.max_arcs < UNLIMITED

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    @property
    def arcs_left(self) -> int:
        return max(0, min(self.max_arcs, self.ceiling) - self.arcs_read)

    def require(self, arcs: int = 0) -> None:
        """Stop the search unless there is time left, and room for `arcs` more."""
        if self.seconds_left <= 0 or arcs > self.arcs_left:
            raise BudgetExhausted

    def begin_round_trip(self) -> None:
        self.require()
        self.round_trips += 1

    def warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.append(message)

    @property
    def index_state(self) -> IndexState:
        """The verdict. It begins as what the catalog says, and can only turn to `stale`."""
        return self._index_state

    def open_index(self, state: IndexState, warning_if_stale: str) -> None:
        self._index_state, self._if_stale = state, warning_if_stale

    def find_index_stale(self, evidence: str) -> None:
        if self._index_state in ("current", "unverified"):
            log.info("The index is stale: %s.", evidence)
            self._index_state = "stale"

    def accounts(self) -> Accounts:
        of_index = [self._if_stale] if self._index_state == "stale" else []
        ms = round(1e3 * (time.perf_counter() - self.started), 3)
        return Accounts(
            index=self._index_state,
            unresolved=tuple(self.unresolved),
            warnings=(*self._warnings, *of_index),
            stats=Stats(ms, self.round_trips, self.arcs_read, self.index_entries),
        )
