"""Further trees, by exchanging loose paths. They come quickly, but are not always the next cheapest."""

import math
from itertools import product

from steinerdb.steiner.loose_paths import PathFinder, loose_paths, path_edges, replaced
from steinerdb.steiner.question import Question
from steinerdb.steiner.trees import Pair, Subtree

SLACKS = (0.1, 0.3, 1.0, math.inf)  # how much dearer a tree may get, as a share of the best one's cost


def offer_exchanges(question: Question, find: PathFinder) -> None:
    """Replace each loose path of each tree on the list by the best path that avoids it, and so on.

    This is section VI of the STAR paper. Its relaxation of the paths' weights grows until the list is full.
    A path with a bridge cannot be avoided whole, so a list that stays short is filled by avoiding one edge at a time.
    """
    for whole, slack in product((True, False), SLACKS):
        done: list[Subtree] = []
        while tree := next((tree for tree in question.trees if tree not in done), None):
            done.append(tree)
            for weight, path in loose_paths(question, tree):
                for barred in [path_edges(path)] if whole else [[edge] for edge in path_edges(path)]:
                    # The last term admits ties, and on unit weights one more hop.
                    dearest = question.trees[0].cost * (1 + slack) + 1.5 * question.graph.least_weight
                    room = min(question.cutoff, math.inf if slack == math.inf else dearest) - tree.cost
                    _exchange(question, tree, path, barred, weight + room, find)
        if len(question.trees) == question.options.top:
            return


def _exchange(
    question: Question, tree: Subtree, path: list[int], barred: list[Pair], limit: float, find: PathFinder
) -> None:
    """The best replacement is often a tree that is listed already. While the list is short, look past those."""
    while limit > 0 and (other := replaced(question, tree, path, limit, find, barred)):
        new_edges = sorted(other.weights.keys() - tree.weights.keys())
        listed = other in question.trees
        question.offer(other)
        if not (listed and new_edges and question.cutoff == math.inf):
            return
        barred.append(new_edges[-1])
