"""The shortest path between two sets of nodes, by a lazy search from both sides."""

from collections.abc import Callable

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids
from steinerdb.kernels.dijkstra import Reach, dijkstra
from steinerdb.search.subgraph import Subgraph
from steinerdb.sums import added

Restriction = Callable[[Csr], Csr]  # bars arcs, by making their weights infinite


def unrestricted(known: Csr) -> Csr:
    return known


def known_path(graph: Subgraph, sources: Ids, targets: Ids, limit: float, restrict: Restriction) -> list[int] | None:
    """As `shortest_path`, but within what has been read."""
    graph.ledger.require()
    return _path(dijkstra(restrict(graph.csr), sources, limit), targets)


def shortest_path(graph: Subgraph, sources: Ids, targets: Ids, limit: float, restrict: Restriction) -> list[int] | None:
    """A shortest path from a target to a source, if it is shorter than `limit`."""
    arcs = tuning.PATH_FIRST_ARCS
    while True:
        graph.ledger.require()
        known = restrict(graph.csr)
        forward = dijkstra(known, sources, limit)
        best = min(limit, forward.distance[targets].min())

        # A shorter path needs an unread arc: from a node that one side has not expanded, to one of the other.
        unexpanded = np.flatnonzero(~graph.expanded)
        ahead = forward.distance[unexpanded]
        room = best - ahead.min() if np.isfinite(ahead).any() else 0
        distances = [ahead, dijkstra(known, targets, room).distance[unexpanded]]
        frontiers = []
        for own, other in (distances, distances[::-1]):
            useful = added(own, graph.least_weight + other.min(initial=np.inf)) < best
            frontiers.append(unexpanded[useful][np.argsort(own[useful], kind="stable")])
        if not all(map(len, frontiers)):
            return _path(forward, targets)
        graph.advance(min(frontiers, key=lambda nodes: graph.arcs_expected(nodes).sum()), graph.cautious(arcs))
        arcs *= 2


def _path(reach: Reach, targets: Ids) -> list[int] | None:
    end = targets[reach.distance[targets].argmin()]
    if reach.distance[end] == np.inf:
        return None
    path = reach.path(end)
    return path[np.flatnonzero(np.isin(path, targets))[-1] :]  # free arcs may lead through other targets
