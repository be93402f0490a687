"""STAR: build any tree, then replace its loose paths by shorter ones until none can be.

Paper: Kasneci, Ramanath, Sozio, Suchanek and Weikum, "STAR: Steiner-Tree Approximation in Relationship
Graphs", ICDE 2009.
Guarantee: at most (1 + epsilon) * (4 * ceil(log2 k) + 4) times the optimum, for k named terminals.
Cost: no index; a search from both sides for each loose path, of a few round trips each.
"""

from itertools import pairwise

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, as_ids
from steinerdb.kernels.dijkstra import hops
from steinerdb.kernels.graphs import csr
from steinerdb.methods.trees.exchanges import offer_exchanges
from steinerdb.methods.trees.loose_paths import loose_paths, replaced
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.search.meeting import meet
from steinerdb.search.paths import shortest_path
from steinerdb.solver.subtrees import Subtree, tree_of_edges
from steinerdb.sums import EPSILON


def star(search: TreeSearch) -> None:
    tree = _taxonomic_tree(search) if search.request.taxonomy else None
    if not tree and meet(search.subgraph, search.groups):
        tree = _breadth_first_tree(search, search.subgraph.csr)
    while tree:
        search.offer(tree)
        tree = _improved(search, tree)
    if search.trees and search.request.top > 1:
        offer_exchanges(search, shortest_path)


def _taxonomic_tree(search: TreeSearch) -> Subtree | None:
    """The first phase on the taxonomy alone. None if that does not join the terminals."""
    children, parents = search.subgraph.climb(
        np.concatenate([group[: tuning.MOST_CLIMBERS] for group in search.groups])
    )
    return _breadth_first_tree(search, csr(search.subgraph.csr.size, children, parents, np.ones(len(children))))


def _breadth_first_tree(search: TreeSearch, within: Csr) -> Subtree | None:
    """The paths of breadth-first searches from the terminals to the node where they meet."""
    remoteness = sum(hops(within, group).distance for group in search.subgraph.ledger.in_time(search.groups))
    if np.min(remoteness) == np.inf:
        return None
    reach = hops(within, as_ids([np.argmin(remoteness)]))
    paths = (reach.path(group[reach.distance[group].argmin()]) for group in search.groups)
    return tree_of_edges(search.subgraph.csr, (pair for path in paths for pair in pairwise(path)), search.groups)


def _improved(search: TreeSearch, tree: Subtree) -> Subtree | None:
    """The tree after the heaviest loose path that can be replaced has been."""
    epsilon = search.request.epsilon
    for weight, path in loose_paths(search, tree):
        # The paper's rule admits a path of exactly weight / (1 + epsilon), which takes three roundings to compute.
        limit = min(weight, weight / (1 + epsilon) * (1 + 3 * EPSILON))
        if limit > 0 and (better := replaced(search, tree, path, limit, shortest_path)) and better.cost < tree.cost:
            return better
    return None
