"""The cheapest directed forest, from the cheapest tree for every subset of the prized nodes at every node.

Paper: Dreyfus and Wagner, "The Steiner Problem in Graphs", 1971, on arcs. `subsets` has the undirected form, whose
pruning does not hold here.
Cost: O(3^k n + 2^k m log n) time and O(2^k n) memory, for k prized nodes.
"""

from collections.abc import Callable

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Small
from steinerdb.kernels import kernel
from steinerdb.kernels.arborescences import OUT, ROOT
from steinerdb.kernels.heap import new_heap, pop, push
from steinerdb.kernels.subsets import WORK_BETWEEN_CHECKS, subset_work


def cheapest_forest(
    inward: Digraph, rooting: Floats, prizes: Floats, room: Floats, several: bool, check: Callable[[], None]
) -> Ids | None:
    """Among those that have a prized node, and whose subtree at each node costs no more than its `room`."""
    prized = np.flatnonzero(prizes)
    worth = np.zeros(1)  # of each subset
    for prize in prizes[prized]:
        worth = np.concatenate([worth, worth + prize])
    subsets = len(worth)
    cost, onward = np.empty((subsets, inward.size)), np.empty((subsets, inward.size), np.int32)
    rooted = np.full(subsets, np.inf)
    step = max(1, int(subsets * WORK_BETWEEN_CHECKS / subset_work(inward, len(prized) + 1)))
    for first in range(1, subsets, step):
        check()
        _fill(*inward, rooting, prized, worth, room, several, cost, onward, rooted, first, min(first + step, subsets))
    best = int(np.argmin(rooted + worth[::-1]))
    if rooted[best] + worth[~best] == np.inf:
        return None
    return _traced(cost, onward, _trees(cost, rooting, rooted, best))


def _split(values: Floats, subset: int) -> list[int]:
    """The two parts of `subset` whose values have the least sum."""
    parts = np.arange(1, subset)
    parts = parts[parts & subset == parts]
    part = int(parts[(values[parts] + values[subset ^ parts]).argmin()])
    return [part, subset ^ part]


def _trees(cost: Floats, rooting: Floats, rooted: Floats, subset: int) -> list[tuple[int, int]]:
    """The subset and the root of each."""
    as_one = cost[subset] + rooting
    if as_one.min() == rooted[subset]:
        return [(subset, int(as_one.argmin()))]
    return [tree for part in _split(rooted, subset) for tree in _trees(cost, rooting, rooted, part)]


def _traced(cost: Floats, onward: Small, trees: list[tuple[int, int]]) -> Ids:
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
            pending += [(part, v, parent) for part in _split(cost[:, v], subset)]
    return forest


@kernel
def _fill(
    in_start: Ids,
    tail: Ids,
    weight: Floats,
    rooting: Floats,
    prized: Ids,
    worth: Floats,
    room: Floats,
    several: bool,
    cost: Floats,
    onwards: Small,
    rooted: Floats,
    first: int,
    last: int,
) -> None:
    nodes = len(room)
    keys, items, size = new_heap(len(tail) + nodes)
    for subset in range(first, last):
        row, onward = cost[subset], onwards[subset]
        for v in range(nodes):
            row[v], onward[v] = np.inf, -1
        for bit in range(len(prized)):
            if subset == 1 << bit:
                row[prized[bit]] = 0.0
        rest = subset & (subset - 1)  # each split once: the lowest bit stays on one side
        part = rest
        while part:
            if several:
                rooted[subset] = min(rooted[subset], rooted[part] + rooted[subset ^ part])
            one, other = cost[part], cost[subset ^ part]
            for v in range(nodes):
                row[v] = min(row[v], one[v] + other[v])
            part = (part - 1) & rest

        for v in range(nodes):
            if row[v] <= room[v]:
                size = push(keys, items, size, row[v], v)
            else:
                row[v] = np.inf
        while size:
            reached, v = keys[0], items[0]
            size = pop(keys, items, size)
            if reached == row[v]:
                rooted[subset] = min(rooted[subset], reached + rooting[v])
                if reached < worth[subset]:  # else no forest gains by having it as a branch
                    for arc in range(in_start[v], in_start[v + 1]):
                        u, further = tail[arc], reached + weight[arc]
                        if further < row[u] and further <= room[u]:
                            row[u], onward[u] = further, v
                            size = push(keys, items, size, further, u)
