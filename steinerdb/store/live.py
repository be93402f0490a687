"""The `Adjacency` of a graph in Neo4j."""

import math
from typing import Any

import numpy as np

from steinerdb.arrays import Floats, Ids, as_floats, as_ids
from steinerdb.definition import Definition
from steinerdb.errors import SteinerDBError
from steinerdb.meter import Meter
from steinerdb.store.adjacency import Arcs, Expansion
from steinerdb.store.connection import Connection, Row
from steinerdb.store.statements import statement


class LiveGraph:
    def __init__(self, connection: Connection, definition: Definition, meter: Meter) -> None:
        self.connection = connection
        self.definition = definition
        self.meter = meter
        self.unit_weights = not definition.weight

    def read(self, query: str, /, **parameters: Any) -> Row:
        return self.connection.read(statement(query, self.definition), self.meter, **parameters)

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        row, arcs = self.read_arcs("neighbours", ids=nodes.tolist(), max_degree=max_degree, max_arcs=max_arcs)
        found, degrees = as_ids(row["nodes"]), as_ids(row["degrees"])
        taken = np.flatnonzero(degrees <= max_degree)[: row["taken"]]
        self.meter.arcs_read += int(degrees[taken].sum())
        return Expansion(found, degrees, found[taken], arcs)

    def regions(self, nodes: Ids, size: int, max_degree: int, known: Ids) -> Expansion:
        row, arcs = self.read_arcs(
            "regions", ids=nodes.tolist(), size=size, max_degree=max_degree, known=known.tolist()
        )
        self.meter.arcs_read += row["walked"]
        found = as_ids(row["nodes"])
        return Expansion(found, as_ids(row["degrees"]), found, arcs)

    def links(self, tails: Ids, heads: Ids) -> Arcs:
        _, arcs = self.read_arcs("links", tails=tails.tolist(), heads=heads.tolist())
        self.meter.arcs_read += len(tails)
        return arcs

    def ancestry(self, nodes: Ids, size: int) -> tuple[Ids, Ids]:
        if not self.definition.taxonomy:
            return nodes[:0], nodes[:0]
        row = self.read("ancestry", ids=nodes.tolist(), size=size)
        self.meter.arcs_read += 2 * len(row["tails"])  # once to find the ancestors, once to list their arcs
        return as_ids(row["tails"]), as_ids(row["heads"])

    def read_arcs(self, query: str, /, **parameters: Any) -> tuple[Row, Arcs]:
        row = self.read(query, no_weight=1 if self.definition.weight else None, **parameters)
        tails, heads = as_ids(row["tails"]), as_ids(row["heads"])
        if not self.definition.weight:
            return row, Arcs(tails, heads, np.ones(len(tails)))
        if row["weighed"] < len(tails):
            self._warn_of_missing_weight()
        return row, Arcs(tails, heads, self._checked_weights(row["weights"], tails, heads))

    def checked_weight(self, value: object, tail: int, head: int) -> float:
        if value is None:
            if self.definition.weight:
                self._warn_of_missing_weight()
            return 1.0
        if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < math.inf:
            written = repr(value).replace("nan", "NaN").replace("inf", "Infinity")
            raise SteinerDBError(
                "invalid_weight",
                f"A relationship between the nodes with id() {tail} and {head} has {self.definition.weight} "
                f"= {written if isinstance(value, float) else repr(value)}. "
                "A weight is a finite number, 0 or more: correct it, or define another weight property.",
            )
        return float(value)

    def _checked_weights(self, values: list[Any], tails: Ids, heads: Ids) -> Floats:
        if set(map(type, values)) <= {int, float}:
            weights = as_floats(values)
            if ((weights >= 0) & (weights < np.inf)).all():
                return weights
        arcs = zip(values, tails.tolist(), heads.tolist(), strict=True)
        return as_floats([1 if tail == head else self.checked_weight(w, tail, head) for w, tail, head in arcs])

    def _warn_of_missing_weight(self) -> None:
        self.meter.warn(f"Some relationships have no {self.definition.weight!r}, and count as 1.")
