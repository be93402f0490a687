"""The cheapest trees in what has been read, in order.

Paper: Lawler, "A Procedure for Computing the K Best Solutions to Discrete Optimization Problems", 1972.
Any other tree lacks an edge of the best one. The search splits on the first such edge, and solves each part.
"""

import heapq
import math
from functools import reduce
from itertools import count

import numpy as np

from steinerdb.arrays import ROUNDING, Csr, Ids, as_ids, mask_of
from steinerdb.kernels.dual_ascent import dual_ascent
from steinerdb.kernels.graphs import core, csr, edges
from steinerdb.meter import Meter
from steinerdb.solver.instance import relevant_part
from steinerdb.solver.solve import ascent_work, solve
from steinerdb.steiner.question import Question
from steinerdb.steiner.trees import Subtree, tree_of_edges, tree_of_nodes


def offer_cheapest_known(question: Question, effort: float) -> None:
    """Exact if `effort` lasts."""
    graph, groups, origin = _contenders(question)
    tails, heads, weights = edges(graph)
    place = {pair: i for i, pair in enumerate(zip(tails.tolist(), heads.tolist(), strict=True))}
    tick = count()
    queue: list[tuple[float, int, list[int], list[int]]] = [(0.0, next(tick), [], [])]
    while queue and effort > 0:
        bound, _, barred, required = heapq.heappop(queue)
        if bound >= question.cutoff:
            return
        question.graph.meter.require()
        tree = _cheapest(graph, groups, barred, required, question.graph.meter, effort)
        effort -= 2 * ascent_work(graph)
        if tree:
            # Without its required dead ends, if it has any.
            if trimmed := tree_of_edges(graph, tree.weights, groups):
                question.offer(trimmed.renumbered(origin))
            root = int(tails[required[0]]) if required else min(tree.nodes)
            its_edges = [place[min(step), max(step)] for step in list(tree.depth_first(root))[1:]]
            cost, further = math.fsum(weights[its_edges]), [edge for edge in its_edges if edge not in required]
            for i, edge in enumerate(further):
                heapq.heappush(queue, (cost, next(tick), [*barred, edge], required + further[:i]))


def _cheapest(
    graph: Csr, groups: list[Ids], barred: list[int], required: list[int], meter: Meter, effort: float
) -> Subtree | None:
    """The cheapest tree with none of the `barred` edges and all of the `required`, which are connected."""
    tails, heads, weights = edges(graph)
    ends = np.unique(as_ids([tails[required], heads[required]]))

    def priced(weight: float) -> Csr:
        weights[required] = weight
        return csr(graph.size, *(np.delete(column, barred) for column in (tails, heads, weights)))

    free = priced(0)
    if not core(free, mask_of(np.concatenate(groups), graph.size))[ends].all():  # a dead end for good
        return None
    found = solve(free, [*groups, ends[:1]] if required else groups, meter, effort)
    # Below zero, the required edges are the first that a spanning tree takes.
    return found and tree_of_nodes(priced(-1), np.concatenate([found.nodes, ends]), [*groups, *ends[:, None]])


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
