"""The next best trees."""

import heapq
import math
from functools import reduce
from itertools import count

import numpy as np

from steinerdb.arrays import ROUNDING, Csr, Ids
from steinerdb.kernels.dual_ascent import dual_ascent
from steinerdb.kernels.graphs import csr, edges
from steinerdb.solver.instance import relevant_part
from steinerdb.solver.solve import ascent_work, solve
from steinerdb.steiner.loose_paths import PathFinder, loose_paths, replaced
from steinerdb.steiner.question import Question
from steinerdb.steiner.trees import Pair, Subtree, tree_of_nodes

SLACKS = (0.1, 0.3, 1.0, math.inf)  # how much dearer a tree may get, as a share of the best one's cost


def offer_exchanges(question: Question, find: PathFinder) -> None:
    """Replace each loose path of each tree on the list by the best path that avoids it, and so on.

    This is section VI of the STAR paper. Its relaxation of the paths' weights grows until the list is full.
    """
    for slack in SLACKS:
        done: list[Subtree] = []
        while tree := next((tree for tree in question.trees if tree not in done), None):
            done.append(tree)
            for weight, path in loose_paths(question, tree):
                # The last term admits ties, and on unit weights one more hop.
                dearest = question.trees[0].cost * (1 + slack) + 1.5 * question.graph.least_weight
                room = min(question.cutoff, math.inf if slack == math.inf else dearest) - tree.cost
                if weight + room > 0:
                    question.offer(replaced(question, tree, path, weight + room, find, apart=True))
        if len(question.trees) == question.options.top:
            return


def offer_cheapest_known(question: Question, effort: float) -> None:
    """The cheapest trees in what has been read, in order, while `effort` lasts.

    Any other tree lacks an edge of the best one. So the search splits on the first such edge (Lawler, 1972),
    and solves again without it.
    """
    graph, groups, origin = _contenders(question)
    tails, heads, weights = edges(graph)
    place = {pair: i for i, pair in enumerate(zip(tails.tolist(), heads.tolist(), strict=True))}
    tick = count()
    queue: list[tuple[float, int, list[int], frozenset[Pair]]] = [(0.0, next(tick), [], frozenset())]
    while queue and effort > 0:
        bound, _, barred, required = heapq.heappop(queue)
        if bound >= question.cutoff:
            return
        question.graph.meter.require()
        rest = csr(graph.size, *(np.delete(column, barred) for column in (tails, heads, weights)))
        found = solve(rest, groups, question.graph.meter, effort)
        effort -= 2 * ascent_work(graph)
        if found:
            tree = tree_of_nodes(rest, found.nodes, groups)
            question.offer(tree.renumbered(origin))
            for edge in sorted(tree.weights.keys() - required):
                heapq.heappush(queue, (tree.cost, next(tick), [*barred, place[edge]], required))
                required |= {edge}


def _contenders(question: Question) -> tuple[Csr, list[Ids], Ids]:
    """The part of what has been read that a tree below the cutoff can use."""
    known, groups = question.graph.csr, question.groups
    if len(alone := reduce(np.intersect1d, groups)):  # each is a tree by itself, and so part of no other
        tails, heads, weights = edges(known)
        kept = ~(np.isin(tails, alone) | np.isin(heads, alone))
        known = csr(known.size, tails[kept], heads[kept], weights[kept])
        groups = [np.setdiff1d(group, alone) for group in groups]
    graph, groups, origin = relevant_part(known, groups)
    if all(len(group) == 1 for group in groups) and question.cutoff < math.inf:
        terminals = np.unique(np.concatenate(groups))
        kept = dual_ascent(graph, terminals, terminals[0]).through < question.cutoff * (1 - ROUNDING)
        cut = csr(graph.size, graph.tails()[kept], graph.head[kept], graph.weight[kept])
        graph, groups, inner = relevant_part(cut, groups)
        origin = origin[inner]
    return graph, groups, origin
