"""What another process needs to work on a graph for a job that has its lease."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

from steinerdb.definition import Definition
from steinerdb.errors import SteinerDBError
from steinerdb.progress import silent
from steinerdb.store.buffer.fence import Buffer
from steinerdb.store.neo4j.connection import Connection
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.statements import statement


@dataclass(frozen=True, slots=True)
class Ticket:
    uri: str
    auth: Any = field(repr=False)
    database: str | None
    definition: Definition
    lease: Mapping[str, str]

    @classmethod
    def like(cls, cursor: Cursor) -> Self | None:
        """None for a driver that the user passed in, which does not tell its login."""
        connection = cursor.connection
        if not connection.login:
            return None
        return cls(*connection.login, connection.database, cursor.definition, connection.lease)

    def is_valid(self) -> bool:
        """From this machine. An address such as localhost may lead to another server, which lacks the lease."""
        try:
            with self._connected() as connection:
                self._require_lease(connection)
        except SteinerDBError:
            return False
        return True

    @contextmanager
    def cursor(self) -> Iterator[Cursor]:
        """It rides out an outage, and its writes fail once the job has ended."""
        with self._connected() as connection:
            patient = connection.patient(silent)
            yield Cursor(patient.fenced(self.lease, partial(self._require_lease, patient)), self.definition)

    def _connected(self) -> closing[Connection]:
        return closing(Connection.to(self.uri, self.auth, self.database, Buffer(0)))

    def _require_lease(self, connection: Connection) -> None:
        if not connection.read(statement("lease/held"), **self.lease)["held"]:
            raise SteinerDBError("graph_busy", "The command that this worker served has lost the graph. Run it again.")
