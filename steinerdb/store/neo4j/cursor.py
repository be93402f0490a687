"""Running the statements of cypher/ on one graph."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from steinerdb.arrays import as_floats, as_ids
from steinerdb.definition import Definition
from steinerdb.ledger import UNLIMITED, Ledger
from steinerdb.store.adjacency import Arcs
from steinerdb.store.neo4j import conditions, scan_limit
from steinerdb.store.neo4j.connection import Connection, Row
from steinerdb.store.neo4j.nulls import without_nulls
from steinerdb.store.neo4j.statements import statement
from steinerdb.store.neo4j.weights import costs
from steinerdb.store.scope import Scope
from steinerdb.sums import LARGEST, added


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
        return self.connection.read(text, self.ledger, **parameters, **conditions.parameters(self.scope))

    def read_arcs(self, file: str, /, **parameters: Any) -> tuple[Row, Arcs]:
        definition, row = self.definition, self.read(file, **parameters)
        arcs = without_nulls(row["arcs"], self.ledger)
        tails, heads = as_ids(arcs["tails"]), as_ids(arcs["heads"])
        weights = (
            costs(definition, arcs["weights"], tails, heads, self.ledger) if definition.weight else np.ones(len(tails))
        )
        if "tolls" in arcs:  # a degree that a delete has just brought to 0 has no logarithm
            weights = added(weights, as_floats(arcs["tolls"]).clip(0, LARGEST))
        linked = slice(None) if definition.weight_as == "cost" else weights < np.inf
        return row, Arcs(tails[linked], heads[linked], weights[linked])
