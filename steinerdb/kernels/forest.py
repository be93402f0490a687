"""Shortest-path forests for the index, and the runs in which their paths are stored."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from steinerdb.arrays import Csr, Floats, Ids, Mask, Small
from steinerdb.kernels import kernel
from steinerdb.kernels.dijkstra import extended
from steinerdb.kernels.heap import new_heap, pop, push
from steinerdb.sums import checked_sum

STRIDE = 8
TOP_LEVEL = 3


class Forest(NamedTuple):
    """Each node's shortest path to its nearest seed. A seed is its own parent and landmark."""

    parent: Small
    landmark: Small
    distance: Floats
    order: Ids  # parents before their children


def grow_forest(graph: Csr, seeds: Ids) -> Forest:
    """Every component needs a seed.

    Of equal paths, the one through higher degrees is kept, and then that from the lower parent. If the heap's order
    decided, any change would redraw ties all over the graph, and a refresh would have to write them.
    """
    parent, landmark = np.full(graph.size, -1, np.int32), np.empty(graph.size, np.int32)
    distance = np.full(graph.size, np.inf)
    parent[seeds], landmark[seeds], distance[seeds] = seeds, seeds, 0
    order = _settle(*graph, parent, landmark, distance)
    if len(order) < graph.size:
        raise ValueError("A component has no seed.")
    checked_sum(2 * float(distance.max()))  # an estimate adds two of them
    return Forest(parent, landmark, distance, order)


def run_lengths(forest: Forest, is_kept: Mask) -> NDArray[np.int16]:
    """How many ancestors each node stores. A run ends at the landmark or at a kept node, which holds the next.

    It passes fewer than 2 * STRIDE ** TOP_LEVEL kept nodes. That of a node which is not kept ends at the first.
    """
    return _runs(forest.parent, forest.order, is_kept)


def subtree_sizes(forest: Forest) -> Ids:
    return _sizes(forest.parent, forest.order)


def stored_paths(parents: Small, runs: NDArray[np.int16], nodes: Ids) -> Ids:
    """The runs of `nodes`, node by node and round by round. `runs` has a row for each of them."""
    path = np.empty(runs.sum(dtype=np.int64), np.int64)
    _fill_paths(parents, np.ascontiguousarray(runs), nodes, path)
    return path


@kernel
def _settle(start: Ids, head: Ids, weight: Floats, parent: Small, landmark: Small, distance: Floats) -> Ids:
    keys, items, size = new_heap(len(head) + len(parent))
    order, settled = np.empty(len(parent), np.int64), np.zeros(len(parent), np.bool_)
    degrees = np.zeros(len(parent), np.int64)  # summed over the node's ancestors
    for v in range(len(parent)):
        if parent[v] == v:
            size = push(keys, items, size, distance[v], v)
    count = 0
    while size:
        v = items[0]
        size = pop(keys, items, size)
        if settled[v]:
            continue
        settled[v], order[count] = True, v
        count += 1
        through = degrees[v] + start[v + 1] - start[v]
        for arc in range(start[v], start[v + 1]):
            u, further = head[arc], extended(distance[v], weight[arc])
            if further < distance[u]:
                size = push(keys, items, size, further, u)
            elif further > distance[u] or settled[u] or parent[u] == u or (through, parent[u]) <= (degrees[u], v):
                continue
            distance[u], parent[u], landmark[u], degrees[u] = further, v, landmark[v], through
    return order[:count]


@kernel
def _runs(parent: Small, order: Ids, is_kept: Mask) -> NDArray[np.int16]:
    """Depths and heights count kept nodes, which have level 1 or more. Landmarks have the top level.

    A kept node has level L + 1 if STRIDE**L divides its depth and is at most its height: at most 1 in STRIDE**L.
    A run reaches up to the next ancestor of a higher level, or of the top level.
    """
    depth, height = np.zeros(len(order), np.int32), np.zeros(len(order), np.int32)
    for v in order:
        depth[v] = depth[parent[v]] + (parent[v] != v and is_kept[v])
    for v in order[::-1]:
        if parent[v] != v:
            height[parent[v]] = max(height[parent[v]], height[v] + is_kept[v])
    run = np.empty(len(order), np.int16)
    below = np.zeros((len(order), TOP_LEVEL + 1), np.int16)  # hops up to the next ancestor of level 1, 2, ...
    level = np.zeros(len(order), np.int8)
    for v in order:
        span = 1
        while is_kept[v] and level[v] <= TOP_LEVEL and depth[v] % span == 0 and (span == 1 or height[v] >= span):
            level[v] += 1
            span *= STRIDE
        if parent[v] == v:
            level[v] = TOP_LEVEL + 1
        else:
            for i in range(TOP_LEVEL + 1):
                below[v, i] = 1 if level[parent[v]] > i else below[parent[v], i] + 1
        run[v] = below[v, min(level[v], TOP_LEVEL)]
    return run


@kernel
def _sizes(parent: Small, order: Ids) -> Ids:
    size = np.ones(len(parent), np.int64)
    for v in order[::-1]:
        if parent[v] != v:
            size[parent[v]] += size[v]
    return size


@kernel
def _fill_paths(parents: Small, runs: NDArray[np.int16], nodes: Ids, path: Ids) -> None:
    at = 0
    for row in range(len(nodes)):
        for number in range(len(parents)):
            v = nodes[row]
            for _ in range(runs[row, number]):
                v = path[at] = parents[number, v]
                at += 1
