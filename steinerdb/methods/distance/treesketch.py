"""TreeSketch: the best path that follows the source's sketch, crosses one edge at most, and follows the target's.

Paper: Gubichev, Bedathur, Seufert and Weikum, "Fast and Accurate Estimation of Shortest Paths in Large Graphs",
CIKM 2010. It walks the two sketches a node at a time; here one batch reads the neighbours of both.
Guarantee: on an unchanged graph it is no worse than lls.
Cost: a round trip for the sketches, and up to three to read their nodes. It expands no hub.
"""

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.kernels.dijkstra import Reach, dijkstra
from steinerdb.kernels.graphs import csr, edge_weights
from steinerdb.methods.distance.search import RouteSearch
from steinerdb.search.gather import gather, paths_of, steps


def treesketch(search: RouteSearch) -> None:
    graph, sketches = search.subgraph, search.sketches()
    if not search.index:
        return
    gather(graph, search.index, paths_of(sketches.values()), tuning.HUB_DEGREE)
    known, tails = graph.csr, graph.csr.tails()

    def along_sketch(end: int) -> Reach:
        ends: tuple[Ids, Ids] = steps(graph, sketches[end].paths)
        return dijkstra(csr(known.size, *ends, edge_weights(known, *ends)), [end])

    for route in graph.ledger.in_time(search.open_routes):
        if len(tails) and route.source in sketches and route.target in sketches:
            a, b = along_sketch(route.source), along_sketch(route.target)
            lengths = a.distance[tails] + known.weight + b.distance[known.head]
            if lengths[arc := lengths.argmin()] < np.inf:
                search.offer(route, _without_loops(a.path(tails[arc])[::-1] + b.path(known.head[arc])))


def _without_loops(walk: list[int]) -> list[int]:
    last = {node: place for place, node in enumerate(walk)}
    path, place = [], 0
    while place < len(walk):
        path.append(walk[place])
        place = last[walk[place]] + 1
    return path
