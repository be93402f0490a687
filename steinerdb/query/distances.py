"""The verb `distances`: a table of pairs that share their round trips."""

import math
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Pair
from steinerdb.definition import Name
from steinerdb.ledger import Accounts, Ledger
from steinerdb.methods.distance.search import RouteSearch
from steinerdb.query.confirming import Claims
from steinerdb.query.opening import OpenGraph
from steinerdb.query.resolving import resolve, with_avoided
from steinerdb.query.routes import NOT_BEGUN, Outcome, RouteFinder
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.verbs import DistancesRequest
from steinerdb.store.protocols import Store


class DistanceRows(NamedTuple):
    outcomes: list[Outcome | None]  # for each pair; None if one of its names was skipped
    accounts: Accounts


class Distances(Verb[DistancesRequest, DistanceRows]):
    @staticmethod
    def names(request: DistancesRequest, store: Store, ledger: Ledger) -> list[Name]:
        distinct = {repr(name): name for pair in request.pairs for name in pair}  # a name may be a mapping
        return with_avoided(request, distinct.values())

    def __init__(self, request: DistancesRequest, graph: OpenGraph) -> None:
        self._graph, nodes = resolve(graph, request)
        node_of = {repr(name): node for name, node in zip(graph.names, nodes, strict=False)}  # avoided names follow
        self._asked = [(node_of[repr(source)], node_of[repr(target)]) for source, target in request.pairs]
        self._pairs = list(dict.fromkeys((a, b) for a, b in self._asked if a is not None and b is not None))
        self._finder = RouteFinder(self._graph, request, self._pairs)

    @staticmethod
    def out_of_budget(request: DistancesRequest, ledger: Ledger) -> DistanceRows:
        return DistanceRows([NOT_BEGUN for _ in request.pairs], ledger.accounts())

    def search(self) -> Draft[DistanceRows]:
        """It shows no paths, so it claims only the edges that may rest on the index's word."""
        search, routes = self._finder.run()
        doubtful = self._doubtful_edges(search)
        ends = [end for edge, _ in doubtful for end in edge]
        claims = Claims(self._graph, search.subgraph, (), ends, doubtful) if doubtful else None
        found: dict[tuple[int | None, int | None], Outcome] = dict(
            zip(self._pairs, Outcome.of_each(search, routes), strict=True)
        )
        outcomes = [found.get(pair) for pair in self._asked]
        return Draft(claims, lambda _: DistanceRows(outcomes, self._graph.ledger.accounts()))

    def _doubtful_edges(self, search: RouteSearch) -> list[tuple[Pair, float]]:
        """A route is given up if `max_arcs` leaves too little to read its own."""
        hubs = set(np.flatnonzero(search.subgraph.hinted).tolist())
        routes = [route for route in search.routes if not hubs.isdisjoint(route.path)]
        edges = [{edge: score for edge, score in route.edges.items() if not hubs.isdisjoint(edge)} for route in routes]
        fitting = self._graph.ledger.reserve_for(edges)
        for route in routes[fitting:]:
            route.distance, route.path, route.weights = math.inf, (), ()
            self._graph.ledger.warn(OUT_OF_BUDGET)
        return sorted({edge for its_edges in edges[:fitting] for edge in its_edges.items()})
