"""What BANKS I and II share: search from every terminal, and join the paths to each node that all searches reach.

Both papers expand a node at a time. Here a round trip takes the next batch in their order, and as edges run both
ways, a forward search is a backward one. So they read up to `tuning.BANKS_GROWTH` more arcs than they would.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids
from steinerdb.kernels.dijkstra import Reach, dijkstra
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.solver.subtrees import tree_of_edges

# From each terminal's distances: the nodes to expand next, and the roots that are ready, each in order.
Strategy = Callable[[TreeSearch, Floats], tuple[Ids, Ids]]


def join_at_roots(search: TreeSearch, strategy: Strategy) -> None:
    graph, top = search.subgraph, search.request.top
    while True:
        reaches = [dijkstra(graph.csr, group) for group in graph.ledger.in_time(search.groups)]
        frontier, roots = strategy(search, np.array([reach.distance for reach in reaches]))
        for root in graph.ledger.in_time(roots[: tuning.ROOTS_PER_TREE * top]):
            _offer(search, reaches, root)
            if len(search.trees) == top:
                return
        if not len(frontier) or len(roots) >= tuning.ROOTS_PER_TREE * top:
            return
        arcs = graph.cautious(max(tuning.BANKS_FIRST_ARCS, tuning.BANKS_GROWTH * graph.ledger.arcs_used))
        arcs = max(arcs, graph.degree[frontier[0]], 1)
        graph.expand(frontier[: int(arcs)], max_arcs=int(arcs))


def _offer(search: TreeSearch, reaches: list[Reach], root: int) -> None:
    edges = (pair for reach in reaches for pair in pairwise(reach.path(root)))
    search.offer(tree_of_edges(search.subgraph.csr, edges, search.groups))


def in_order(keys: Floats) -> Ids:
    return np.argsort(keys, kind="stable")[: np.count_nonzero(keys < np.inf)]
