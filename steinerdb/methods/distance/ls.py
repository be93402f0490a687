"""Local search: the shortest path among the nodes within `hops` of the paths to the local landmarks.

Paper: Qiao, Cheng, Chang and Yu, "Approximate Shortest Distance Computing: A Query-Dependent Local Landmark
Scheme", ICDE 2012.
Guarantee: on an unchanged graph, the distance <= ls <= lls.
Cost: a round trip or two for each hop. It expands no hub.
"""

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import mask_of
from steinerdb.methods.distance.forks import forks
from steinerdb.methods.distance.search import RouteSearch
from steinerdb.requests.verbs import DEFAULT_HOPS
from steinerdb.search.gather import gather, link_hubs


def ls(search: RouteSearch) -> None:
    graph, index = search.subgraph, search.index
    if index:
        gather(graph, index, [path for fork in forks(search) for path in fork.paths], tuning.HUB_DEGREE)
        for _ in range((search.request.hops or DEFAULT_HOPS) - 1):
            known = graph.csr
            nodes = np.flatnonzero(mask_of(known.head[graph.expanded[known.tails()]], known.size) & ~graph.expanded)
            graph.expand(nodes, tuning.HUB_DEGREE)
            link_hubs(graph, index, nodes)
    search.offer_known()
