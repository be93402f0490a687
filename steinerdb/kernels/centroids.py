"""Pivot labels: each node's ancestors in the balanced, distance-preserving form of some forests.

Paper: Qiao, Qin, Cheng, Yu and Tian, "Top-K Nearest Keyword Search on Large Graphs", VLDB 2013, sections 6 and 7.
A tree's median is a pivot of all its nodes, and so on in each piece that remains without it. So the path between
two nodes of a tree holds a pivot of both, and a node has at most log2 n + 1 pivots in a forest.
"""

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Labels, Small
from steinerdb.kernels import kernel


def no_labels(size: int) -> Labels:
    return Labels(np.zeros(size + 1, np.int64), np.empty(0, np.int32), np.empty(0))


def with_pivots_of(forest: Csr, labels: Labels) -> tuple[Labels, int]:
    """The paper's global storage: a pivot of several forests is kept once, at its least distance.

    Also returns how many entries the forest has on its own.
    """
    shape = forest.size, forest.size.bit_length()
    pivots, distances, depths = np.empty(shape, np.int32), np.empty(shape), np.zeros(forest.size, np.int64)
    _decompose(*forest, pivots, distances, depths)
    return Labels(*_merged(*labels, pivots, distances, depths)), int(depths.sum())


@kernel
def _decompose(start: Ids, head: Ids, weight: Floats, pivots: Small, distances: Floats, depths: Ids) -> None:
    nodes = len(depths)
    order, parent, size = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    removed = np.zeros(nodes, np.bool_)
    for first in range(nodes):
        while not removed[first]:
            root = first
            for measuring in (False, True):  # one walk of the piece finds its median, and one more starts there
                order[0], parent[root], count, at = root, root, 1, 0
                distances[root, depths[root]] = 0.0
                while at < count:
                    v = order[at]
                    size[v], at = 1, at + 1
                    for arc in range(start[v], start[v + 1]):
                        u = head[arc]
                        if u != parent[v] and not removed[u]:
                            order[count], parent[u], count = u, v, count + 1
                            distances[u, depths[u]] = distances[v, depths[v]] + weight[arc]
                if not measuring:
                    for at in range(count - 1, -1, -1):
                        root = order[at]
                        if 2 * size[root] > count:
                            break
                        size[parent[root]] += size[root]
            for v in order[:count]:
                pivots[v, depths[v]] = root
                depths[v] += 1
            removed[root] = True


@kernel
def _merged(
    start: Ids, pivot: Ids | Small, distance: Floats, pivots: Small, distances: Floats, depths: Ids
) -> tuple[Ids, Small, Floats]:
    room = len(pivot) + depths.sum()
    new_start, new_pivot, new_distance = np.zeros_like(start), np.empty(room, np.int32), np.empty(room, np.float64)
    place = np.zeros(len(depths), np.int64)  # of the pivot's entry, plus 1
    count = 0
    for v in range(len(depths)):
        for at in range(start[v], start[v + 1]):
            new_pivot[count], new_distance[count] = pivot[at], distance[at]
            count += 1
            place[pivot[at]] = count
        for level in range(depths[v]):
            at = place[pivots[v, level]] - 1
            if at >= new_start[v]:
                new_distance[at] = min(new_distance[at], distances[v, level])
            else:
                new_pivot[count], new_distance[count] = pivots[v, level], distances[v, level]
                count += 1
        new_start[v + 1] = count
    return new_start, new_pivot[:count], new_distance[:count]
