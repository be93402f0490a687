"""A lower bound for a Steiner tree, and the edges that a cheap tree can use.

Paper: Wong, "A Dual Ascent Approach for Steiner Tree Problems on a Directed Graph", 1984. Terminals take turns
to raise the cuts around them. A turn is one Dijkstra search, a little larger than that terminal's last.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Mask, as_ids, mask_of
from steinerdb.kernels import always, kernel
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.heap import new_heap, pop, push

GROWTH = 1.2
WORK_BETWEEN_CHECKS = 2_000_000  # arcs, which is some hundredths of a second


class Ascent(NamedTuple):
    bound: float
    from_root: Floats  # by reduced costs: 0 on the nodes that the bound has paid to reach
    through: Floats  # for each arc: no tree that leads along it towards the root costs less


def dual_ascent(graph: Csr, terminals: Ids, root: int, has_time: Callable[[], bool] = always) -> Ascent:
    """The terminals must be connected, and `root` one of them. What it has when the time is up holds too."""
    inward = graph._replace(weight=graph.weight.copy())  # the reduced cost from head to tail
    others = terminals[terminals != root]
    bound = _ascended(inward, others, root, has_time)
    from_root = dijkstra(Csr(graph.start, *_reversed(*inward)), [root]).distance
    onward = dijkstra(inward, others).distance
    return Ascent(bound, from_root, bound + from_root[graph.head] + inward.weight + onward[graph.tails()])


def ascent_bound(graph: Csr, others: Ids, root: int, has_time: Callable[[], bool]) -> float:
    return _ascended(graph._replace(weight=graph.weight.copy()), others, root, has_time)


def _ascended(reduced: Csr, others: Ids, root: int, has_time: Callable[[], bool]) -> float:
    is_goal = mask_of([root, *others], reduced.size)  # the root, and the terminals that do not hang on another yet
    works, waiting = np.zeros(len(others)), as_ids(others).copy()  # a heap of those, by the work of their last turn
    bound, active = 0.0, len(others)
    while True:
        bound, active = _ascend(*reduced, is_goal, works, waiting, active, bound)
        if not (active and has_time()):
            return bound


@kernel
def _ascend(
    start: Ids, head: Ids, reduced: Floats, is_goal: Mask, works: Floats, waiting: Ids, active: int, bound: float
) -> tuple[float, int]:
    """Some turns. Returns the bound, and how many terminals still wait."""
    nodes = len(start) - 1
    keys, items, size = new_heap(len(head))
    distance, seen = np.empty(nodes, np.float64), np.empty(nodes, np.int64)
    for v in range(nodes):
        distance[v] = np.inf

    spent = 0.0
    while active and spent < WORK_BETWEEN_CHECKS:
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

        bound, spent = bound + radius, spent + work
        for i in range(count):
            v = seen[i]
            if distance[v] < radius:
                for arc in range(start[v], start[v + 1]):
                    paid = min(distance[head[arc]], radius) - distance[v]
                    if paid > 0:
                        reduced[arc] = max(0.0, reduced[arc] - paid)
        for i in range(count):
            distance[seen[i]] = np.inf
    return bound, active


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
