"""The distance network heuristic: the minimum spanning tree of the terminals' distances, as paths.

Paper: Kou, Markowsky and Berman, "A Fast Algorithm for Steiner Trees", 1981.
Guarantee: at most twice the optimum, for named terminals. It gives one tree.
Cost: no index; a search from both sides for each terminal, since Prim's algorithm needs no other distances.
"""

from itertools import pairwise
from math import inf

import numpy as np

from steinerdb.arrays import Pair, as_ids, mask_of
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.search.paths import shortest_path, unrestricted
from steinerdb.solver.subtrees import tree_of_edges


def dnh(search: TreeSearch) -> None:
    joined: list[int] = []
    edges: list[Pair] = []
    first, *waiting = sorted(search.groups, key=len)
    while waiting:
        path = shortest_path(
            search.subgraph, as_ids(joined) if joined else first, np.concatenate(waiting), inf, unrestricted
        )
        if not path:
            return
        joined += [path[0], path[-1]]
        edges += pairwise(path)
        is_joined = mask_of(joined, len(search.subgraph.ids))
        waiting = [group for group in waiting if not is_joined[group].any()]
    search.offer(tree_of_edges(search.subgraph.csr, edges, search.groups))
