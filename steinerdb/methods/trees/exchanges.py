"""Further trees, by exchanging loose paths. They come quickly, but are not always the next cheapest."""

import math
from itertools import product

from steinerdb import tuning
from steinerdb.arrays import Pair
from steinerdb.methods.trees.loose_paths import PathFinder, loose_paths, path_edges, replaced
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.solver.subtrees import Subtree


def offer_exchanges(search: TreeSearch, find: PathFinder) -> None:
    """Replace each loose path of each tree on the list by the best path that avoids it, and so on.

    This is section VI of the STAR paper. Its relaxation of the paths' weights grows until the list is full.
    A path with a bridge cannot be avoided whole, so a list that stays short is filled by avoiding one edge at a time.
    """
    for avoids_all, slack in product((True, False), tuning.SLACKS):
        done: list[Subtree] = []
        while tree := next((tree for tree in search.trees if tree not in done), None):
            done.append(tree)
            for weight, path in loose_paths(search, tree):
                for barred in [path_edges(path)] if avoids_all else [[edge] for edge in path_edges(path)]:
                    # The last term admits ties, and on unit weights one more hop.
                    dearest = search.trees[0].cost * (1 + slack) + 1.5 * search.subgraph.least_weight
                    room = min(search.cutoff, math.inf if slack == math.inf else dearest) - tree.cost
                    _exchange(search, tree, path, barred, weight + room, find)
        if len(search.trees) == search.request.top:
            return


def _exchange(
    search: TreeSearch, tree: Subtree, path: list[int], barred: list[Pair], limit: float, find: PathFinder
) -> None:
    """The best replacement is often a tree that is listed already. While the list is short, look past those."""
    while limit > 0 and (other := replaced(search, tree, path, limit, find, barred)):
        new_edges = sorted(other.weights.keys() - tree.weights.keys())
        listed = other in search.trees
        search.offer(other)
        if not (listed and new_edges and search.cutoff == math.inf):
            return
        barred.append(new_edges[-1])
