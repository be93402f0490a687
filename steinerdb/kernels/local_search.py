"""A good Steiner tree for any number of terminals: a greedy start, then local search.

Papers: Takahashi and Matsuyama, 1980, for the start, which costs at most twice the optimum; Uchoa and
Werneck, "Fast Local Search for Steiner Trees in Graphs", 2010, for the three moves, here in their plain form.
A tree is a set of nodes: its edges are their minimum spanning tree, less the leaves that are not terminals.
"""

from collections.abc import Callable

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Mask
from steinerdb.kernels import always, inner_kernel, kernel
from steinerdb.kernels.dijkstra import extended
from steinerdb.kernels.heap import new_heap, pop, push

WORK_BETWEEN_CHECKS = 10_000_000  # nodes visited, which is some hundredths of a second


def greedy_tree(graph: Csr, terminals: Ids, first: int) -> Mask:
    """Joins the nearest terminal to the tree, again and again. The terminals must be connected."""
    part = np.full(graph.size, -1)
    part[terminals] = np.arange(len(terminals))
    if not _join(*graph, part, len(terminals), first, np.inf):
        raise ValueError("The terminals are not connected.")
    return part >= 0


def spanning_tree(graph: Csr, is_terminal: Mask, nodes: Mask) -> tuple[Ids, Floats]:
    """The nodes that the tree keeps, and the weights of its edges."""
    _, order, _, up = _span(*graph, is_terminal, nodes.copy(), int(is_terminal.argmax()))
    return np.sort(order), up[order[1:]]


def improve(graph: Csr, is_terminal: Mask, nodes: Mask, has_time: Callable[[], bool] = always) -> tuple[float, Mask]:
    """One pass of key-path exchange, key-vertex elimination and vertex insertion over a connected set."""
    nodes, root, done = nodes.copy(), int(is_terminal.argmax()), 0
    while True:
        cost, done = _improve(*graph, is_terminal, nodes, root, done)
        if done == graph.size or not has_time():
            return cost, nodes


@kernel
def _join(start: Ids, head: Ids, weight: Floats, part: Ids, parts: int, first: int, budget: float) -> bool:
    """Join parts 0 to parts - 1 by shortest paths, for less than `budget`. New nodes get the part `first`."""
    nodes = len(part)
    keys, items, size = new_heap(2 * (len(head) + nodes))
    distance, parent = np.empty(nodes, np.float64), np.empty(nodes, np.int64)
    member, next_member = np.zeros(parts, np.int64), np.empty(nodes, np.int64)  # linked lists, from 1
    for v in range(nodes):
        distance[v] = np.inf
        if part[v] >= 0:
            next_member[v], member[part[v]] = member[part[v]], v + 1
    joining = first
    for _ in range(parts - 1):
        if size > len(head):  # drop stale entries, so that this search's pushes fit
            size -= size
            for v in range(nodes):
                if distance[v] < np.inf:
                    size = push(keys, items, size, distance[v], v)
        v = member[joining] - 1
        while v >= 0:
            part[v], distance[v] = first, 0.0
            size = push(keys, items, size, distance[v], v)
            v = next_member[v] - 1
        while True:
            if size == 0 or keys[0] >= budget:
                return False
            reached, v = keys[0], items[0]
            size = pop(keys, items, size)
            if reached > distance[v]:
                continue
            if part[v] >= 0 and part[v] != first:
                break
            for arc in range(start[v], start[v + 1]):
                u, further = head[arc], extended(reached, weight[arc])
                if further < distance[u] and further < budget:
                    distance[u], parent[u] = further, v
                    size = push(keys, items, size, further, u)
        budget -= reached
        joining, v = part[v], parent[v]
        while part[v] < 0:  # the path becomes one with the part that it reached
            part[v], next_member[v], member[joining] = joining, member[joining], v + 1
            v = parent[v]
    return True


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
def _insertion_gain(
    start: Ids,
    head: Ids,
    weight: Floats,
    inside: Mask,
    order: Ids,
    parent: Ids,
    up: Floats,
    v: int,
    link: Floats,
) -> float:
    """What the spanning tree saves by taking in v. link[u] is the heaviest edge on the best way from u to v."""
    arcs = 0
    for arc in range(start[v], start[v + 1]):
        arcs += inside[head[arc]]
    if arcs < 3:  # with two, a key-path exchange finds it
        return 0.0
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
    nodes = len(inside)
    part, link = np.empty(nodes, np.int64), np.empty(nodes, np.float64)
    children, is_key = np.zeros(nodes, np.int64), np.zeros(nodes, np.bool_)
    cost, order, parent, up = _span(start, head, weight, is_terminal, inside, root)
    changed, work = True, 0
    for v in range(first, nodes):
        if work > WORK_BETWEEN_CHECKS:
            return cost, v
        if changed:
            for u in order:
                children[u] = 0
            for u in order:
                children[parent[u]] += 1
            for u in order:
                is_key[u] = is_terminal[u] or children[u] > 1
        changed = False
        if not inside[v]:
            gain = _insertion_gain(start, head, weight, inside, order, parent, up, v, link)
            changed = inside[v] = gain > 0
            work += len(order) if gain else 0
        elif is_key[v] and v != root:
            for move in range(1 if is_terminal[v] else 2):
                for u in range(nodes):
                    part[u] = -1
                parts, smallest, freed = _cut(order, parent, up, is_key, v, move > 0, part)
                changed = _join(start, head, weight, part, parts, smallest, freed)
                work += nodes + len(head)
                if changed:
                    for u in range(nodes):
                        inside[u] = part[u] >= 0
                    break
        if changed:
            cost, order, parent, up = _span(start, head, weight, is_terminal, inside, root)
            work += nodes + len(head)
    return cost, nodes
