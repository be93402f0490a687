"""What one request has spent, what it may still spend, and what it has to warn of."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

UNLIMITED = 2**53  # exact as a float, and a legal Cypher integer


class BudgetExhausted(Exception):
    """Unwinds a search whose time or arcs have run out. It never reaches the user."""


class Meter:
    def __init__(self) -> None:
        self.started = time.perf_counter()
        self.round_trips = 0
        self.arcs_read = 0
        self.index_entries = 0
        self.warnings: list[str] = []
        self.deadline = math.inf
        self.max_arcs = UNLIMITED
        self.ceiling = UNLIMITED  # of arcs, for a search that has no budget of the user's

    def limit(self, timeout: float | None, max_arcs: int | None) -> None:
        self.deadline = math.inf if timeout is None else self.started + timeout
        self.max_arcs = UNLIMITED if max_arcs is None else min(max_arcs, UNLIMITED)

    @contextmanager
    def unlimited(self) -> Iterator[None]:
        """For the closing work, without which there would be nothing to show."""
        limits = self.deadline, self.max_arcs, self.ceiling
        self.deadline, self.max_arcs, self.ceiling = math.inf, UNLIMITED, UNLIMITED
        yield
        self.deadline, self.max_arcs, self.ceiling = limits

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """What happens within does not count against the timeout."""
        began = time.perf_counter()
        yield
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
    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    @property
    def arcs_left(self) -> int:
        return max(0, min(self.max_arcs, self.ceiling) - self.arcs_read)

    def require(self, arcs: int = 0) -> None:
        """Stop the search unless there is time left, and room for `arcs` more."""
        if self.seconds_left <= 0 or arcs > self.arcs_left:
            raise BudgetExhausted

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)
