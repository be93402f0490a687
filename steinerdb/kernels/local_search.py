"""A good Steiner tree for any number of terminals: a greedy start, then local search.

Papers: Takahashi and Matsuyama, 1980, for the start, which costs at most twice the optimum; Uchoa and
Werneck, "Fast Local Search for Steiner Trees in Graphs", 2010, for the three moves, here in their plain form.
A tree is a set of nodes: its edges are their minimum spanning tree, less the leaves that are not terminals.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Mask, as_ids
from steinerdb.kernels import always, inner_kernel, kernel
from steinerdb.kernels.dijkstra import extended
from steinerdb.kernels.heap import new_heap, pop, push

WORK_BETWEEN_CHECKS = 2_000_000  # nodes and arcs, which is some hundredths of a second

Arcs = tuple[Ids, Ids, Floats]
# A heap; each node's distance, which is inf between searches, and its parent; the nodes seen; and the parts' lists.
Scratch = tuple[Floats, Ids, Floats, Ids, Ids, Ids, Ids]


def greedy_tree(graph: Csr, terminals: Ids, first: int) -> Mask:
    """Joins the nearest terminal to the tree, again and again. The terminals must be connected."""
    part = np.full(graph.size, -1)
    part[terminals] = np.arange(len(terminals))
    if not _greedy(*graph, part, as_ids(terminals), first, np.inf):
        raise ValueError("The terminals are not connected.")
    return part >= 0


class Spanning(NamedTuple):
    nodes: Ids  # parents first, from a terminal
    parents: Ids  # of all but that one
    weights: Floats  # of the edges to those


def spanning_tree(graph: Csr, is_terminal: Mask, nodes: Mask) -> Spanning:
    _, order, parent, up = _span(*graph, is_terminal, nodes.copy(), int(is_terminal.argmax()))
    return Spanning(order, parent[order[1:]], up[order[1:]])


def improve(graph: Csr, is_terminal: Mask, nodes: Mask, has_time: Callable[[], bool] = always) -> tuple[float, Mask]:
    """One pass of key-path exchange, key-vertex elimination and vertex insertion over a connected set."""
    nodes, root, done = nodes.copy(), int(is_terminal.argmax()), 0
    while True:
        cost, done = _improve(*graph, is_terminal, nodes, root, done)
        if done == graph.size or not has_time():
            return cost, nodes


@inner_kernel
def _new_scratch(nodes: int, arcs: int) -> Scratch:
    keys, items, _ = new_heap(2 * (arcs + nodes))
    distance, lists = np.empty(nodes, np.float64), np.empty(4 * nodes, np.int64)
    for v in range(nodes):
        distance[v] = np.inf
    return (
        keys,
        items,
        distance,
        lists[:nodes],
        lists[nodes : 2 * nodes],
        lists[2 * nodes : 3 * nodes],
        lists[3 * nodes :],
    )


@kernel
def _greedy(start: Ids, head: Ids, weight: Floats, part: Ids, terminals: Ids, first: int, budget: float) -> bool:
    scratch = _new_scratch(len(part), len(head))
    return _join((start, head, weight), scratch, part, terminals, len(terminals), first, budget)[0]


@inner_kernel
def _join(
    graph: Arcs, scratch: Scratch, part: Ids, tree: Ids, parts: int, first: int, budget: float
) -> tuple[bool, int]:
    """Join parts 0 to parts - 1, which lie in `tree`, by shortest paths for less than `budget`.

    If that succeeds, new nodes have a part too. Also returns the work.
    """
    (start, head, weight), (keys, items, distance, parent, seen, member, next_member) = graph, scratch
    for i in range(parts):
        member[i] = -1
    for v in tree:
        if part[v] >= 0:
            next_member[v], member[part[v]] = member[part[v]], v
    size, count, work, joining, lacking = parts - parts, 0, len(tree), first, parts - 1
    while lacking:
        if size > len(head):  # drop stale entries, so that this search's pushes fit
            size -= size
            for i in range(count):
                size = push(keys, items, size, distance[seen[i]], seen[i])
        v = member[joining]
        while v >= 0:
            if distance[v] == np.inf:
                seen[count] = v
                count += 1
            part[v], distance[v] = first, 0.0
            size = push(keys, items, size, distance[v], v)
            v = next_member[v]
        while v < 0 and size and keys[0] < budget:
            reached, u = keys[0], items[0]
            size = pop(keys, items, size)
            if reached > distance[u]:
                continue
            if part[u] >= 0 and part[u] != first:
                v = u
                break
            work += start[u + 1] - start[u]
            for arc in range(start[u], start[u + 1]):
                before, w, further = u, head[arc], extended(reached, weight[arc])
                while further < min(budget, distance[w]):
                    if distance[w] == np.inf:
                        seen[count] = w
                        count += 1
                    distance[w], parent[w] = further, before
                    if start[w + 1] - start[w] != 2 or part[w] >= 0:
                        size = push(keys, items, size, further, w)
                        break
                    onward = start[w] + (head[start[w]] == before)  # a chain needs no heap
                    before, w, further = w, head[onward], extended(further, weight[onward])
        if v < 0:
            break
        budget, lacking = budget - distance[v], lacking - 1
        joining, v = part[v], parent[v]
        while part[v] < 0:  # the path becomes one with the part that it reached
            part[v], next_member[v], member[joining] = joining, member[joining], v
            v = parent[v]
    for i in range(count):
        distance[seen[i]] = np.inf
        if lacking:
            part[seen[i]] = -1
    return not lacking, work


@kernel
def _span(
    start: Ids, head: Ids, weight: Floats, is_terminal: Mask, inside: Mask, root: int
) -> tuple[float, Ids, Ids, Floats]:
    """Prim's tree of `inside`, which loses the nodes that lead to no terminal.

    Returns its cost, its nodes with parents first, each node's parent, and the weight up to that parent.
    """
    nodes = len(inside)
    keys, items, size = new_heap(len(head))
    order, parent, up = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(nodes, np.float64)
    waiting = np.empty(nodes, np.bool_)
    for v in range(nodes):
        waiting[v], inside[v], up[v] = inside[v], is_terminal[v], np.inf
    parent[root], up[root] = root, 0.0
    size = push(keys, items, size, up[root], root)
    count = 0
    while size:
        v = items[0]
        size = pop(keys, items, size)
        if waiting[v]:
            waiting[v], order[count] = False, v
            count += 1
            for arc in range(start[v], start[v + 1]):
                u = head[arc]
                if waiting[u] and weight[arc] < up[u]:
                    up[u], parent[u] = weight[arc], v
                    size = push(keys, items, size, up[u], u)
    for i in range(count - 1, -1, -1):
        if inside[order[i]]:
            inside[parent[order[i]]] = True
    cost, kept = 0.0, 0
    for i in range(count):
        if inside[order[i]]:
            cost, order[kept] = cost + up[order[i]], order[i]
            kept += 1
    return cost, order[:kept], parent, up


@inner_kernel
def _cut(order: Ids, parent: Ids, up: Floats, is_key: Mask, v: int, whole: bool, part: Ids) -> tuple[int, int, float]:
    """Number the parts that remain without the key path above v or, if `whole`, without all paths at v.

    Returns how many there are, the smallest, and the weight that was cut out.
    """
    for u in order:
        part[u] = 0
    freed, u = up[v], parent[v]
    while not is_key[u]:
        part[u], freed, u = -1, freed + up[u], parent[u]
    sizes = np.zeros(len(order) + 1, np.int64)
    parts = 1
    for u in order:
        if u == v or (part[u] == 0 and part[parent[u]] < 0):
            freed += 0.0 if u == v else up[u]
            if is_key[u] and not (whole and u == v):
                part[u] = parts
                parts += 1
            else:
                part[u] = -1
        elif part[u] == 0:
            part[u] = part[parent[u]]
        if part[u] >= 0:
            sizes[part[u]] += 1
    smallest = 0
    for i in range(parts):
        if sizes[i] < sizes[smallest]:
            smallest = i
    return parts, smallest, freed


@inner_kernel
def _insertion_gain(graph: Arcs, inside: Mask, order: Ids, parent: Ids, up: Floats, v: int, link: Floats) -> float:
    """What the spanning tree saves by taking in v. link[u] is the heaviest edge on the best way from u to v."""
    start, head, weight = graph
    for u in order:
        link[u] = np.inf
    gain = 0.0
    for arc in range(start[v], start[v + 1]):
        if inside[head[arc]]:
            link[head[arc]], gain = weight[arc], gain - weight[arc]
    for i in range(len(order) - 1, 0, -1):
        u = order[i]
        through = max(link[u], up[u])
        if max(through, link[parent[u]]) < np.inf:  # a cycle: its heaviest edge goes
            gain += max(through, link[parent[u]])
        link[parent[u]] = min(through, link[parent[u]])
    return gain


@kernel
def _improve(
    start: Ids, head: Ids, weight: Floats, is_terminal: Mask, inside: Mask, root: int, first: int
) -> tuple[float, int]:
    """Tries the moves at the nodes from `first` on, for a while. Returns the cost, and the node to go on at."""
    nodes, graph = len(inside), (start, head, weight)
    scratch, part, link = _new_scratch(nodes, len(head)), np.empty(nodes, np.int64), np.empty(nodes, np.float64)
    children, is_key = np.zeros(nodes, np.int64), np.zeros(nodes, np.bool_)
    contacts = np.empty(nodes, np.int64)  # a node's arcs to the tree
    cost, order, parent, up = _span(start, head, weight, is_terminal, inside, root)
    changed, work = True, 0
    for v in range(first, nodes):
        if work > WORK_BETWEEN_CHECKS:
            return cost, v
        if changed:
            for u in range(nodes):
                part[u], children[u], contacts[u] = -1, 0, 0
            for u in order:
                children[parent[u]] += 1
                for arc in range(start[u], start[u + 1]):
                    contacts[head[arc]] += 1
            for u in order:
                is_key[u] = is_terminal[u] or children[u] > 1
        changed = False
        if not inside[v]:
            if contacts[v] > 2:  # with two, a key-path exchange finds it
                changed = inside[v] = _insertion_gain(graph, inside, order, parent, up, v, link) > 0
                work += len(order)
        elif is_key[v] and v != root:
            for move in range(1 if is_terminal[v] else 2):
                parts, smallest, freed = _cut(order, parent, up, is_key, v, move > 0, part)
                changed, spent = _join(graph, scratch, part, order, parts, smallest, freed)
                work += spent
                if changed:
                    for u in range(nodes):
                        inside[u] = part[u] >= 0
                    break
        if changed:
            cost, order, parent, up = _span(start, head, weight, is_terminal, inside, root)
            work += nodes
    return cost, nodes
