"""One search for routes, for all the pairs of a request: what a method is given, and where it leaves them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.index.reader import IndexReader
from steinerdb.index.stored import Sketch
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.graphs import edge_weights
from steinerdb.ledger import BudgetExhausted
from steinerdb.requests.shared import Shown
from steinerdb.requests.verbs import RoutesRequest
from steinerdb.search.directed import AnySubgraph
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.adjacency import Step
from steinerdb.sums import EPSILON, rounded_down, step_of, total


@dataclass(slots=True)
class Route:
    source: int
    target: int
    distance: float = inf  # under prices, its score
    path: tuple[int, ...] = ()  # empty if the distance is the index's alone
    steps: tuple[Step, ...] = ()
    is_rounded_up: bool = False  # so an estimate that only ties with its bound proves nothing
    bound: float = 0.0  # by what was read live; inf if there is no path
    index_bound: float = 0.0  # it counts only while the index is current


@dataclass(slots=True)
class Routing:
    """What searches with and without a direction share."""

    subgraph: AnySubgraph
    routes: list[Route]  # each between two different nodes
    index: IndexReader | None
    request: RoutesRequest

    def bounds(self, routes: list[Route]) -> list[float]:
        """Rounded down, so that no path is shorter."""
        known = self.subgraph.csr
        step, trusted = step_of(known.weight), self.index and self.index.is_current
        return [
            max(rounded_down(route.bound, step, known.size), route.index_bound if trusted else 0.0) for route in routes
        ]

    def is_settled(self, route: Route) -> bool:
        if route.index_bound and self.index and self.index.is_current:
            tie = 0.0 if route.is_rounded_up and not route.path else self.index.tie(route.index_bound)
            return route.distance <= max(route.bound, route.index_bound + tie)
        return route.distance <= route.bound

    @property
    def open_routes(self) -> list[Route]:
        return [route for route in self.routes if not self.is_settled(route)]

    @property
    def ends(self) -> Ids:
        """Of the routes that are not settled."""
        return as_ids(list(dict.fromkeys(end for route in self.open_routes for end in (route.source, route.target))))

    def offer_steps(self, route: Route, steps: Sequence[Step]) -> None:
        """A path from the source to the target."""
        if (distance := total([step.score for step in steps])) >= route.distance:
            return
        path = (route.source, *(step.head for step in steps))
        if isinstance(self.request, Shown) and not self.subgraph.ledger.reserve_for([list(pairwise(path))]):
            raise BudgetExhausted
        route.distance, route.path, route.steps = distance, path, tuple(steps)


@dataclass(slots=True)
class RouteSearch(Routing):
    subgraph: Subgraph

    def sketches(self) -> dict[int, Sketch]:
        """Of `ends`, by node number. They also bound the distances."""
        found = self.index.sketches(self.subgraph.ids[self.ends].tolist()) if self.index else {}
        sketches = dict(zip(self.subgraph.numbers(list(found)).tolist(), found.values(), strict=True))
        if not (self.index and self.index.is_current):
            return sketches
        if len(components := {sketch.landmarks[0] for sketch in sketches.values()}) > 1:
            self.index.check_components(components)
        for route in self.subgraph.ledger.in_time(self.routes):
            if (a := sketches.get(route.source)) and (b := sketches.get(route.target)):
                route.index_bound = max(route.index_bound, _least_distance(a, b))
        return sketches

    def offer(self, route: Route, path: list[int]) -> None:
        """A path from the source to the target, in what has been read."""
        scores = edge_weights(self.subgraph.csr, path[:-1], path[1:]).tolist()
        self.offer_steps(route, list(map(Step, path, path[1:], scores)))

    def offer_known(self) -> None:
        """The shortest paths in what has been read, and the bounds that it gives.

        A path that is not known leaves by an unexpanded node near the source, and returns by one near the target.
        """
        graph, from_source = self.subgraph, defaultdict(list)
        for route in self.open_routes:
            from_source[route.source].append(route)
        if not from_source:
            return
        radius, unexpanded = {}, np.flatnonzero(~graph.expanded)
        for end in graph.ledger.in_time(self.ends.tolist()):
            reach = dijkstra(graph.csr, [end])
            radius[end] = float(reach.distance[unexpanded].min(initial=inf))
            for route in from_source.get(end, ()):
                if reach.distance[route.target] < route.distance:
                    self.offer(route, reach.path(route.target)[::-1])
        for route in (route for routes in from_source.values() for route in routes):
            unread = total([radius[route.source], graph.least_weight, radius[route.target]])
            route.bound = max(route.bound, min(route.distance, unread))


def _least_distance(a: Sketch, b: Sketch) -> float:
    """By the triangle inequality, as a round's landmarks are one set for all. Stored ints are exact."""
    if a.landmarks[0] != b.landmarks[0]:  # the first round has one for each component
        return inf
    gaps = []
    for x, y, one, other in zip(a.distances, b.distances, a.paths, b.paths, strict=True):
        lost = 0.0 if isinstance(x + y, int) else EPSILON * (len(one) + len(other)) * max(x, y)
        gaps.append(abs(x - y) - lost)
    return max(gaps)
