"""BANKS II: search from all terminals by spreading activation, which leaves what lies behind a hub for last.

Paper: Kacholia and others, "Bidirectional Expansion for Keyword Search on Graph Databases", VLDB 2005.
Guarantee: none.
Cost: no index; as a rule far fewer arcs than BANKS I.
"""

import numpy as np

from steinerdb.arrays import Floats, Ids
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.methods.trees.roots import in_order, join_at_roots
from steinerdb.methods.trees.search import TreeSearch

ATTENUATION = 0.5  # the share of its activation that a node passes on, as in the paper
LEAST_WEIGHT = 1e-9  # stands in for 0, which has no inverse


def banks2(search: TreeSearch) -> None:
    join_at_roots(search, _most_active_first)


def _most_active_first(search: TreeSearch, distances: Floats) -> tuple[Ids, Ids]:
    """A node shares its activation among its neighbours, the nearer the more. A root is ready once all reach it."""
    graph, known = search.subgraph, search.subgraph.csr
    tails, pull = known.tails(), 1 / np.maximum(known.weight, LEAST_WEIGHT)
    share = ATTENUATION * pull / np.bincount(tails, pull, minlength=known.size)[tails]
    fading = known._replace(weight=np.where(graph.expanded[tails], -np.log(share), np.inf))
    groups = graph.ledger.in_time(search.groups)
    logarithms = [-dijkstra(fading, group).distance - np.log(len(group)) for group in groups]
    faintness = np.where(graph.expanded, np.inf, -np.logaddexp.reduce(logarithms))
    return in_order(faintness), in_order(distances.sum(axis=0))
