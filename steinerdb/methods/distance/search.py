"""One search for routes, for all the pairs of a request: what a method is given, and where it leaves them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import chain, pairwise
from math import fsum, inf

from steinerdb.arrays import FLOAT_ERROR, ROUNDING, Ids, as_ids, distinct
from steinerdb.index.reader import IndexReader
from steinerdb.index.stored import Sketch
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.graphs import edge_weights
from steinerdb.requests.verbs import RoutesRequest
from steinerdb.search.subgraph import Subgraph


@dataclass(slots=True)
class Route:
    source: int
    target: int
    distance: float = inf  # under prices, its score
    path: tuple[int, ...] = ()  # empty if the distance is the index's alone
    weights: tuple[float, ...] = ()
    bound: float = 0.0  # by what was read live; inf if there is no path
    index_bound: float = 0.0  # it counts only while the index is current


@dataclass(slots=True)
class RouteSearch:
    subgraph: Subgraph
    routes: list[Route]  # each between two different nodes
    index: IndexReader | None
    request: RoutesRequest

    def bound(self, route: Route) -> float:
        trusted = self.index and self.index.is_current
        return max(route.bound, route.index_bound) if trusted else route.bound

    def is_settled(self, route: Route) -> bool:
        return route.distance * (1 - ROUNDING) <= self.bound(route)

    @property
    def open_routes(self) -> list[Route]:
        return [route for route in self.routes if not self.is_settled(route)]

    @property
    def ends(self) -> Ids:
        """Of the routes that are not settled."""
        return distinct(as_ids([end for route in self.open_routes for end in (route.source, route.target)]))

    def sketches(self) -> dict[int, Sketch]:
        """Of `ends`, by node number. They also bound the distances: a round's landmarks are one set for all."""
        found = self.index.sketches(self.subgraph.ids[self.ends].tolist()) if self.index else {}
        sketches = dict(zip(self.subgraph.numbers(list(found)).tolist(), found.values(), strict=True))
        if not (self.index and self.index.is_current):
            return sketches
        for route in self.routes:
            if (a := sketches.get(route.source)) and (b := sketches.get(route.target)):
                gap = max(abs(x - y) - FLOAT_ERROR * (x + y) for x, y in zip(a.distances, b.distances, strict=True))
                apart = a.landmarks[0] != b.landmarks[0]  # the first round has one for each component
                route.index_bound = max(route.index_bound, inf if apart else gap)
        return sketches

    def offer(self, route: Route, path: list[int]) -> None:
        """A path from the source to the target, in what has been read."""
        weights = tuple(edge_weights(self.subgraph.csr, path[:-1], path[1:]).tolist())
        if fsum(weights) < route.distance:
            route.distance, route.path, route.weights = fsum(weights), tuple(path), weights

    def offer_known(self) -> None:
        """The shortest paths in what has been read, and the bounds that it gives.

        A path that is not known leaves by an unexpanded node near the source, and returns by one near the target.
        """
        graph, from_source = self.subgraph, defaultdict(list)
        for route in self.open_routes:
            from_source[route.source].append(route)
        radius = {}
        for end in self.ends.tolist():
            reach = dijkstra(graph.csr, [end])
            radius[end] = float(reach.distance[~graph.expanded].min(initial=inf))
            for route in from_source.get(end, ()):
                if reach.distance[route.target] < route.distance:
                    self.offer(route, reach.path(route.target)[::-1])
        for route in (route for routes in from_source.values() for route in routes):
            unread = radius[route.source] + graph.least_weight + radius[route.target]
            route.bound = max(route.bound, min(route.distance, unread))

    def believed(self) -> list[tuple[tuple[int, int], float]]:
        """Each edge of the paths, with the weight that it was taken to have."""
        steps = (zip(pairwise(route.path), route.weights, strict=True) for route in self.routes)
        return sorted({((min(step), max(step)), weight) for step, weight in chain.from_iterable(steps)})
