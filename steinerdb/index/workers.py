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

    def __init__(self, client: Any = None) -> None:
        self._client = client
        self.width = max(2, sum(client.nthreads().values()) if client else os.cpu_count() or 1)

    def bound(self, task: Callable[[Shared, Item], Result], shared: Shared) -> Callable[[Item], Result]:
        """`shared` goes to each machine once."""
        if not self._client:
            return partial(task, shared)
        [remote] = self._client.scatter([shared], hash=False)
        return lambda item: self._client.submit(task, remote, item, pure=False).result()


@contextmanager
def workers_at(scheduler: str | None) -> Iterator[Workers]:
    if scheduler is None:
        yield Workers()
        return
    try:
        from distributed import Client  # noqa: PLC0415 (an extra)

        client = Client(scheduler, set_as_default=False, timeout=10)
    except ImportError:
        raise SteinerDBError(
            "invalid_request", "A scheduler needs the extra `dask`: pip install distributed."
        ) from None
    except (OSError, ValueError) as error:
        problem = f"No Dask scheduler answers at {scheduler!r}. Start it, or leave --scheduler out."
        raise SteinerDBError("server_unreachable", problem) from error
    with client:
        if not client.nthreads():
            raise SteinerDBError(
                "server_unreachable", f"The Dask scheduler at {scheduler!r} has no workers. Start some."
            )
        yield Workers(client)
