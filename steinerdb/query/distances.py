"""The verb `distances`: a table of pairs that share their round trips."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Ids
from steinerdb.ledger import Accounts, Ledger
from steinerdb.methods.distance.search import Route, Routing
from steinerdb.query.confirming import Claims, edges_of
from steinerdb.query.opening import Opener
from steinerdb.query.resolving import resolve
from steinerdb.query.routes import NOT_BEGUN, Outcome, RouteFinder, first_fields
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.verbs import DistancesRequest
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.adjacency import Step
from steinerdb.store.protocols import Details, unordered
from steinerdb.sums import total


class Row(NamedTuple):
    outcome: Outcome
    distance: float | None = None


class DistanceRows(NamedTuple):
    rows: list[Row | None]  # for each pair; None if one of its names was skipped
    accounts: Accounts


class Distances(Verb[DistancesRequest, DistanceRows]):
    def __init__(self, request: DistancesRequest, opener: Opener) -> None:
        names = {repr(name): name for pair in request.pairs for name in pair}  # a name may be a mapping
        resolution = resolve(opener, request, list(names.values()), first=partial(first_fields, request))
        self._graph, node_of = resolution.graph, dict(zip(names, resolution.settle(), strict=True))
        self._asked = [(node_of[repr(source)], node_of[repr(target)]) for source, target in request.pairs]
        self._pairs = list(dict.fromkeys((a, b) for a, b in self._asked if a is not None and b is not None))
        self._finder = RouteFinder(self._graph, request, self._pairs)
        self._is_priced = request.is_priced

    @staticmethod
    def out_of_budget(request: DistancesRequest, ledger: Ledger) -> DistanceRows:
        return DistanceRows([Row(NOT_BEGUN) for _ in request.pairs], ledger.accounts())

    def search(self) -> Draft[DistanceRows]:
        search, routes = self._finder.run()
        steps = self._claimed_steps(search)
        ends = [end for step in steps for end in step[:2]]
        claims = Claims(self._graph, search.subgraph, (), ends, steps) if steps else None
        return Draft(claims, partial(self._rows, routes, Outcome.of_each(search, routes), search.subgraph.ids))

    def _claimed_steps(self, search: Routing) -> list[Step]:
        """It shows no paths, so it claims only what may rest on the index's word; under prices all, for their weights.

        A route is given up if `max_arcs` leaves too little to read its own.
        """
        routes, steps = search.routes, [list(route.steps) for route in search.routes]
        if not self._is_priced:
            graph = search.subgraph
            hubs = set(np.flatnonzero(graph.hinted).tolist()) if isinstance(graph, Subgraph) else set()
            routes = [route for route in routes if not hubs.isdisjoint(route.path)]
            steps = [[step for step in route.steps if not hubs.isdisjoint(step[:2])] for route in routes]
        fitting = self._graph.ledger.reserve_for([{unordered(*step[:2]) for step in its_own} for its_own in steps])
        for route in routes[fitting:]:
            route.distance, route.path, route.steps = math.inf, (), ()
            self._graph.ledger.warn(OUT_OF_BUDGET)
        return list(dict.fromkeys(step for its_own in steps[:fitting] for step in its_own))

    def _rows(self, routes: list[Route], outcomes: list[Outcome], ids: Ids, details: Details) -> DistanceRows:
        found: dict[tuple[int | None, int | None], Row] = {}
        for pair, route, outcome in zip(self._pairs, routes, outcomes, strict=True):
            edges = edges_of(route.steps, ids, details) if self._is_priced else ()
            found[pair] = Row(outcome, total([edge.weight for edge in edges]) if edges else outcome.score)
        return DistanceRows([found.get(pair) for pair in self._asked], self._graph.ledger.accounts())
