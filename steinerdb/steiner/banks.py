"""BANKS I and II: search from every terminal, and join the paths to each node that all the searches reach.

Papers: Bhalotia and others, "Keyword Searching and Browsing in Databases using BANKS", ICDE 2002; Kacholia and others,
"Bidirectional Expansion for Keyword Search on Graph Databases", VLDB 2005. Both expand a node at a time. Here a
round trip takes the next batch in their order, and as edges run both ways, a forward search is a backward one.
Guarantee: at most k times the optimum for BANKS I, with k terminals; none for BANKS II.
Cost: no index; batches that grow by GROWTH, so at most that share more arcs than a node at a time.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from steinerdb.arrays import Floats, Ids
from steinerdb.kernels.dijkstra import Reach, dijkstra
from steinerdb.steiner.question import Question
from steinerdb.steiner.trees import tree_of_edges

FIRST_ARCS = 100
GROWTH = 0.25
ATTENUATION = 0.5  # the share of its activation that a node passes on
ROOTS_PER_TREE = 20  # most roots give a tree that an earlier one gave

# From each terminal's distances: the nodes to expand next, and the roots that are ready, each in order.
Strategy = Callable[[Question, Floats], tuple[Ids, Ids]]


def banks1(question: Question) -> None:
    _search(question, _nearest_first)


def banks2(question: Question) -> None:
    _search(question, _most_active_first)


def _search(question: Question, strategy: Strategy) -> None:
    graph, top = question.graph, question.options.top
    while True:
        graph.meter.require()
        reaches = [dijkstra(graph.csr, group) for group in question.groups]
        frontier, roots = strategy(question, np.array([reach.distance for reach in reaches]))
        for root in roots[: ROOTS_PER_TREE * top]:
            _offer(question, reaches, root)
            if len(question.trees) == top:
                return
        if not len(frontier) or len(roots) >= ROOTS_PER_TREE * top:
            return
        arcs = max(FIRST_ARCS, GROWTH * graph.meter.arcs_read, graph.degree[frontier[0]])
        graph.expand(frontier[: int(arcs)], max_arcs=int(arcs))


def _offer(question: Question, reaches: list[Reach], root: int) -> None:
    edges = (pair for reach in reaches for pair in pairwise(reach.path(root)))
    question.offer(tree_of_edges(question.graph.csr, edges, question.groups))


def _nearest_first(question: Question, distances: Floats) -> tuple[Ids, Ids]:
    """One Dijkstra search a terminal, all at the same radius. A root is ready once each has settled it."""
    nearest, farthest = np.where(question.graph.expanded, np.inf, distances.min(axis=0)), distances.max(axis=0)
    settled = farthest <= nearest.min() + question.graph.least_weight
    return _in_order(nearest), _in_order(np.where(settled, farthest, np.inf))


def _most_active_first(question: Question, distances: Floats) -> tuple[Ids, Ids]:
    """A node shares its activation among its neighbours, the nearer the more. A root is ready once all reach it."""
    graph, known = question.graph, question.graph.csr
    tails, pull = known.tails(), 1 / np.maximum(known.weight, 1e-9)
    share = ATTENUATION * pull / np.bincount(tails, pull, minlength=known.size)[tails]
    fading = known._replace(weight=np.where(graph.expanded[tails], -np.log(share), np.inf))
    logarithms = [-dijkstra(fading, group).distance - np.log(len(group)) for group in question.groups]
    faintness = np.where(graph.expanded, np.inf, -np.logaddexp.reduce(logarithms))
    return _in_order(faintness), _in_order(distances.sum(axis=0))


def _in_order(keys: Floats) -> Ids:
    return np.argsort(keys, kind="stable")[: np.count_nonzero(keys < np.inf)]
