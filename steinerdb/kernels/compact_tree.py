"""A keyword's compact tree in one forest, with its entry edge partition and its candidate lists.

Paper: Qiao and others, "Top-K Nearest Keyword Search on Large Graphs", VLDB 2013, section 5. The compact tree has the
carriers and the forks between them. Every path from a node to a carrier passes an end of that node's entry edge.
"""

from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Entries, Floats, Ids, Mask, Small
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.sums import difference


class Preorder(NamedTuple):
    """A forest whose nodes are numbered depth first. All but `place` are indexed by those numbers."""

    place: Small  # each node's number
    node: Small
    parent: Small  # a root is its own
    jump: Small  # an ancestor, chosen so that any other is O(log n) jumps and steps away
    last: Small  # the highest number in the subtree
    distance: Floats
    step: float  # of the weights, as `sums.step_of` gives it


def preorder(parent: Small, distance: Floats, step: float) -> Preorder:
    place, node, up, jump, last = (np.empty(len(parent), np.int32) for _ in range(5))
    _number(parent, place, node, up, jump, last)
    return Preorder(place, node, up, jump, last, distance[node], step)


def compact_lists(forest: Preorder, carriers: Ids, size: int) -> tuple[Entries, Entries]:
    """The partition, and the `size` nearest carriers of each node of the compact tree.

    The partition's anchors are the numbers at which an interval begins, and its nodes that interval's entry edge.
    """
    members = np.sort(forest.place[carriers]).astype(np.int64)
    forks = _common_ancestors(forest.parent, forest.jump, forest.last, members)
    tree = np.union1d(members, forks[forks >= 0])
    above = _common_ancestors(forest.parent, forest.jump, forest.last, tree)
    parent = np.where(above < 0, -1, np.searchsorted(tree, above))
    nodes = forest.node[tree].astype(np.int64)

    # An edge serves the subtree that hangs on its upper end. Past that, the edge above serves again.
    own, inner = np.arange(len(tree)), np.flatnonzero(parent >= 0)
    first = _branches(forest.parent, forest.jump, tree, above)
    begins = np.concatenate([forest.last[first[inner]][::-1] + 1, first])
    order = np.argsort(begins, kind="stable")
    begins, edge = begins[order], np.concatenate([parent[inner][::-1], own])[order]
    wins = (np.diff(begins, append=-1) != 0) & (begins < len(forest.node))
    ends = np.column_stack([edge[wins], np.where(parent < 0, own, parent)[edge[wins]]]).ravel()
    partition = Entries(np.repeat(begins[wins], 2), nodes[ends], np.zeros(len(ends)))

    near, distance = np.zeros((len(tree), size), np.int64), np.full((len(tree), size), np.inf)
    near[:, 0], distance[np.searchsorted(tree, members), 0] = own, 0
    hops = tree - tree[parent]  # or more than that
    length = difference(forest.distance[tree], forest.distance[tree[parent]], forest.step, hops)
    _propagate(parent, length, near, distance)
    rows, columns = np.nonzero(distance < np.inf)
    return partition, Entries(nodes[rows], nodes[near[rows, columns]], distance[rows, columns])


@kernel
def _number(parent: Small, place: Small, node: Small, up: Small, jump: Small, last: Small) -> None:
    nodes = len(parent)
    child, sibling = np.full(nodes, -1), np.full(nodes, -1)
    stack, depth = np.empty(nodes, np.int64), np.zeros(nodes, np.int64)
    top = 0
    for v in range(nodes):
        if parent[v] == v:
            stack[top], top = v, top + 1
        else:
            sibling[v], child[parent[v]] = child[parent[v]], v
    for i in range(nodes):
        top -= 1
        v = stack[top]
        place[v], node[i], last[i] = i, v, i
        p = up[i] = jump[i] = place[parent[v]]
        if p != i:
            depth[i] = depth[p] + 1
            if depth[p] - depth[jump[p]] == depth[jump[p]] - depth[jump[jump[p]]]:
                jump[i] = jump[jump[p]]
        u = child[v]
        while u >= 0:
            stack[top], top, u = u, top + 1, sibling[u]
    for i in range(nodes - 1, -1, -1):
        last[up[i]] = max(last[up[i]], last[i])


@kernel
def _common_ancestors(parent: Small, jump: Small, last: Small, ascending: Ids) -> Ids:
    """Of each node and the one before it: the lowest, or -1."""
    found = np.full(len(ascending), -1)
    for i in range(1, len(ascending)):
        v, other = ascending[i - 1], ascending[i]
        while last[v] < other and parent[v] != v:
            v = jump[v] if last[jump[v]] < other else parent[v]
        if last[v] >= other:
            found[i] = v
    return found


@kernel
def _branches(parent: Small, jump: Small, nodes: Ids, above: Ids) -> Ids:
    """The highest ancestor of nodes[i] that lies below above[i]."""
    found = np.empty(len(nodes), np.int64)
    for i in range(len(nodes)):
        v = nodes[i]
        while parent[v] > above[i] and parent[v] != v:
            v = jump[v] if jump[v] > above[i] else parent[v]
        found[i] = v
    return found


@kernel
def _propagate(parent: Ids, length: Floats, near: Ids, distance: Floats) -> None:
    is_taken = np.zeros(len(parent), np.bool_)
    for v in range(len(parent) - 1, -1, -1):
        if parent[v] >= 0:
            _merge(near, distance, parent[v], v, length[v], is_taken)
    for v in range(len(parent)):
        if parent[v] >= 0:
            _merge(near, distance, v, parent[v], length[v], is_taken)


@inner_kernel
def _merge(near: Ids, distance: Floats, into: int, other: int, length: float, is_taken: Mask) -> None:
    size = near.shape[1]
    own, own_distance = near[into].copy(), distance[into].copy()
    i = j = count = 0
    while count < size:
        a = own_distance[i] if i < size else np.inf
        b = distance[other, j] + length if j < size else np.inf
        if min(a, b) == np.inf:
            break
        if a <= b:
            carrier, i = own[i], i + 1
        else:
            carrier, j = near[other, j], j + 1
        if not is_taken[carrier]:
            is_taken[carrier], near[into, count], distance[into, count] = True, carrier, min(a, b)
            count += 1
    for at in range(count):
        is_taken[near[into, at]] = False
