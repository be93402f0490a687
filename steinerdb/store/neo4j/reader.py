"""The `Reader` of a graph in Neo4j."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from steinerdb.arrays import Ids, Pair, as_ids
from steinerdb.definition import Name
from steinerdb.ledger import Ledger
from steinerdb.requests.shared import Filters
from steinerdb.store.adjacency import Arcs, Expansion
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j import where
from steinerdb.store.neo4j.checks import check_scope
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.details import read_details
from steinerdb.store.neo4j.directions import outgoing_side
from steinerdb.store.neo4j.facts import read_facts
from steinerdb.store.neo4j.index_values import Neo4jIndexValues
from steinerdb.store.neo4j.keywords import carriers_among, find_carriers
from steinerdb.store.neo4j.lookalikes import LookalikeFinder
from steinerdb.store.neo4j.nulls import INCOMPARABLE_FOR_CARRIERS, NULL_FOR_CARRIERS
from steinerdb.store.protocols import Carriers, Details, Facts, IndexValues, Lookalikes, Reader
from steinerdb.store.scope import Scope
from steinerdb.words import Clause


@dataclass(frozen=True, slots=True)
class Neo4jReader:
    cursor: Cursor
    name: str  # of the graph
    size: int  # its nodes

    @property
    def ledger(self) -> Ledger:
        return self.cursor.ledger

    @property
    def scope(self) -> Scope:
        return self.cursor.scope

    @property
    def unit_weights(self) -> bool:
        return not (self.cursor.definition.weight or self.scope.is_priced)

    @property
    def stored_weights(self) -> bool:
        return not self.scope.is_priced

    def within(self, scope: Scope) -> Reader:
        return replace(self, cursor=replace(self.cursor, scope=scope))

    def check_scope(self) -> None:
        check_scope(self.cursor)

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        return self._expansion("search/neighbours", max_degree, max_arcs, ids=nodes.tolist())

    def side_neighbours(self, sides: Ids, max_degree: int, max_arcs: int) -> Expansion:
        outgoing = outgoing_side(self.scope)
        return self._expansion("search/side_neighbours", max_degree, max_arcs, sides=sides.tolist(), outgoing=outgoing)

    def page(self, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        return self._page("search/neighbours_page", node, skip, limit)

    def side_page(self, side: int, skip: int, limit: int) -> tuple[int, Arcs]:
        node, which = divmod(side, 2)
        file = "search/outgoing_page" if which == outgoing_side(self.scope) else "search/incoming_page"
        return self._page(file, node, skip, limit)

    def regions(self, nodes: Ids, size: int, max_degree: int, known: Ids) -> Expansion:
        row, arcs = self.cursor.read_arcs(
            "search/regions", ids=nodes.tolist(), size=size, max_degree=max_degree, known=known.tolist()
        )
        self.ledger.count_walked(row["walked"])
        found = as_ids(row["nodes"])
        return Expansion(found, as_ids(row["degrees"]), found, arcs)

    def links(self, tails: Ids, heads: Ids) -> Arcs:
        _, arcs = self.cursor.read_arcs("search/links", tails=tails.tolist(), heads=heads.tolist())
        self.ledger.count_walked(len(tails))
        return arcs

    def ancestry(self, nodes: Ids, size: int, most_arcs: int) -> tuple[Ids, Ids]:
        if not self.cursor.definition.taxonomy:
            return as_ids([]), as_ids([])
        row = self.cursor.read("search/ancestry", ids=nodes.tolist(), size=size, most_arcs=most_arcs)
        self.ledger.count_walked(2 * len(row["tails"]))  # once to find the ancestors, once to list their arcs
        return as_ids(row["tails"]), as_ids(row["heads"])

    def facts(self, nodes: Ids, most_walked: int, most_alike: int) -> Facts:
        return read_facts(self.cursor, nodes, most_walked, most_alike)

    def carriers(self, keywords: Sequence[list[Clause]], text_index: str | None, limit: int) -> list[Carriers]:
        found = find_carriers(self.cursor, keywords, text_index, limit)
        lacking = [keyword for keyword, carriers in zip(keywords, found, strict=True) if not carriers.ids]
        for wider, warning in _scopes_of_nulls(self.scope) if lacking else ():
            if any(one.ids for one in find_carriers(replace(self.cursor, scope=wider), lacking, text_index, 1)):
                self.ledger.warn(warning)
        return found

    def carriers_among(self, keyword: list[Clause], ids: list[int]) -> list[int]:
        return carriers_among(self.cursor, keyword, ids)

    def barred_by_degree(self, ids: list[int]) -> list[int]:
        if self.scope.filters.max_degree is None:
            return []
        return list(self.cursor.read("query/barred_by_degree", ids=ids)["hubs"])

    def lookalikes(self, names: Sequence[Name], name_index: str | None, most: int) -> Iterator[Lookalikes]:
        return LookalikeFinder(self.cursor, name_index, self.size).of_names(names, most)

    def named_in(self, question: str, name_index: str | None) -> Lookalikes | None:
        return LookalikeFinder(self.cursor, name_index, self.size).in_question(question)

    def details(
        self, nodes: Collection[int], pairs: Collection[Pair], properties: Sequence[str] | None, layers: list[Layer]
    ) -> Details:
        return read_details(self.cursor, nodes, pairs, properties, layers)

    def index_values(self, layers: list[Layer], revision: int) -> IndexValues:
        return Neo4jIndexValues(self.cursor, self.name, layers, revision)

    def _expansion(self, file: str, max_degree: int, max_arcs: int, **asked: Any) -> Expansion:
        row, arcs = self.cursor.read_arcs(file, **asked, max_degree=max_degree, max_arcs=max_arcs)
        found, degrees = as_ids(row["nodes"]), as_ids(row["degrees"])
        expansion = Expansion(found, degrees, found[degrees <= max_degree][: row["taken"]], arcs)
        self.ledger.count_walked(expansion.walked(max_degree))
        return expansion

    def _page(self, file: str, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        row, arcs = self.cursor.read_arcs(file, node=node, skip=skip, limit=limit)
        self.ledger.count_walked(min(skip + limit, row["degree"]))
        return row["degree"], arcs


def _scopes_of_nulls(scope: Scope) -> Iterator[tuple[Scope, str]]:
    """For a keyword with no carrier: scopes in which a carrier shows that a null barred it, each with its warning."""
    if condition := scope.filters.node_where:
        is_null = Filters(node_where=f"({condition}\n) IS NULL")
        yield Scope(is_null, parameters=scope.parameters, may_scan=scope.may_scan), NULL_FOR_CARRIERS
    if conditions := where.on_nodes(scope):
        lenient = replace(scope.filters, where=where.lenient(conditions))
        yield replace(scope, filters=lenient), INCOMPARABLE_FOR_CARRIERS
