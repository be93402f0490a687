"""A store that its first request looks up, so that the request's timeout covers that wait too."""

from collections.abc import Mapping, Sequence
from typing import Any

from steinerdb.definition import Name
from steinerdb.ledger import Ledger
from steinerdb.store.neo4j.connection import Connection
from steinerdb.store.neo4j.store import GraphSpec, Neo4jStore
from steinerdb.store.protocols import Opening, Wish
from steinerdb.store.scope import Scope


class PendingStore:
    def __init__(self, connection: Connection, spec: GraphSpec) -> None:
        self.is_in_catalog = not isinstance(spec, Mapping)
        self.buffer = connection.buffer
        self._connection, self._spec = connection, spec
        self._store: Neo4jStore | None = None

    def open(self, names: Sequence[Name], scope: Scope, ledger: Ledger, wish: Wish) -> Opening:
        return self._found(ledger).open(names, scope, ledger, wish)

    def has_proof(self, memo: str, revision: int, ledger: Ledger) -> bool:
        return self._found(ledger).has_proof(memo, revision, ledger)

    def rows_from(self, query: str, parameters: Mapping[str, Any], most: int, ledger: Ledger) -> list[list[Any]]:
        return self._found(ledger).rows_from(query, parameters, most, ledger)

    def _found(self, ledger: Ledger) -> Neo4jStore:
        if self._store is None:
            uncounted = Ledger()  # a request takes the same round trips, whether it is the first or not
            uncounted.deadline = ledger.deadline
            self._store = Neo4jStore.of(self._connection, self._spec, uncounted)
        return self._store
