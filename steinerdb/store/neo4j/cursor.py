"""Running the statements of cypher/ on one graph."""

from dataclasses import dataclass, field
from typing import Any

from steinerdb.definition import Definition
from steinerdb.errors import SteinerDBError
from steinerdb.ledger import UNLIMITED, Ledger
from steinerdb.store.adjacency import Arcs
from steinerdb.store.neo4j import conditions, directions, moments, prices, scan_limit, user_cypher, where
from steinerdb.store.neo4j.connection import Connection, Row
from steinerdb.store.neo4j.nulls import without_nulls
from steinerdb.store.neo4j.relationships import as_arcs, linking
from steinerdb.store.neo4j.statements import statement
from steinerdb.store.scope import Scope


@dataclass(frozen=True, slots=True)
class Cursor:
    """It fills statements from the definition and the scope, and charges the ledger."""

    connection: Connection
    definition: Definition
    scope: Scope = field(default_factory=Scope)
    ledger: Ledger = field(default_factory=Ledger)

    @property
    def largest_scan(self) -> int:
        return UNLIMITED if self.scope.may_scan else scan_limit.LARGEST_SCAN

    def statement(self, file: str, /, **fragments: str) -> str:
        return statement(file, self.definition, self.scope, **fragments)

    def read(self, file: str, /, **parameters: Any) -> Row:
        return self.read_text(self.statement(file), **parameters)

    def read_text(self, text: str, /, **parameters: Any) -> Row:
        parameters |= parameters_of(self.scope)
        try:
            return self.connection.read(text, self.ledger, **parameters)
        except SteinerDBError as error:
            fields = " or ".join(f"`{field}`" for field in user_cypher.fields_of(self.scope))
            if error.code != "invalid_cypher" or not fields:
                raise
            raise SteinerDBError(error.code, f"{fields} failed on the graph's data. {error}") from error

    def read_arcs(self, file: str, /, **parameters: Any) -> tuple[Row, Arcs]:
        row = self.read(file, **parameters)
        weights, read = linking(without_nulls(row["arcs"], self.ledger), self.definition, self.ledger)
        arcs = as_arcs(weights, read, self.scope, self.ledger)
        return row, directions.oriented(arcs, read) if self.scope.filters.is_oriented else arcs


def parameters_of(scope: Scope) -> dict[str, Any]:
    """The values that the scope's fragments refer to."""
    if not scope.alters_distances:
        return {}
    return {
        **conditions.parameters(scope),
        **where.parameters(scope),
        **directions.parameters(scope),
        **prices.parameters(scope),
        **moments.parameters(scope),
        **user_cypher.parameters(scope),
    }
