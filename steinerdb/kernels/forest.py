"""Shortest-path forests for the index: growing one, and mending it after the graph has changed."""

from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Small
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.dijkstra import extended
from steinerdb.kernels.heap import new_heap, pop, push
from steinerdb.sums import checked_sum

NO_PARENT = -1


class Forest(NamedTuple):
    """Each node's shortest path to its nearest seed. A seed is its own parent and landmark."""

    parent: Small
    landmark: Small
    distance: Floats
    order: Ids  # parents before their children


def grow_forest(graph: Csr, seeds: Ids) -> Forest:
    """Every component needs a seed.

    Of equal paths, the one through higher degrees is kept, and then that from the lower parent.
    """
    parent, landmark = np.full(graph.size, NO_PARENT, np.int32), np.empty(graph.size, np.int32)
    distance = np.full(graph.size, np.inf)
    parent[seeds], landmark[seeds], distance[seeds] = seeds, seeds, 0
    order = _settle(*graph, parent, landmark, distance)
    _check(distance)
    return Forest(parent, landmark, distance, order)


def mend_forest(graph: Csr, seeds: Ids, before: Small) -> Small:
    """Parents that give the distances of `grow_forest`. Those of `before` stay wherever they are still as good.

    `before` may be of any earlier graph, in this one's numbers. Each node gets the length that its old path has now,
    if that still exists. Dijkstra's algorithm then starts from the arcs that shorten one, and goes no further than
    the change does. Cost: one pass over the arcs, and a heap of the affected nodes alone.
    """
    parent = np.where(before == np.arange(graph.size), NO_PARENT, before).astype(np.int32)
    parent[seeds] = seeds
    distance = forest_of(graph, parent).distance
    _shorten(*graph, before, parent, distance)
    _check(distance)
    return parent


def forest_of(graph: Csr, parent: Small) -> Forest:
    """A node whose parents lead to no root has no landmark. It is infinitely far, also if its path lacks an edge."""
    order = top_down(parent)
    return Forest(parent, *_measure(*graph, parent, order), order)


def top_down(parent: Small) -> Ids:
    """The nodes whose parents lead to a root, each after its parent."""
    return _top_down(parent)


def subtree_sizes(forest: Forest) -> Ids:
    return _sizes(forest.parent, forest.order)


def _check(distance: Floats) -> None:
    if (farthest := float(distance.max())) == np.inf:
        raise ValueError("A component has no seed.")
    checked_sum(2 * farthest)  # an estimate adds two of them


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
def _top_down(parent: Small) -> Ids:
    order, climbed = np.empty(len(parent), np.int64), np.empty(len(parent), np.int64)
    is_seen, is_placed = np.zeros(len(parent), np.bool_), np.zeros(len(parent), np.bool_)
    count = 0
    for first in range(len(parent)):
        v, height = first, 0
        while v != NO_PARENT and not is_seen[v]:
            is_seen[v], climbed[height] = True, v
            v, height = parent[v], height + 1
        if v != NO_PARENT and (is_placed[v] or parent[v] == v):
            for at in range(height - 1, -1, -1):
                is_placed[climbed[at]], order[count] = True, climbed[at]
                count += 1
    return order[:count]


@kernel
def _measure(start: Ids, head: Ids, weight: Floats, parent: Small, order: Ids) -> tuple[Small, Floats]:
    step = np.full(len(parent), np.inf)
    for v in range(len(parent)):
        for arc in range(start[v], start[v + 1]):
            if head[arc] == parent[v]:
                step[v] = weight[arc]
    landmark, distance = np.full(len(parent), NO_PARENT, np.int32), np.full(len(parent), np.inf)
    for v in order:
        landmark[v] = v if parent[v] == v else landmark[parent[v]]
        if parent[v] == v:
            distance[v] = 0.0
        elif distance[parent[v]] < np.inf:
            distance[v] = extended(distance[parent[v]], step[v])
    return landmark, distance


@inner_kernel
def _is_preferred(start: Ids, rival: int, holder: int, earlier: int) -> bool:
    """Among parents that give the same distance: the earlier one, or else that of the higher degree."""
    if earlier == rival:
        return True
    return earlier != holder and bool(start[rival + 1] - start[rival] > start[holder + 1] - start[holder])


@kernel
def _shorten(start: Ids, head: Ids, weight: Floats, before: Small, parent: Small, distance: Floats) -> None:
    keys, items, size = new_heap(len(head) + len(parent))
    for v in range(len(parent)):
        if distance[v] < np.inf:
            for arc in range(start[v], start[v + 1]):
                if extended(distance[v], weight[arc]) < distance[head[arc]]:
                    size = push(keys, items, size, distance[v], v)
                    break
    while size:
        reached, v = keys[0], items[0]
        size = pop(keys, items, size)
        if reached > distance[v]:
            continue
        for arc in range(start[v], start[v + 1]):
            u, further = head[arc], extended(reached, weight[arc])
            if further < distance[u]:
                distance[u], parent[u] = further, v
                size = push(keys, items, size, further, u)
            elif reached < further == distance[u] and _is_preferred(start, v, parent[u], before[u]):
                parent[u] = v  # never over an arc that adds nothing, which could close a circle


@kernel
def _sizes(parent: Small, order: Ids) -> Ids:
    size = np.ones(len(parent), np.int64)
    for v in order[::-1]:
        if parent[v] != v:
            size[parent[v]] += size[v]
    return size
