"""Balls around the carriers of a rare keyword, which grow to meet the source's ball.

Where balls grow fast, two that meet half way hold far fewer arcs than one that goes all the way.
"""

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, as_ids, looked_up
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.methods.nearest.search import Ball, MatchSearch, Ranking


def frontier_of_carriers(search: MatchSearch, ball: Ball, max_degree: float) -> Ids:
    """The unexpanded nodes through which a carrier could come nearer, those next to a carrier first."""
    graph, carriers, found = search.subgraph, search.carriers, ball.found
    if not carriers.is_complete or len(carriers.ids) > tuning.NEAREST_FEW_CARRIERS:
        return as_ids([])
    last = found.distances[-1] if len(found.ids) == search.k else np.inf
    to_beat = np.minimum(looked_up(*Ranking.of(found), carriers.ids), last)
    unsettled = Ranking(carriers.ids, to_beat).only(to_beat > ball.radius)
    centres = graph.numbers(unsettled.ids)
    reach = dijkstra(graph.csr, centres)
    useful = reach.distance + ball.radius < looked_up(*unsettled, graph.ids[reach.source])
    nodes = np.flatnonzero(useful & ~graph.expanded & (graph.degree <= max_degree))
    return nodes[np.argsort(reach.distance[nodes], kind="stable")]
