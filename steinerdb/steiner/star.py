"""STAR: build any tree, then replace its loose paths by shorter ones until none can be.

Paper: Kasneci, Ramanath, Sozio, Suchanek and Weikum, "STAR: Steiner-Tree Approximation in Relationship
Graphs", ICDE 2009.
Guarantee: at most (1 + epsilon) * (4 * ceil(log2 k) + 4) times the optimum, for k named terminals.
Cost: no index; a search from both sides for each loose path, of a few round trips each.
"""

from itertools import pairwise

import numpy as np

from steinerdb.arrays import ROUNDING, Csr, as_ids
from steinerdb.kernels.dijkstra import hops
from steinerdb.kernels.graphs import csr
from steinerdb.search.meeting import meet
from steinerdb.search.paths import shortest_path
from steinerdb.steiner.exchanges import offer_exchanges
from steinerdb.steiner.loose_paths import loose_paths, replaced
from steinerdb.steiner.question import Question
from steinerdb.steiner.trees import Subtree, tree_of_edges

MOST_CLIMBERS = 64  # of one keyword's carriers


def star(question: Question) -> None:
    tree = _taxonomic_tree(question) if question.options.taxonomy else None
    if not tree and meet(question.graph, question.groups):
        tree = _breadth_first_tree(question, question.graph.csr)
    while tree:
        question.offer(tree)
        tree = _improved(question, tree)
    if question.trees and question.options.top > 1:
        offer_exchanges(question, shortest_path)


def _taxonomic_tree(question: Question) -> Subtree | None:
    """The first phase on the taxonomy alone. None if that does not join the terminals."""
    children, parents = question.graph.climb(np.concatenate([group[:MOST_CLIMBERS] for group in question.groups]))
    return _breadth_first_tree(question, csr(question.graph.csr.size, children, parents, np.ones(len(children))))


def _breadth_first_tree(question: Question, within: Csr) -> Subtree | None:
    """The paths of breadth-first searches from the terminals to the node where they meet."""
    remoteness = sum(hops(within, group).distance for group in question.groups)
    if np.min(remoteness) == np.inf:
        return None
    reach = hops(within, as_ids([np.argmin(remoteness)]))
    paths = (reach.path(group[reach.distance[group].argmin()]) for group in question.groups)
    return tree_of_edges(question.graph.csr, (pair for path in paths for pair in pairwise(path)), question.groups)


def _improved(question: Question, tree: Subtree) -> Subtree | None:
    """The tree after the heaviest loose path that can be replaced has been."""
    epsilon = question.options.epsilon
    for weight, path in loose_paths(question, tree):
        # The paper's rule admits a path of exactly weight / (1 + epsilon).
        limit = min(weight, weight / (1 + epsilon) * (1 + 2 * ROUNDING))
        if limit > 0 and (better := replaced(question, tree, path, limit, shortest_path)):
            return better
    return None
