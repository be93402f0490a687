"""A lower bound for a Steiner tree, and the edges that a cheap tree can use.

Paper: Wong, "A Dual Ascent Approach for Steiner Tree Problems on a Directed Graph", 1984. Terminals take turns
to raise the cuts around them. A turn is one Dijkstra search, larger than that terminal's last by a factor, the growth.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Floats, Ids, Mask, mask_of
from steinerdb.kernels import always, kernel
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.heap import new_heap, pop, push

WORK_BETWEEN_CHECKS = 2_000_000  # arcs, which is some hundredths of a second


@dataclass(frozen=True)
class Ascent:
    bound: float
    gap: float  # just above what the limit leaves over the bound. Reduced distances from this on are inf.
    root: int
    others: Ids  # the other terminals
    inward: Csr  # with the reduced cost from each arc's head to its tail
    shares: Floats  # [v, i]: what others[i] has paid for the cuts that v is inside of. No columns unless `itemised`.

    @cached_property
    def from_root(self) -> Floats:
        """By reduced costs: 0 on the nodes that the bound has paid to reach."""
        return dijkstra(Csr(self.inward.start, *_reversed(*self.inward)), [self.root], self.gap).distance

    @property
    def through(self) -> Floats:
        """For each arc: no tree that leads along it towards the root costs less, unless both exceed the limit."""
        graph, onward = self.inward, dijkstra(self.inward, self.others, self.gap).distance
        return self.bound + self.from_root[graph.head] + graph.weight + onward[graph.tails()]


def dual_ascent(
    graph: Csr,
    terminals: Ids,
    root: int,
    has_time: Callable[[], bool] = always,
    *,
    limit: float = math.inf,
    growth: float | None = None,
    itemised: bool = False,
) -> Ascent:
    """The terminals must be connected, and `root` one of them. What it has when the time is up holds too.

    `limit` is the most that a tree of interest costs.
    """
    others = terminals[terminals != root]
    shares = np.zeros((graph.size, len(others) if itemised else 0))
    bound, inward = _ascended(graph, others, root, shares, growth or tuning.QUICK_GROWTH, has_time)
    gap = math.nextafter(max(limit - bound, 0), math.inf)
    return Ascent(bound, gap, int(root), others, inward, shares)


def _ascended(
    graph: Csr, others: Ids, root: int, shares: Floats, growth: float, has_time: Callable[[], bool]
) -> tuple[float, Csr]:
    reduced = graph._replace(weight=graph.weight.copy())
    is_goal = mask_of(others, graph.size)  # the root, and the terminals that do not hang on another yet
    is_goal[root] = True
    works, waiting = np.zeros(len(others)), np.arange(len(others))  # a heap of those, by the work of their last turn
    bound, active = 0.0, len(others)
    while True:
        bound, active = _ascend(*reduced, others, is_goal, shares, works, waiting, active, bound, float(growth))
        if not (active and has_time()):
            return bound, reduced


@kernel
def _ascend(
    start: Ids,
    head: Ids,
    reduced: Floats,
    others: Ids,
    is_goal: Mask,
    shares: Floats,
    works: Floats,
    waiting: Ids,
    active: int,
    bound: float,
    growth: float,
) -> tuple[float, int]:
    """Some turns. Returns the bound, and how many terminals still wait."""
    nodes = len(start) - 1
    keys, items, size = new_heap(len(head))
    distance, inside = np.empty(nodes, np.float64), np.empty(nodes, np.int64)
    for v in range(nodes):
        distance[v] = np.inf

    spent = 0.0
    while active and spent < WORK_BETWEEN_CHECKS:
        allowed, turn = growth * works[0], waiting[0]
        active = pop(works, waiting, active)
        terminal = others[turn]
        distance[terminal], inside[0], is_goal[terminal] = 0.0, terminal, False
        radius, to_goal, work, count, done = 0.0, np.inf, 0.0, 1, 0
        while done < count and radius < to_goal and not is_goal[terminal]:
            v = inside[done]
            done, work = done + 1, work + start[v + 1] - start[v]
            for arc in range(start[v], start[v + 1]):
                u, further = head[arc], radius + reduced[arc]
                if further < min(distance[u], to_goal):
                    distance[u] = further
                    if is_goal[u]:
                        to_goal = further
                    if further == radius:  # most of a turn is arcs that are paid for, and they need no heap
                        inside[count] = u
                        count += 1
                    else:
                        size = push(keys, items, size, further, u)
            while done == count and size:
                reached, v = keys[0], items[0]
                size = pop(keys, items, size)
                if reached == distance[v]:
                    if radius < reached < to_goal and work > allowed:
                        active = push(works, waiting, active, work, turn)
                        is_goal[terminal] = True
                    radius, inside[count] = reached, v
                    count += 1

        bound, spent = bound + radius, spent + work
        for i in range(done):
            v = inside[i]
            reached = distance[v]
            if turn < shares.shape[1]:
                shares[v, turn] += radius - reached
            for arc in range(start[v], start[v + 1]):
                paid = max(0.0, min(distance[head[arc]], radius) - reached)
                reduced[arc] = max(0.0, reduced[arc] - paid)
        for i in range(count):
            distance[inside[i]] = np.inf
        while size:
            size -= 1
            distance[items[size]] = np.inf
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
