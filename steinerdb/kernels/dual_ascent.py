"""A lower bound for a Steiner tree, and the edges that a cheap tree can use.

Paper: Wong, "A Dual Ascent Approach for Steiner Tree Problems on a Directed Graph", 1984. Terminals take turns
to raise the cuts around them. A turn is one Dijkstra search, a little larger than that terminal's last.
"""

from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids
from steinerdb.kernels import kernel
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.heap import new_heap, pop, push

GROWTH = 1.2


class Ascent(NamedTuple):
    bound: float
    from_root: Floats  # by reduced costs: 0 on the nodes that the bound has paid to reach
    through: Floats  # for each arc: no tree that leads along it towards the root costs less


def dual_ascent(graph: Csr, terminals: Ids, root: int) -> Ascent:
    """The terminals must be connected, and `root` one of them."""
    inward = graph._replace(weight=graph.weight.copy())  # the reduced cost from head to tail
    others = terminals[terminals != root]
    bound = _ascend(*inward, others, int(root))
    from_root = dijkstra(Csr(graph.start, *_reversed(*inward)), [root]).distance
    onward = dijkstra(inward, others).distance
    return Ascent(bound, from_root, bound + from_root[graph.head] + inward.weight + onward[graph.tails()])


def ascent_bound(graph: Csr, others: Ids, root: int) -> float:
    return _ascend(graph.start, graph.head, graph.weight.copy(), others, root)


@kernel
def _ascend(start: Ids, head: Ids, reduced: Floats, terminals: Ids, root: int) -> float:
    nodes = len(start) - 1
    keys, items, size = new_heap(len(head))
    works, waiting, active = new_heap(len(terminals))
    distance, seen = np.empty(nodes, np.float64), np.empty(nodes, np.int64)
    is_goal = np.zeros(nodes, np.bool_)  # the root, and the terminals that do not hang on another yet
    for v in range(nodes):
        distance[v] = np.inf
    is_goal[root] = True
    bound = 0.0
    for terminal in terminals:
        is_goal[terminal] = True
        active = push(works, waiting, active, bound, terminal)

    while active:
        allowed, terminal = GROWTH * works[0], waiting[0]
        active = pop(works, waiting, active)
        distance[terminal], seen[0], count, work = 0.0, terminal, 1, 0.0
        size = push(keys, items, size - size, distance[terminal], terminal)
        radius, is_goal[terminal] = 0.0, False
        while size:
            reached, v = keys[0], items[0]
            size = pop(keys, items, size)
            if reached > distance[v]:
                continue
            paused = reached > radius and work > allowed
            radius = reached
            if is_goal[v]:
                break
            if paused:
                is_goal[terminal] = True
                active = push(works, waiting, active, work, terminal)
                break
            work += start[v + 1] - start[v]
            for arc in range(start[v], start[v + 1]):
                u, further = head[arc], reached + reduced[arc]
                if further < distance[u]:
                    if distance[u] == np.inf:
                        seen[count] = u
                        count += 1
                    distance[u] = further
                    size = push(keys, items, size, further, u)

        bound += radius
        for i in range(count):
            v = seen[i]
            if distance[v] < radius:
                for arc in range(start[v], start[v + 1]):
                    paid = min(distance[head[arc]], radius) - distance[v]
                    if paid > 0:
                        reduced[arc] = max(0.0, reduced[arc] - paid)
        for i in range(count):
            distance[seen[i]] = np.inf
    return bound


@kernel
def _reversed(start: Ids, head: Ids, weight: Floats) -> tuple[Ids, Floats]:
    """Every arc has a twin, so `start` stays as it is."""
    new_head, new_weight = np.empty(len(head), np.int64), np.empty(len(head), np.float64)
    filled = np.zeros(len(start), np.int64)
    for v in range(len(start) - 1):
        for arc in range(start[v], start[v + 1]):
            u = head[arc]
            new_head[start[u] + filled[u]], new_weight[start[u] + filled[u]] = v, weight[arc]
            filled[u] += 1
    return new_head, new_weight
