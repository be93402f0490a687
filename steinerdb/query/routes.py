"""What one distance and a table of them share: the search for routes, and what each route is worth."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from steinerdb.arrays import Pair
from steinerdb.index.layout import LABEL_FIELDS, Header
from steinerdb.methods.distance.directed import DirectedRouteSearch
from steinerdb.methods.distance.search import Route, RouteSearch, Routing
from steinerdb.methods.distance.table import METHODS, run
from steinerdb.query.advice import report_absence, require_index
from steinerdb.query.opening import OpenGraph
from steinerdb.query.verb import OUT_OF_BUDGET
from steinerdb.requests.verbs import RoutesRequest
from steinerdb.results import Status
from steinerdb.search.directed import subgraph_for
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.scope import Scope
from steinerdb.sums import checked_sum


class Outcome(NamedTuple):
    status: Status
    score: float | None = None
    lower_bound: float | None = None
    confirmed: bool = False

    @classmethod
    def of_each(cls, search: Routing, routes: list[Route]) -> list["Outcome"]:
        return list(map(partial(cls._of, search), routes, search.bounds(routes)))

    @staticmethod
    def of_best(outcomes: list["Outcome"], place: int) -> "Outcome":
        """That at `place`, as the shortest of them all. Another one's bound may leave it unproved."""
        best, bounds = outcomes[place], [one.lower_bound for one in outcomes if one.lower_bound is not None]
        if not bounds or min(bounds) == best.lower_bound:
            return best
        return best._replace(status="budget_exhausted" if best.score is None else "feasible", lower_bound=min(bounds))

    @classmethod
    def _of(cls, search: Routing, route: Route, bound: float) -> "Outcome":
        if route.distance == math.inf:
            return cls("disconnected") if bound == math.inf else cls("budget_exhausted", lower_bound=bound)
        checked_sum(route.distance)
        if search.is_settled(route):
            return cls("optimal", route.distance, route.distance, bool(route.path))
        return cls("feasible", route.distance, bound, bool(route.path))


NOT_BEGUN = Outcome("budget_exhausted", lower_bound=0.0)


def first_fields(request: RoutesRequest, header: Header) -> tuple[str, ...]:
    """What the method reads of the ends before anything else."""
    if request.method != "auto":
        return header.sketch_fields if METHODS[request.method].needs_index else ()
    has_labels = header.labels == "exact" and not (request.avoid or Scope(request, request).alters_distances)
    return LABEL_FIELDS if has_labels else header.sketch_fields


class RouteFinder:
    """Its searches share one subgraph, so a further one reads little."""

    def __init__(self, graph: OpenGraph, request: RoutesRequest, pairs: Sequence[Pair]) -> None:
        self._graph, self._request, self._method = graph, request, METHODS[request.method]
        require_index(graph, request.method, self._method, instead="auto or exact")
        self._subgraph = subgraph_for(graph.reader)
        self._pairs = self._subgraph.numbers([end for pair in pairs for end in pair]).reshape(-1, 2).tolist()

    def run(self) -> tuple[Routing, list[Route]]:
        """The route of each pair. The search leaves out those from a node to itself."""
        routes = [Route(a, b, distance=0.0, path=(a,)) if a == b else Route(a, b) for a, b in self._pairs]
        sought = [route for route in routes if not route.path]
        search, finished = self._search(sought)
        if not finished:
            self._graph.ledger.warn(OUT_OF_BUDGET)
        if any(route.distance == math.inf and search.is_settled(route) for route in sought):
            report_absence(self._graph)
        return search, routes

    def _search(self, routes: list[Route]) -> tuple[Routing, bool]:
        if isinstance(self._subgraph, Subgraph):
            search = RouteSearch(self._subgraph, routes, self._graph.index, self._request)
            return search, not routes or run(self._method, search)
        directed = DirectedRouteSearch(self._subgraph, routes, self._graph.index, self._request)
        return directed, directed.run()
