"""Running the indexer's tasks on a Dask cluster whose workers may die."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from distributed import Client, Future, KilledWorker

from steinerdb.errors import SteinerDBError

log = logging.getLogger(__name__)

PATIENCE_SECONDS = 10.0  # for a scheduler to answer, and for a worker to come back. Not measured.
POLL_SECONDS = 0.5  # between looks at the workers, while a task is unfinished
SPARE_ATTEMPTS = 3  # beyond one for each worker. A task that outlasts those is itself what kills them.
UNCHANGED = "The index that there was still serves."


@contextmanager
def cluster_at(address: str) -> Iterator["Cluster"]:
    try:
        client = Client(address, set_as_default=False, timeout=PATIENCE_SECONDS)
    except (OSError, ValueError) as error:
        problem = f"No Dask scheduler answers at {address!r}. Start it, or leave --scheduler out."
        raise SteinerDBError("server_unreachable", problem) from error
    with client:
        if not (threads := client.nthreads()):
            raise SteinerDBError("server_unreachable", f"The Dask scheduler at {address!r} has no workers. Start some.")
        yield Cluster(client, address, sum(threads.values()), len(threads) + SPARE_ATTEMPTS)


@dataclass(slots=True)
class Cluster:
    client: Client
    address: str
    threads: int
    attempts: int  # of one task
    _last_held: "Held | None" = None

    def holding(self, value: Any) -> "Held":
        """Two steps in a row that need the same value send it once."""
        if not (self._last_held and self._last_held.value is value):
            self._last_held = Held(self, value)
        return self._last_held

    def all_find(self, is_true: Callable[[], bool]) -> bool:
        """Whether it is true on every worker."""
        with suppress(OSError):
            return all(found is True for found in self.client.run(is_true, on_error="return").values())
        return False

    def require_workers(self) -> None:
        """Dask itself would wait for ever."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self._has_workers():
            if time.monotonic() > deadline:
                problem = f"The Dask scheduler at {self.address!r} has lost all its workers."
                raise SteinerDBError("server_unreachable", f"{problem} {UNCHANGED} Start some, and run this again.")
            time.sleep(POLL_SECONDS)

    def _has_workers(self) -> bool:
        with suppress(OSError):
            if self.client.status == "running":
                return bool(self.client.nthreads())
        problem = f"The Dask scheduler at {self.address!r} no longer answers."
        raise SteinerDBError("server_unreachable", f"{problem} {UNCHANGED} Start it, and run this again.")


class Held:
    """A value on the workers. Dask cannot compute it again, so it is sent again when its last holder dies."""

    def __init__(self, cluster: Cluster, value: Any) -> None:
        self._cluster, self.value = cluster, value
        self._copy: Future | None = None
        self._sending = threading.Lock()

    def run(self, task: Callable[[Any, Any], Any], item: Any) -> Any:
        """task(value, item), on some worker."""
        cluster, copy = self._cluster, None
        for _ in range(cluster.attempts):
            try:
                copy = self._other_than(copy)
                return self._result(cluster.client.submit(task, copy, item, pure=False))
            except (CancelledError, KilledWorker, OSError) as error:
                log.info("Running a task again, after %r.", error)
                cause = error
                cluster.require_workers()
        problem = f"A task failed {cluster.attempts} times on the Dask workers at {cluster.address!r}: {cause!r}."
        raise SteinerDBError("server_error", f"{problem} {UNCHANGED} See their logs: they may lack memory.") from cause

    def _other_than(self, lost: Future | None) -> Future:
        """Of the threads that have lost the same copy, only the first sends another."""
        with self._sending:
            if self._copy is lost or self._copy is None:
                [self._copy] = self._cluster.client.scatter([self.value], hash=False, timeout=PATIENCE_SECONDS)
            return self._copy

    def _result(self, future: Future) -> Any:
        while True:
            try:
                return future.result(timeout=POLL_SECONDS)
            except TimeoutError:
                if future.status == "error":  # the task's own
                    raise
                self._cluster.require_workers()
