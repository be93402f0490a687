"""The cheapest directed forest, from the cheapest tree for every subset of the prized nodes at every node.

Paper: Dreyfus and Wagner, "The Steiner Problem in Graphs", 1971, on arcs. It is pruned by a lower bound for the
rest of the forest, which leaves most rows empty. `subsets` has the undirected form.
Cost: O(3^k n + 2^k m log n) time and O(2^k n) memory, for k prized nodes.
"""

from collections.abc import Callable

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Mask, Small
from steinerdb.kernels import kernel
from steinerdb.kernels.arborescences import OUT, ROOT
from steinerdb.kernels.heap import new_heap, pop, push

WORK_BETWEEN_CHECKS = 300_000  # arcs, which is under a hundredth of a second
CELLS_PER_ARC = 32  # that a loop along a row handles in the time that a search takes for one arc


def cheapest_forest(
    inward: Digraph,
    rooting: Floats,
    prizes: Floats,
    room: Floats,
    shares: Floats,
    several: bool,
    goes_on: Callable[[int], bool],
) -> Ids | None:
    """Among those that have a prized node. `goes_on` is told of the work in arcs, and None comes if it says no.

    A subtree at v may cost room[v], plus shares[i, v] for each prized node i in it. None if no forest keeps to that.
    """
    may_root = rooting < np.inf
    is_only_root = may_root & (may_root.sum() == 1)  # every forest has that node, so it needs no subsets
    prized, shares = np.flatnonzero((prizes > 0) & ~is_only_root), shares[~is_only_root[prizes > 0]]
    is_certain = is_only_root | (prizes == np.inf)
    worth = np.zeros(1)  # of each subset
    for prize in prizes[prized]:
        worth = np.concatenate([worth, worth + prize])
    subsets = len(worth)
    cost, onward = np.empty((subsets, inward.size)), np.empty((subsets, inward.size), np.int32)
    rooted, is_live, done = np.full(subsets, np.inf), np.zeros(subsets, np.bool_), 1
    while done < subsets:
        done, work = _fill(
            *inward, rooting, prized, is_certain, worth, room, shares, several, cost, onward, rooted, is_live, done
        )
        if not goes_on(work) and done < subsets:
            return None
    best = int(np.argmin(rooted + worth[::-1]))
    if rooted[best] + worth[~best] == np.inf:
        return None
    return _traced(cost, onward, is_live, _trees(cost, is_live, rooting, rooted, best))


def _split(values: Floats, subset: int) -> list[int]:
    """The two parts of `subset` whose values have the least sum."""
    parts = np.arange(1, subset)
    parts = parts[parts & subset == parts]
    part = int(parts[(values[parts] + values[subset ^ parts]).argmin()])
    return [part, subset ^ part]


def _trees(cost: Floats, is_live: Mask, rooting: Floats, rooted: Floats, subset: int) -> list[tuple[int, int]]:
    """The subset and the root of each."""
    if is_live[subset] and (as_one := cost[subset] + rooting).min() == rooted[subset]:
        return [(subset, int(as_one.argmin()))]
    return [tree for part in _split(rooted, subset) for tree in _trees(cost, is_live, rooting, rooted, part)]


def _traced(cost: Floats, onward: Small, is_live: Mask, trees: list[tuple[int, int]]) -> Ids:
    """Where subtrees overlap, a node keeps its first parent."""
    forest = np.full(cost.shape[1], OUT)
    pending = [(subset, root, ROOT) for subset, root in trees]
    while pending:
        subset, v, parent = pending.pop()
        if forest[v] == OUT:
            forest[v] = parent
        if onward[subset, v] >= 0:
            pending.append((subset, int(onward[subset, v]), v))
        elif subset & (subset - 1):
            pending += [(part, v, parent) for part in _split(np.where(is_live, cost[:, v], np.inf), subset)]
    return forest


@kernel
def _fill(
    in_start: Ids,
    tail: Ids,
    weight: Floats,
    rooting: Floats,
    prized: Ids,
    is_certain: Mask,
    worth: Floats,
    room: Floats,
    shares: Floats,
    several: bool,
    cost: Floats,
    onwards: Small,
    rooted: Floats,
    is_live: Mask,
    first: int,
) -> tuple[int, int]:
    """Some rows. Only a live one has a finite cost, and need be written. Returns the next row, and the work."""
    nodes, cells, arcs = len(room), 0, 0
    keys, items, size = new_heap(len(tail) + nodes)
    row, most = np.empty(nodes, np.float64), np.empty(nodes, np.float64)
    bits = np.zeros(nodes, np.int64)
    for bit in range(len(prized)):
        bits[prized[bit]] = 1 << bit
    subset = first
    while subset < len(worth) and arcs + cells // CELLS_PER_ARC < WORK_BETWEEN_CHECKS:
        for v in range(nodes):
            row[v], most[v] = np.inf, room[v]
        for bit in range(len(prized)):
            if subset >> bit & 1:
                for v in range(nodes):
                    most[v] += shares[bit, v]
                cells += nodes
                if subset == 1 << bit:
                    row[prized[bit]] = 0.0
        rest = subset & (subset - 1)  # each split once: the lowest bit stays on one side
        part = rest
        while part:
            if several:
                rooted[subset] = min(rooted[subset], rooted[part] + rooted[subset ^ part])
            if is_live[part] and is_live[subset ^ part]:
                one, other = cost[part], cost[subset ^ part]
                for v in range(nodes):
                    row[v] = min(row[v], one[v] + other[v])
                cells += nodes
            part, cells = (part - 1) & rest, cells + 2

        for v in range(nodes):
            if row[v] <= most[v]:
                size = push(keys, items, size, row[v], v)
            else:
                row[v] = np.inf
        is_live[subset], onward, cells = size > 0, onwards[subset], cells + 4 * nodes
        for i in range(size):
            onward[items[i]] = -1
        ceiling = worth[subset]  # a dearer branch is better left out, or hung from a node that every forest has
        while size:
            reached, v = keys[0], items[0]
            size = pop(keys, items, size)
            if reached == row[v]:
                rooted[subset] = min(rooted[subset], reached + rooting[v])
                if is_certain[v] and not subset & bits[v]:
                    ceiling = min(ceiling, reached)
                if reached <= ceiling:
                    arcs += 1 + in_start[v + 1] - in_start[v]
                    for arc in range(in_start[v], in_start[v + 1]):
                        u, further = tail[arc], reached + weight[arc]
                        if further < row[u] and further <= most[u]:
                            row[u], onward[u] = further, v
                            size = push(keys, items, size, further, u)
        for v in range(nodes if is_live[subset] else 0):
            cost[subset, v] = row[v]
        subset += 1
    return subset, arcs + cells // CELLS_PER_ARC
