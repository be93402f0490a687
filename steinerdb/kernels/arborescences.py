"""Growing and pruning directed forests.

A forest is an array with each node's parent, or `ROOT`, or `OUT`. A node costs the arc from its parent, or its
`rooting` as a root, or its prize if it is out.
"""

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Mask
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.digraphs import arc_weight
from steinerdb.kernels.heap import new_heap, pop, push

ROOT, OUT = -1, -2


def grown(graph: Digraph, rooting: Floats, wanted: Mask, forest: Ids, limit: float) -> tuple[Ids, int]:
    """Joins the nearest wanted node, again and again, by paths up to `limit`. Also returns the arcs looked at.

    Paper: Takahashi and Matsuyama, 1980. On arcs, it may cost as many times the optimum as there are wanted nodes.
    """
    forest = forest.copy()
    return forest, _grow(*graph, rooting, wanted, forest, float(limit))


def node_costs(inward: Digraph, rooting: Floats, prizes: Floats, forest: Ids) -> Floats:
    return _node_costs(*inward, rooting, prizes, forest)


@kernel
def preorder(forest: Ids) -> tuple[Ids, Ids]:
    """Its nodes, each followed by its descendants, and for each place the first one after those."""
    nodes = len(forest)
    child, sibling = np.empty(nodes + 1, np.int64), np.empty(nodes, np.int64)  # child[ROOT] is the first root
    for v in range(nodes + 1):
        child[v] = -1
    count = 0
    for v in range(nodes - 1, -1, -1):
        if forest[v] != OUT:
            sibling[v], child[forest[v]] = child[forest[v]], v
            count += 1
    order, end, place = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(nodes, np.int64)
    v = child[ROOT]
    for i in range(count):
        order[i], place[v] = v, i
        following = child[v]
        while following < 0 and v != ROOT:
            end[place[v]] = i + 1
            following, v = sibling[v], forest[v]
        v = following
    return order, end


@inner_kernel
def node_cost(in_start: Ids, tail: Ids, weight: Floats, rooting: Floats, prizes: Floats, v: int, parent: int) -> float:
    if parent >= 0:
        return arc_weight(in_start, tail, weight, v, parent)
    return float(rooting[v] if parent == ROOT else prizes[v])


@kernel
def _node_costs(in_start: Ids, tail: Ids, weight: Floats, rooting: Floats, prizes: Floats, forest: Ids) -> Floats:
    costs = np.empty(len(forest), np.float64)
    for v in range(len(forest)):
        costs[v] = node_cost(in_start, tail, weight, rooting, prizes, v, forest[v])
    return costs


@kernel
def _grow(start: Ids, head: Ids, weight: Floats, rooting: Floats, wanted: Mask, forest: Ids, limit: float) -> int:
    nodes = len(forest)
    keys, items, size = new_heap(2 * (len(head) + nodes))
    distance, via = np.empty(nodes, np.float64), np.empty(nodes, np.int64)
    lacking = work = 0
    for v in range(nodes):
        distance[v], via[v] = rooting[v] if forest[v] == OUT else 0.0, ROOT
        lacking += wanted[v] and forest[v] == OUT
    while lacking:
        if work == 0 or size > 2 * len(head) + nodes:  # at first, and to drop stale entries so that pushes fit
            size -= size
            for v in range(nodes):
                if distance[v] <= limit and distance[v] < np.inf:
                    size = push(keys, items, size, distance[v], v)
        if not size:
            break
        reached, v = keys[0], items[0]
        size = pop(keys, items, size)
        work += 1
        if reached > distance[v]:
            continue
        if wanted[v] and forest[v] == OUT:
            while v != ROOT and forest[v] == OUT:
                forest[v], distance[v] = via[v], 0.0
                lacking -= wanted[v]
                size = push(keys, items, size, distance[v], v)
                v = via[v]
            continue
        work += start[v + 1] - start[v]
        for arc in range(start[v], start[v + 1]):
            u, further = head[arc], reached + weight[arc]
            if further < distance[u] and further <= limit:
                distance[u], via[u] = further, v
                size = push(keys, items, size, further, u)
    return work


@kernel
def pruned(forest: Ids, order: Ids, end: Ids, costs: Floats, rooting: Floats, prizes: Floats, several: bool) -> Ids:
    """The cheapest tree within it or, if there may be `several`, forest. Of equal ones, that with the fewest arcs.

    `order` and `end` are its preorder.
    Paper: Johnson, Minkoff and Phillips, "The Prize Collecting Steiner Tree Problem", 2000: strong pruning.
    Cost: O(n). It never subtracts, so a huge prize does not blur a small one.
    """
    nodes, count = len(forest), len(order)
    # What a node's subtree costs at least: with the node, without it, and with no arc into it.
    within, without, apart = np.empty(nodes, np.float64), np.empty(nodes, np.float64), np.empty(nodes, np.float64)
    kept, before, after = np.empty(nodes, np.int64), np.empty(count + 1, np.float64), np.empty(count + 1, np.float64)
    for v in range(nodes):
        within[v], without[v], kept[v] = 0.0, prizes[v], OUT
    before[0] = after[count] = 0.0  # the prizes before each place, and from it on
    for i in range(count):
        before[i + 1] = before[i] + prizes[order[i]]

    top, least, splits = order[0], np.inf, False
    for i in range(count - 1, -1, -1):
        v = order[i]
        after[i] = after[i + 1] + prizes[v]
        apart[v] = min(without[v], within[v] + rooting[v]) if several else without[v]
        splits |= apart[v] < without[v]
        if forest[v] != ROOT:
            within[forest[v]] += min(within[v] + costs[v], apart[v])
            without[forest[v]] += apart[v]
        alone = before[i] + within[v] + after[end[i]] + rooting[v]
        if alone < least:
            top, least = v, alone

    for v in order:
        if forest[v] != ROOT and kept[forest[v]] != OUT and within[v] + costs[v] < apart[v]:
            kept[v] = forest[v]
        elif apart[v] < without[v] if splits else v == top:
            kept[v] = ROOT
    return kept
