"""The shortest path between two sets of nodes, by a lazy search from both sides."""

import math
from collections.abc import Callable

import numpy as np

from steinerdb.arrays import Csr, Ids
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.search.subgraph import Subgraph

FIRST_ARCS = 1_000
ROUNDING = 1e-12  # relative: costs this close are equal


def shortest_path(
    graph: Subgraph,
    sources: Ids,
    targets: Ids,
    limit: float = math.inf,
    restrict: Callable[[Csr], Csr] = lambda known: known,
) -> list[int] | None:
    """A shortest path from a target to a source, if it is shorter than `limit`.

    `restrict` bars arcs, by making their weights infinite.
    """
    arcs = FIRST_ARCS
    limit *= 1 - ROUNDING
    while True:
        graph.meter.require()
        known = restrict(graph.csr)
        forward = dijkstra(known, sources, limit)
        end = targets[forward.distance[targets].argmin()]
        best = min(limit, forward.distance[end])

        # A shorter path needs an unread arc: from a node that one side has not expanded, to one of the other.
        unexpanded = np.flatnonzero(~graph.expanded)
        ahead = forward.distance[unexpanded]
        room = best - ahead.min(initial=np.inf) if np.isfinite(ahead).any() else 0
        distances = [ahead, dijkstra(known, targets, room).distance[unexpanded]]
        frontiers = []
        for own, other in (distances, distances[::-1]):
            useful = own + graph.least_weight + other.min(initial=np.inf) < best
            frontiers.append(unexpanded[useful][np.argsort(own[useful], kind="stable")])
        if not all(map(len, frontiers)):
            break
        graph.advance(min(frontiers, key=lambda nodes: graph.arcs_expected(nodes).sum()), arcs)
        arcs *= 2

    if forward.distance[end] >= limit:
        return None
    path = forward.path(end)
    return path[np.flatnonzero(np.isin(path, targets))[-1] :]  # free arcs may lead through other targets
