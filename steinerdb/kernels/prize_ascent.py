"""A lower bound for a directed forest with prizes, and the costs that it leaves unpaid.

Paper: Leitner, Ljubić, Luipersbeck and Sinnl, "A Dual Ascent-Based Branch-and-Bound Framework for the Prize-Collecting
Steiner Tree and Related Problems", 2018. As in `dual_ascent`, prized nodes take turns to raise the cuts around them.
The prizes within a cut pay for it, and it stops rising when they are spent.
Guarantee: every forest costs the bound plus its reduced costs, at least. Cost: a few searches around each prized node.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Mask
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.heap import new_heap, pop, push

GROWTH = 1.2  # of a turn's work over the last. Smaller turns raise the cuts more evenly, and repeat more.
WORK_BETWEEN_CHECKS = 500_000  # arcs, which is about a hundredth of a second


class Dual(NamedTuple):
    bound: float  # inf: no root reaches some terminal, and the rest means nothing
    inward: Digraph  # these three are reduced
    rooting: Floats
    prizes: Floats


def prize_ascent(inward: Digraph, rooting: Floats, prizes: Floats, goes_on: Callable[[int], bool]) -> Dual:
    """`goes_on` is told of the arcs looked at. What there is when it says no holds too. Some node must be a root."""
    inward, rooting, prizes = inward._replace(weight=inward.weight.copy()), rooting.copy(), prizes.copy()
    is_goal = prizes > 0  # the nodes that take turns, and those whose cuts have reached a root
    prized, roots = np.flatnonzero(is_goal), int(np.count_nonzero(rooting < np.inf))
    works, waiting = np.zeros(len(prized)), prized  # a heap, by the work of their last turn
    sleepers = np.full((2, inward.size), -1)  # linked lists: the first that hangs on each goal, and the next
    bound, active = 0.0, len(prized)
    while True:
        raised, active, work = _ascend(*inward, rooting, prizes, roots, is_goal, sleepers, works, waiting, active)
        bound += raised
        if not (goes_on(work) and active and bound < np.inf):
            least = float(rooting.min())  # the cut around all nodes
            return Dual(bound + least, inward, rooting - least, prizes)


@inner_kernel
def _wake(spent: int, prizes: Floats, is_goal: Mask, sleepers: Ids, works: Floats, waiting: Ids, active: int) -> int:
    """Those that hang on a goal whose prizes are spent take turns again, if any of their own is left."""
    pending, sleepers[0, spent] = sleepers[0, spent], -1
    while pending >= 0:
        v, pending = pending, sleepers[1, pending]
        if prizes[v] > 0:
            is_goal[v] = True
            active = push(works, waiting, active, 0.0, v)
        else:
            while sleepers[0, v] >= 0:
                u = sleepers[0, v]
                sleepers[0, v], sleepers[1, u], pending = sleepers[1, u], pending, u
    return active


@kernel
def _ascend(
    in_start: Ids,
    tail: Ids,
    reduced: Floats,
    rooting: Floats,
    prizes: Floats,
    roots: int,
    is_goal: Mask,
    sleepers: Ids,
    works: Floats,
    waiting: Ids,
    active: int,
) -> tuple[float, int, int]:
    """Some turns. Returns what they add to the bound, how many nodes still wait, and the work."""
    nodes = len(prizes)
    keys, items, size = new_heap(len(tail))
    distance, seen, inside = np.empty(nodes, np.float64), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    for v in range(nodes):
        distance[v] = np.inf

    raised, spent = 0.0, 0
    while active and spent < WORK_BETWEEN_CHECKS:
        allowed, centre = GROWTH * works[0], waiting[0]
        active = pop(works, waiting, active)
        allowed = max(allowed, works[0]) if active else np.inf  # until it would be another's turn
        distance[centre], seen[0], is_goal[centre] = 0.0, centre, False
        size = push(keys, items, size - size, distance[centre], centre)
        count, settled, work, roots_inside = 1, 0, 0, 0
        radius, affordable, to_root = 0.0, 0.0, np.inf
        while True:
            reached = keys[0] if size else np.inf
            if to_root <= min(reached, affordable):
                radius, is_goal[centre] = to_root, True
                break
            if affordable < reached:
                radius = affordable
                active = _wake(centre, prizes, is_goal, sleepers, works, waiting, active)
                break
            v = items[0]
            size = pop(keys, items, size)
            if reached > distance[v]:
                continue
            paused, radius = reached > radius and work > allowed, reached
            roots_inside += rooting[v] < np.inf
            if is_goal[v]:
                sleepers[1, centre], sleepers[0, v] = sleepers[0, v], centre
                break
            if roots_inside == roots:  # any larger cut is paid by the one around all nodes
                is_goal[centre] = True
                break
            if paused:
                is_goal[centre] = True
                active = push(works, waiting, active, float(work), centre)
                break
            inside[settled], settled = v, settled + 1
            affordable, to_root = affordable + prizes[v], min(to_root, reached + rooting[v])
            work += 1 + in_start[v + 1] - in_start[v]
            for arc in range(in_start[v], in_start[v + 1]):
                u, further = tail[arc], reached + reduced[arc]
                if further < distance[u]:
                    if distance[u] == np.inf:
                        seen[count] = u
                        count += 1
                    distance[u] = further
                    size = push(keys, items, size, further, u)

        if radius == np.inf:
            return radius, active, spent
        raised, spent, unpaid = raised + radius, spent + work + 1, radius
        for i in range(settled):
            v = inside[i]
            paid = min(prizes[v], unpaid)
            prizes[v], unpaid = prizes[v] - paid, unpaid - paid
            if distance[v] < radius:
                rooting[v] -= radius - distance[v]
                for arc in range(in_start[v], in_start[v + 1]):
                    reduced[arc] -= max(0.0, min(distance[tail[arc]], radius) - distance[v])
        for i in range(count):
            distance[seen[i]] = np.inf
    return raised, active, spent
