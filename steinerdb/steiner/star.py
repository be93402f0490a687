"""STAR: build any tree, then replace its loose paths by shorter ones until none can be.

Paper: Kasneci, Ramanath, Sozio, Suchanek and Weikum, "STAR: Steiner-Tree Approximation in Relationship
Graphs", ICDE 2009.
Guarantee: at most 4 * ceil(log2 k) + 4 times the optimum, for k terminals.
Cost: no index; a search from both sides for each loose path, of a few round trips each.
"""

from itertools import pairwise
from math import fsum

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.kernels.dijkstra import hops
from steinerdb.search.meeting import meet
from steinerdb.search.paths import shortest_path
from steinerdb.steiner.question import Question
from steinerdb.steiner.trees import Pair, Subtree, tree_of_edges


def star(question: Question) -> None:
    tree = _first_tree(question)
    while tree:
        question.offer(tree)
        tree = _improved(question, tree)


def _first_tree(question: Question) -> Subtree | None:
    """The paths of breadth-first searches from the terminals to the node where they meet."""
    graph = question.graph
    if not meet(graph, question.groups):
        return None
    meeting_point = np.argmin(sum(hops(graph.csr, group).distance for group in question.groups))
    reach = hops(graph.csr, [meeting_point])
    pairs = (pair for terminal in question.terminals for pair in pairwise(reach.path(terminal)))
    return tree_of_edges(graph.csr, pairs, question.groups)


def _improved(question: Question, tree: Subtree) -> Subtree | None:
    """The tree after the heaviest loose path that can be replaced has been."""
    for path in sorted(loose_paths(tree, question.terminals), key=lambda path: -_weight(tree, path)):
        one, other = _sides(tree, path)
        if shorter := shortest_path(question.graph, one, other, _weight(tree, path)):
            kept = tree.weights.keys() - _edges(path)
            return tree_of_edges(question.graph.csr, [*kept, *pairwise(shorter)], question.groups)
    return None


def loose_paths(tree: Subtree, terminals: Ids) -> list[list[int]]:
    """The paths between fixed nodes: terminals and forks."""
    around = tree.neighbours()
    fixed = tree.nodes.intersection(terminals.tolist()) | {v for v in around if len(around[v]) > 2}
    paths = []
    for end in sorted(fixed):
        for first in around[end]:
            path = [end, first]
            while path[-1] not in fixed:
                path += [node for node in around[path[-1]] if node != path[-2]]
            if end < path[-1]:
                paths.append(path)
    return paths


def _sides(tree: Subtree, path: list[int]) -> tuple[Ids, Ids]:
    """The nodes of the two subtrees that `path` joins."""
    around = tree.neighbours()
    side, seen = [path[0]], set(path)
    for node in side:
        fresh = [other for other in around[node] if other not in seen]
        side += fresh
        seen.update(fresh)
    return as_ids(side), as_ids([path[-1], *sorted(tree.nodes - seen)])


def _edges(path: list[int]) -> list[Pair]:
    return [(min(pair), max(pair)) for pair in pairwise(path)]


def _weight(tree: Subtree, path: list[int]) -> float:
    return fsum(tree.weights[edge] for edge in _edges(path))
