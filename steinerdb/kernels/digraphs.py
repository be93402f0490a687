"""Searching and cutting a `Digraph`."""

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Mask
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.heap import new_heap, pop, push


def distances(graph: Digraph, initial: Floats, limit: float) -> Floats:
    """Dijkstra's, where a path may begin at any node for its `initial` cost. Those above `limit` are inf."""
    return _distances(*graph, initial, float(limit))


def restricted(graph: Digraph, keep: Mask) -> Digraph:
    """The arcs of finite weight among the kept nodes, which are renumbered in order."""
    return Digraph(*_restricted(*graph, keep))


def passable(graph: Digraph, inward: Digraph, protected: Mask, may_root: Mask) -> Mask:
    """The nodes that remain when unprotected dead ends are removed, again and again.

    A path can pass through any other node, or a tree can branch from it as a root. `inward` is the transposed graph.
    """
    return _passable(graph.start, graph.head, inward.start, inward.head, protected, may_root)


@inner_kernel
def arc_weight(start: Ids, head: Ids, weight: Floats, row: int, wanted: int) -> float:
    """inf if there is no such arc. The heads of a row must ascend."""
    low, high = start[row], start[row + 1]
    while low < high:
        middle = (low + high) >> 1
        if head[middle] == wanted:
            return float(weight[middle])
        if head[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return np.inf


@kernel
def _distances(start: Ids, head: Ids, weight: Floats, initial: Floats, limit: float) -> Floats:
    keys, items, size = new_heap(len(head) + len(initial))
    distance = np.empty(len(initial), np.float64)
    for v in range(len(initial)):
        distance[v] = np.inf
        if initial[v] <= limit:
            distance[v] = initial[v]
            size = push(keys, items, size, initial[v], v)
    while size:
        reached, v = keys[0], items[0]
        size = pop(keys, items, size)
        if reached == distance[v]:
            for arc in range(start[v], start[v + 1]):
                u, further = head[arc], reached + weight[arc]
                if further < distance[u] and further <= limit:
                    distance[u] = further
                    size = push(keys, items, size, further, u)
    return distance


@kernel
def _restricted(start: Ids, head: Ids, weight: Floats, keep: Mask) -> tuple[Ids, Ids, Floats]:
    number, nodes = np.empty(len(keep), np.int64), 0
    for v in range(len(keep)):
        number[v] = nodes
        nodes += keep[v]
    new_start = np.empty(nodes + 1, np.int64)
    new_head, new_weight = np.empty(len(head), np.int64), np.empty(len(head), np.float64)
    kept = 0
    for v in range(len(keep)):
        if keep[v]:
            new_start[number[v]] = kept
            for arc in range(start[v], start[v + 1]):
                if weight[arc] < np.inf and keep[head[arc]]:
                    new_head[kept], new_weight[kept] = number[head[arc]], weight[arc]
                    kept += 1
    new_start[nodes] = kept
    return new_start, new_head[:kept], new_weight[:kept]


@kernel
def _passable(start: Ids, head: Ids, in_start: Ids, tail: Ids, protected: Mask, may_root: Mask) -> Mask:
    nodes = len(protected)
    alive, pending = np.empty(nodes, np.bool_), np.empty(nodes + 2 * len(head), np.int64)
    exits, entries = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    balance = np.empty(nodes, np.int64)  # its successors less its predecessors: 0 if one node is both
    for v in range(nodes):
        alive[v], pending[v], balance[v] = True, v, 0
        exits[v], entries[v] = start[v + 1] - start[v], in_start[v + 1] - in_start[v]
        for arc in range(start[v], start[v + 1]):
            balance[v] += head[arc]
        for arc in range(in_start[v], in_start[v + 1]):
            balance[v] -= tail[arc]
    top = nodes
    while top:
        top -= 1
        v = pending[top]
        if protected[v] or not alive[v]:
            continue
        turns_back = exits[v] == 1 and entries[v] == 1 and balance[v] == 0
        is_unreached = entries[v] == 0 and (exits[v] == 1 or not may_root[v])
        if exits[v] == 0 or turns_back or is_unreached:
            alive[v] = False
            for arc in range(start[v], start[v + 1]):
                entries[head[arc]] -= 1
                balance[head[arc]] += v
                pending[top] = head[arc]
                top += 1
            for arc in range(in_start[v], in_start[v + 1]):
                exits[tail[arc]] -= 1
                balance[tail[arc]] -= v
                pending[top] = tail[arc]
                top += 1
    return alive
