"""Where the indexer's independent tasks run: on this machine's threads, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self, TypeVar

from steinerdb import tuning
from steinerdb.errors import SteinerDBError
from steinerdb.progress import Progress
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.tickets import Ticket

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Workers:
    cluster: Any = None
    ticket: Ticket | None = None  # with which the cluster's workers reach the database themselves

    def admitted(self, cursor: Cursor, progress: Progress) -> Self:
        """For a job that has the lease."""
        if not self.cluster:
            return self
        if (ticket := Ticket.like(cursor)) and self.cluster.all_find(ticket.is_valid):
            return replace(self, ticket=ticket)
        progress("Reading and writing from here, since not every worker can reach the database", 0, 0)
        return self

    def map(self, task: Callable[[Shared, Item], Result], shared: Shared, items: Iterable[Item]) -> Iterator[Result]:
        """In order. `shared` goes to each machine once."""
        if self.cluster:
            return _in_threads(partial(self.cluster.holding(shared).run, task), items, self.cluster.threads)
        return _in_threads(partial(task, shared), items, _cores())

    def map_on(
        self,
        cursor: Cursor,
        task: Callable[[Cursor, Shared, Item], Result],
        shared: Shared,
        items: Iterable[Item],
        most_here: int = tuning.MOST_SESSIONS,
    ) -> Iterator[Result]:
        """As `map`, for a task that reads or writes the database. `most_here` limits this process's threads."""
        if self.ticket:
            run = partial(self.cluster.holding(shared).run, partial(_with_ticket, self.ticket, task))
            return _in_threads(run, items, min(self.cluster.threads, tuning.MOST_SESSIONS))
        return _in_threads(partial(task, cursor, shared), items, min(_cores(), most_here))


@contextmanager
def workers_at(scheduler: str | None) -> Iterator[Workers]:
    if scheduler is None:
        yield Workers()
        return
    try:
        from steinerdb.index.cluster import cluster_at  # noqa: PLC0415 (an extra)
    except ImportError:
        raise SteinerDBError(
            "invalid_request", "A scheduler needs the extra `dask`: pip install distributed."
        ) from None
    with cluster_at(scheduler) as cluster:
        yield Workers(cluster)


def _cores() -> int:
    return os.cpu_count() or 1


def _with_ticket(ticket: Ticket, task: Callable[[Cursor, Shared, Item], Result], shared: Shared, item: Item) -> Result:
    with ticket.cursor() as cursor:
        return task(cursor, shared, item)


def _in_threads(run: Callable[[Item], Result], items: Iterable[Item], threads: int) -> Iterator[Result]:
    """Two at least, so that one works while the other waits. It runs few tasks ahead of whoever takes the results."""
    width = max(2, threads)
    with ThreadPoolExecutor(width) as pool:
        begun: deque[Future[Result]] = deque()
        for item in items:
            begun.append(pool.submit(run, item))
            if len(begun) > width:
                yield begun.popleft().result()
        for future in begun:
            yield future.result()
