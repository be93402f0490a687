"""One writer a graph. A lease is a hidden node that its holder renews, and that lapses when the holder dies."""

import logging
import random
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from steinerdb.errors import SteinerDBError
from steinerdb.progress import Progress, silent
from steinerdb.store.neo4j.connection import Connection
from steinerdb.store.neo4j.statements import statement

log = logging.getLogger(__name__)

RENEWAL_SECONDS = 1.0  # a second writer is refused as soon as it sees a renewal
LAPSE_SECONDS = 10.0  # long enough to outlast a pause of the server, and short enough to wait for


@contextmanager
def leased(connection: Connection, graph: str, job: str, progress: Progress = silent) -> Iterator[Connection]:
    """A connection whose writes fail once the lease is lost."""
    lease, done = _Lease(connection, graph, job), threading.Event()
    renewer = threading.Thread(target=lease.keep, args=[done], daemon=True)
    try:
        lease.take(progress)
        renewer.start()
        yield connection.fenced(lease.check)
    finally:
        done.set()
        if renewer.is_alive():
            renewer.join()
        with suppress(SteinerDBError):  # it will lapse
            lease.release()


class _Lease:
    def __init__(self, connection: Connection, graph: str, job: str) -> None:
        self._connection, self._job = connection, job
        self._names = {"graph": graph, "holder": secrets.token_hex(16)}
        self._renewed = -LAPSE_SECONDS

    def take(self, progress: Progress) -> None:
        """Claim first and look for rivals after, so that of two claims at once at least one sees the other."""
        first_seen: dict[str, int] = {}
        while True:
            self._connection.write_idempotent(statement("lease/claim"), job=self._job, **self._names)
            [row] = self._connection.write_idempotent(
                statement("lease/rivals"), lapse=1e3 * LAPSE_SECONDS, **self._names
            )
            if not row["rivals"]:
                return
            self.release()
            for holder, job, renewals in row["rivals"]:
                if first_seen.setdefault(holder, renewals) < renewals:
                    raise SteinerDBError(
                        "graph_busy", f"Another `{job}` is at work on this graph. Wait for it to end, or stop it."
                    )
            progress("Waiting to see whether an earlier command still runs", 0, 0)
            log.info("Waiting for the lease of graph %r.", self._names["graph"])
            # At random, and by no seed, or two that wait would always collide.
            time.sleep(RENEWAL_SECONDS * random.SystemRandom().uniform(0.2, 0.5))

    def keep(self, done: threading.Event) -> None:
        while not done.wait(RENEWAL_SECONDS):
            with suppress(SteinerDBError):
                self._renew()

    def check(self) -> None:
        if time.monotonic() - self._renewed > LAPSE_SECONDS / 2 and not self._renew():
            raise SteinerDBError(
                "graph_busy", f"This `{self._job}` was stalled, and another command took the graph over. Run it again."
            )

    def release(self) -> None:
        self._connection.write_idempotent(statement("lease/release"), **self._names)

    def _renew(self) -> bool:
        began = time.monotonic()
        [row] = self._connection.write_idempotent(statement("lease/renew"), **self._names)
        self._renewed = began if row["held"] else -LAPSE_SECONDS
        return bool(row["held"])
