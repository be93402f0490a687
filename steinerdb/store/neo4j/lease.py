"""One writer a graph. A lease is a hidden node that its holder renews, and that lapses when the holder dies."""

import logging
import random
import secrets
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import neo4j

from steinerdb.errors import SteinerDBError
from steinerdb.progress import Progress, silent
from steinerdb.store.neo4j.connection import OUTAGE_SECONDS, Connection
from steinerdb.store.neo4j.sessions import Row, Work, rows_of
from steinerdb.store.neo4j.statements import statement

log = logging.getLogger(__name__)

RENEWAL_SECONDS = 1.0  # a second writer is refused as soon as it sees a renewal
LAPSE_SECONDS = 10.0  # long enough to outlast a pause of the server, and short enough to wait for


@contextmanager
def leased(connection: Connection, graph: str, job: str, progress: Progress = silent) -> Iterator[Connection]:
    """A connection that rides out an outage, and whose writes fail once the lease is lost."""
    patient = connection.patient(progress)
    lease, done = _Lease(patient, graph, job), threading.Event()
    renewer = threading.Thread(target=lease.keep, args=[connection, done], daemon=True)
    releasing = connection  # a job that failed does not wait for the server again
    try:
        lease.take(progress)
        renewer.start()
        yield connection.patient(progress, lease.once).fenced(lease.names, lease.check)
        releasing = patient
    finally:
        done.set()
        if renewer.is_alive():
            renewer.join()
        with suppress(SteinerDBError):  # it will lapse
            lease.release(releasing)


class _Lease:
    def __init__(self, connection: Connection, graph: str, job: str) -> None:
        self._connection, self._job = connection, job
        self.names = {"graph": graph, "holder": secrets.token_hex(16)}
        self._renewed = -LAPSE_SECONDS

    def take(self, progress: Progress) -> None:
        """Claim first and look for rivals after, so that of two claims at once at least one sees the other."""
        first_seen: dict[str, int] = {}
        watched = 0.0
        while True:
            # An outage stops the renewals of a live holder too, so it first gets time to show itself.
            lapse = LAPSE_SECONDS + (OUTAGE_SECONDS if watched < LAPSE_SECONDS / 2 else 0)
            self._connection.write_idempotent(statement("lease/claim"), job=self._job, **self.names)
            [row] = self._connection.write_idempotent(statement("lease/rivals"), lapse=1e3 * lapse, **self.names)
            if not row["rivals"]:
                return
            self.release(self._connection)
            for holder, job, renewals in row["rivals"]:
                if first_seen.setdefault(holder, renewals) < renewals:
                    raise SteinerDBError(
                        "graph_busy", f"Another `{job}` is at work on this graph. Wait for it to end, or stop it."
                    )
            progress("Waiting to see whether an earlier command still runs", 0, 0)
            log.info("Waiting for the lease of graph %r.", self.names["graph"])
            # At random, and by no seed, or two that wait would always collide.
            time.sleep(pause := RENEWAL_SECONDS * random.SystemRandom().uniform(0.2, 0.5))
            watched += pause

    def keep(self, connection: Connection, done: threading.Event) -> None:
        while not done.wait(RENEWAL_SECONDS):
            with suppress(SteinerDBError):
                self._renew(connection)

    def check(self) -> None:
        if time.monotonic() - self._renewed > LAPSE_SECONDS / 2 and not self._renew(self._connection):
            raise self._lost()

    def once(self, text: str, parameters: Mapping[str, Any]) -> Work:
        """The write leaves a receipt on the lease as it commits, so a commit with no reply can be looked up."""
        names = self.names | {"receipt": secrets.token_hex(16)}
        rows: list[Row] | None = None  # of the last try that got as far as its commit

        def work(session: neo4j.Session) -> list[Row]:
            nonlocal rows
            if rows is not None and rows_of(session.run(statement("lease/signed"), names))[0]["signed"]:
                return rows
            transaction = session.begin_transaction()
            written = rows_of(transaction.run(text, dict(parameters)))
            # Last, or its lock would hold up the renewals.
            if not rows_of(transaction.run(statement("lease/sign"), names))[0]["held"]:
                raise self._lost()
            rows = written
            transaction.commit()
            return rows

        return work

    def release(self, connection: Connection) -> None:
        connection.write_idempotent(statement("lease/release"), **self.names)

    def _renew(self, connection: Connection) -> bool:
        began = time.monotonic()
        [row] = connection.write_idempotent(statement("lease/renew"), **self.names)
        self._renewed = began if row["held"] else -LAPSE_SECONDS
        return bool(row["held"])

    def _lost(self) -> SteinerDBError:
        return SteinerDBError(
            "graph_busy", f"This `{self._job}` was stalled, and another command took the graph over. Run it again."
        )
