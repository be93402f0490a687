"""BANKS I: search from all terminals at one radius.

Paper: Bhalotia and others, "Keyword Searching and Browsing in Databases using BANKS", ICDE 2002.
Guarantee: at most k times the optimum, for k terminals.
Cost: no index; a ball around each terminal that reaches the root.
"""

import numpy as np

from steinerdb.arrays import Floats, Ids
from steinerdb.methods.trees.roots import in_order, join_at_roots
from steinerdb.methods.trees.search import TreeSearch


def banks1(search: TreeSearch) -> None:
    join_at_roots(search, _nearest_first)


def _nearest_first(search: TreeSearch, distances: Floats) -> tuple[Ids, Ids]:
    """One Dijkstra search a terminal, all at the same radius. A root is ready once each has settled it."""
    nearest, farthest = np.where(search.subgraph.expanded, np.inf, distances.min(axis=0)), distances.max(axis=0)
    settled = farthest <= nearest.min() + search.subgraph.least_weight
    return in_order(nearest), in_order(np.where(settled, farthest, np.inf))
