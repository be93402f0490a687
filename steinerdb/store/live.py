"""The `Adjacency` of a graph in Neo4j."""

from typing import Any

import numpy as np

from steinerdb.arrays import Ids, as_floats, as_ids
from steinerdb.definition import Definition
from steinerdb.meter import UNLIMITED, Meter
from steinerdb.store import scan_limit
from steinerdb.store.adjacency import Arcs, Expansion
from steinerdb.store.connection import Connection, Row
from steinerdb.store.restriction import Restriction
from steinerdb.store.statements import statement
from steinerdb.store.weights import costs


class LiveGraph:
    def __init__(self, connection: Connection, definition: Definition, meter: Meter) -> None:
        self.connection = connection
        self.definition = definition
        self.meter = meter
        self.restriction = Restriction()
        self.may_scan = False

    @property
    def unit_weights(self) -> bool:
        return not (self.definition.weight or self.restriction.hub_penalty)

    @property
    def stored_weights(self) -> bool:
        return not self.restriction.hub_penalty

    @property
    def largest_scan(self) -> int:
        return UNLIMITED if self.may_scan else scan_limit.LARGEST_SCAN

    def statement(self, query: str, /, **fragments: str) -> str:
        return statement(query, self.definition, self.restriction.rules, **fragments)

    def read(self, query: str, /, **parameters: Any) -> Row:
        return self.read_text(self.statement(query), **parameters)

    def read_text(self, text: str, /, **parameters: Any) -> Row:
        return self.connection.read(text, self.meter, **parameters, **self.restriction.parameters)

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        row, arcs = self.read_arcs("neighbours", ids=nodes.tolist(), max_degree=max_degree, max_arcs=max_arcs)
        found, degrees = as_ids(row["nodes"]), as_ids(row["degrees"])
        taken = np.flatnonzero(degrees <= max_degree)[: row["taken"]]
        self.meter.arcs_read += int(degrees[taken].sum())
        return Expansion(found, degrees, found[taken], arcs)

    def page(self, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        row, arcs = self.read_arcs("neighbours_page", node=node, skip=skip, limit=limit)
        self.meter.arcs_read += min(skip + limit, row["degree"])
        return row["degree"], arcs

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

    def check_predicate(self, variable: str, predicate: str) -> None:
        pattern = {"n": "(n)", "r": "()-[r]->()"}[variable]
        self.read_text(statement("predicates", pattern=pattern, variable=variable, predicate=predicate))

    def hubs_among(self, ids: list[int]) -> list[int]:
        """Those that the restriction's degree bars."""
        return [] if self.restriction.most_degree is None else list(self.read("hubs_among", ids=ids)["hubs"])

    def read_arcs(self, query: str, /, **parameters: Any) -> tuple[Row, Arcs]:
        view, row = self.definition, self.read(query, **parameters)
        arcs = row["arcs"]
        tails, heads = as_ids(arcs["tails"]), as_ids(arcs["heads"])
        weights = costs(view, arcs["weights"], tails, heads, self.meter) if view.weight else np.ones(len(tails))
        if "tolls" in arcs:  # a degree that a delete has just brought to 0 has no logarithm
            weights = weights + as_floats(arcs["tolls"]).clip(min=0)
        linked = slice(None) if view.weight_as == "cost" else weights < np.inf
        return row, Arcs(tails[linked], heads[linked], weights[linked])

    def weights_of(self, links: list[Row]) -> list[float]:
        """Of rows of `relationship_details`."""
        if not self.definition.weight:
            return [1.0] * len(links)
        values, tails, heads = ([link[column] for link in links] for column in ("weight", "source", "target"))
        return list(costs(self.definition, values, tails, heads, self.meter).tolist())
