"""The cheapest trees in what has been read, in order.

Paper: Lawler, "A Procedure for Computing the K Best Solutions to Discrete Optimization Problems", 1972.
Any other tree lacks an edge of the best one. The search splits on the first such edge, and solves each part.
"""

import heapq
import math
from functools import reduce
from itertools import count

import numpy as np

from steinerdb.arrays import Csr, Ids, as_ids, mask_of
from steinerdb.kernels.dual_ascent import dual_ascent
from steinerdb.kernels.graphs import core, csr, edges
from steinerdb.ledger import Ledger
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.solver.branch_and_bound import ascent_work
from steinerdb.solver.instance import relevant_part
from steinerdb.solver.solve import solve
from steinerdb.solver.subtrees import Subtree, tree_of_edges, tree_of_nodes
from steinerdb.sums import Units, step_of, total


def offer_cheapest_known(search: TreeSearch, effort: float) -> None:
    """Exact if `effort` lasts."""
    graph, groups, origin = _contenders(search)
    tails, heads, weights = edges(graph)
    place = {pair: i for i, pair in enumerate(zip(tails.tolist(), heads.tolist(), strict=True))}
    tick = count()
    queue: list[tuple[float, int, list[int], list[int]]] = [(0.0, next(tick), [], [])]
    while queue and effort > 0:
        bound, _, barred, required = heapq.heappop(queue)
        if bound >= search.cutoff:
            return
        search.subgraph.ledger.require()
        tree = _cheapest(graph, groups, barred, required, search.subgraph.ledger, effort)
        effort -= 2 * ascent_work(graph)  # roughly a solve: one ascent that shrinks the graph, and one that stalls
        if tree:
            # Without its required dead ends, if it has any.
            if trimmed := tree_of_edges(graph, tree.weights, groups):
                search.offer(trimmed.renumbered(origin))
            root = int(tails[required[0]]) if required else min(tree.nodes)
            its_edges = [place[min(step), max(step)] for step in list(tree.depth_first(root))[1:]]
            cost, further = total(weights[its_edges]), [edge for edge in its_edges if edge not in required]
            for i, edge in enumerate(further):
                heapq.heappush(queue, (cost, next(tick), [*barred, edge], required + further[:i]))


def _cheapest(
    graph: Csr, groups: list[Ids], barred: list[int], required: list[int], ledger: Ledger, effort: float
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
    found = solve(free, [*groups, ends[:1]] if required else groups, ledger, effort)
    if found is None:
        return None
    # Below zero, the required edges are the first that a spanning tree takes.
    return tree_of_nodes(priced(-1), np.concatenate([found.nodes, ends]), [*groups, *ends[:, None]])


def _contenders(search: TreeSearch) -> tuple[Csr, list[Ids], Ids]:
    """The part of what has been read that a tree below the cutoff can use."""
    known, groups = search.subgraph.csr, search.groups
    if len(alone := reduce(np.intersect1d, groups)):  # each is a tree by itself, and so part of no other
        tails, heads, weights = edges(known)
        kept = ~(np.isin(tails, alone) | np.isin(heads, alone))
        known = csr(known.size, tails[kept], heads[kept], weights[kept])
        groups = [np.setdiff1d(group, alone) for group in groups]
    graph, groups, origin = relevant_part(known, groups)
    if all(len(group) == 1 for group in groups) and search.cutoff < math.inf:
        terminals = np.unique(np.concatenate(groups))
        units = Units.fitting([search.cutoff], step_of(graph.weight))
        counted = graph._replace(weight=units.count(graph.weight))
        ascent = dual_ascent(counted, terminals, terminals[0], search.subgraph.ledger.has_time)
        kept = ascent.through < search.cutoff / units.size
        cut = csr(graph.size, graph.tails()[kept], graph.head[kept], graph.weight[kept])
        graph, groups, inner = relevant_part(cut, groups)
        origin = origin[inner]
    return graph, groups, origin
