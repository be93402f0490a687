"""Where the indexer's independent tasks run: on this machine's threads, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from steinerdb.errors import SteinerDBError

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")


class Workers:
    """Callers run `width` threads, each of which waits for one task at a time."""

    def __init__(self, cluster: Any = None) -> None:
        self._cluster = cluster
        self.width: int = max(2, cluster.threads if cluster else os.cpu_count() or 1)

    def bound(self, task: Callable[[Shared, Item], Result], shared: Shared) -> Callable[[Item], Result]:
        """`shared` goes to each machine once."""
        return partial(self._cluster.holding(shared).run, task) if self._cluster else partial(task, shared)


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
