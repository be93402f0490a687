"""`auto` and `exact` under a direction, an order or a limit of hops: a search from both ends, for all pairs at once.

A path that is not known leaves by an open node of the source's walks, and returns by one of the target's.
Guarantee: the lower bound that comes with the path. `exact` is optimal.
Cost: a round trip for each doubling of the arcs. `auto` ends at its budget, or with its first path beyond that.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids, as_ids
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.distance.search import Route, Routing
from steinerdb.search.directed import DirectedSubgraph, advance_both
from steinerdb.search.gather import follow_long_route, probe_sketches
from steinerdb.search.walks import Walker, Walks
from steinerdb.sums import added, total


class _Rim(NamedTuple):
    """The open nodes around one end, nearest first."""

    nodes: Ids
    distances: Floats
    hops: Floats
    radius: float
    fewest_hops: float

    @classmethod
    def of(cls, walker: Walker, walks: Walks) -> "_Rim":
        nodes = np.flatnonzero(walker.open_nodes(walks))
        nodes = nodes[np.argsort(walks.distance[nodes], kind="stable")]
        distances, hops = walks.distance[nodes], walks.labelled.hops[nodes]
        return cls(nodes, distances, hops, float(distances.min(initial=inf)), float(hops.min(initial=inf)))


Rims = dict[int, _Rim]  # by their ends


@dataclass(slots=True)
class DirectedRouteSearch(Routing):
    subgraph: DirectedSubgraph

    def run(self) -> bool:
        """False if the budget ran out."""
        ledger = self.subgraph.ledger
        ledger.keep_time_for(shown=len(self.routes))
        try:
            self._search()
        except BudgetExhausted:
            with ledger.concluding(), suppress(BudgetExhausted):
                self._offer_known()
            return False
        return True

    def _search(self) -> None:
        graph, ledger = self.subgraph, self.subgraph.ledger
        default = min(tuning.DIRECTED_DISTANCE_ARCS * len(self.routes), tuning.MOST_DISTANCE_ARCS)
        last_arc = inf if ledger.has_max_arcs or self.request.method == "exact" else default
        arcs, has_sketches = tuning.DIRECTED_FIRST_ARCS * len(self.ends), False
        while True:
            ahead, behind = self._offer_known()
            routes = self.open_routes
            if ledger.arcs_used >= last_arc:
                routes = [route for route in routes if not route.path]
            if not routes:
                break
            if ledger.arcs_used >= default and not has_sketches and not all(route.path for route in routes):
                has_sketches = True
                probe_sketches(graph, self.index, self.ends)
                continue
            onward = self._frontiers(ahead, [(route.source, behind[route.target], route) for route in routes])
            back = self._frontiers(behind, [(route.target, ahead[route.source], route) for route in routes])
            advance_both(graph, onward, back, graph.cautious(arcs))
            arcs *= 2
        if graph.is_thin and len(self.routes) == 1 and self.open_routes:
            follow_long_route(graph, self.index, self._best_path)
            self._offer_known()

    def _best_path(self) -> Ids:
        self._offer_known()
        return as_ids([node for route in self.open_routes for node in route.path])

    def _offer_known(self) -> tuple[Rims, Rims]:
        """The best paths in what has been read, and the bounds that it gives. Returns the rims of the ends."""
        graph, routes = self.subgraph, self.open_routes
        from_source: dict[int, list[Route]] = defaultdict(list)
        to_target: dict[int, list[Route]] = defaultdict(list)
        for route in routes:
            from_source[route.source].append(route)
            to_target[route.target].append(route)

        ahead, behind, walker = {}, {}, Walker(graph, self.request)
        for source, its_routes in graph.ledger.in_time(from_source.items()):
            walks = walker.walks(source, max(route.distance for route in its_routes))
            ahead[source] = _Rim.of(walker, walks)
            for route in its_routes:
                if walks.distance[route.target] < route.distance:
                    self.offer_steps(route, walks.path(route.target))
        walker = Walker(graph.turned, self.request)
        for target, its_routes in graph.ledger.in_time(to_target.items()):
            behind[target] = _Rim.of(walker, walker.walks(target, max(route.distance for route in its_routes)))

        for route in routes:
            one, other = ahead[route.source], behind[route.target]
            fits = one.fewest_hops + 1 + other.fewest_hops <= self._max_hops
            unread = total([one.radius, graph.least_weight, other.radius]) if fits else inf
            route.bound = max(route.bound, min(route.distance, unread))
        return ahead, behind

    def _frontiers(self, rims: Rims, sought: list[tuple[int, _Rim, Route]]) -> list[Ids]:
        """For each end, the nodes of its rim that may better one of its routes, given the rim of the other end."""
        of_end = defaultdict(list)
        for end, other, route in sought:
            of_end[end].append((other.radius, other.fewest_hops, route.distance))
        frontiers = []
        for end, rows in of_end.items():
            rim, (radii, hops, distances) = rims[end], np.transpose(rows)
            room = (distances - added(radii, self.subgraph.least_weight)).max()
            fits = rim.hops + 1 + hops.min() <= self._max_hops
            nearest = rim.distances[fits][0]  # it is taken whatever the rounding, so that the search goes on
            frontiers.append(rim.nodes[fits & ((rim.distances < room) | (rim.distances == nearest))])
        return frontiers

    @property
    def _max_hops(self) -> float:
        return inf if self.request.max_hops is None else self.request.max_hops
