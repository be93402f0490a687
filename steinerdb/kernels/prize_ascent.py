"""A lower bound for a directed forest with prizes, and the costs that it leaves unpaid.

Paper: Leitner, Ljubić, Luipersbeck and Sinnl, "A Dual Ascent-Based Branch-and-Bound Framework for the Prize-Collecting
Steiner Tree and Related Problems", 2018. As in `dual_ascent`, prized nodes take turns to raise the cuts around them.
The prizes within a cut pay for it, and it stops rising when they are spent.
Guarantee: every forest costs the bound plus its reduced costs, at least. Cost: a few searches around each prized node.

A goal is a node that takes turns, or whose cuts have reached a root. A node whose cut takes in a goal sleeps, since the
goal's cuts are smaller. It wakes if the goal runs out of prizes.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Mask
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.heap import new_heap, pop, push

LEAP = 1_000  # arcs, by which a turn must overshoot to be doubled. Fewer would make ordinary turns uneven.
WORK_BETWEEN_CHECKS = 300_000  # arcs, which is under a hundredth of a second

# What `links` has for each node: its first sleeper, the next sleeper of its own goal, a node that reaches it for free,
# and its place among the prized nodes
FIRST, NEXT, ANCHOR, ROW = 0, 1, 2, 3
# How a turn ends, unless it meets a goal
PAUSED, SPENT, ROOTED = -1, -2, -3

Arcs = tuple[Ids, Ids, Floats]
# A heap; each node's distance and the node before it; the nodes that have those; and the nodes in the cut, in order.
Scratch = tuple[Floats, Ids, Floats, Ids, Ids, Ids]


class Dual(NamedTuple):
    bound: float  # inf: no root reaches some terminal, and the rest means nothing
    inward: Digraph  # these three are reduced
    rooting: Floats
    prizes: Floats
    is_complete: bool
    shares: Floats  # if itemised, a row for each prized node: what it has paid for cuts that each node lies outside


def prize_ascent(
    inward: Digraph,
    rooting: Floats,
    prizes: Floats,
    growth: float,
    goes_on: Callable[[int], bool],
    *,
    itemised: bool = False,
) -> Dual:
    """Some node must be a root. A node's turn looks at `growth` times as many arcs as its last.

    `goes_on` is told of the arcs looked at. What there is when it says no holds too.
    """
    inward, rooting, prizes = inward._replace(weight=inward.weight.copy()), rooting.copy(), prizes.copy()
    is_goal, links = prizes > 0, np.full((4, inward.size), -1)
    prized, roots = np.flatnonzero(is_goal), int(np.count_nonzero(rooting < np.inf))
    links[ROW, prized] = np.arange(len(prized))
    around = np.zeros((len(prized) if itemised else 0, inward.size))  # as `shares`, for the cuts that it lies inside
    works, waiting = np.zeros(len(prized)), prized.copy()  # a heap, by the work of their last turn
    bound, active = 0.0, len(prized)
    while True:
        raised, active, work = _ascend(
            *inward, rooting, prizes, roots, is_goal, links, around, works, waiting, active, growth
        )
        bound += raised
        if not (goes_on(work) and active and bound < np.inf):
            least = float(rooting.min())  # the cut around all nodes
            shares = around.max(axis=1, keepdims=True) - around
            return Dual(bound + least, inward, rooting - least, prizes, not active, shares)


@kernel
def _ascend(
    in_start: Ids,
    tail: Ids,
    reduced: Floats,
    rooting: Floats,
    prizes: Floats,
    roots: int,
    is_goal: Mask,
    links: Ids,
    around: Floats,
    works: Floats,
    waiting: Ids,
    active: int,
    growth: float,
) -> tuple[float, int, int]:
    """Some turns. Returns what they add to the bound, how many nodes still wait, and the work."""
    nodes, inward = len(prizes), (in_start, tail, reduced)
    keys, items, _ = new_heap(len(tail))
    distance, seen, inside = np.empty(nodes, np.float64), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    scratch = keys, items, distance, np.empty(nodes, np.int64), seen, inside
    for v in range(nodes):
        distance[v] = np.inf

    raised, spent = 0.0, 0
    while active and spent < WORK_BETWEEN_CHECKS:
        allowed, centre = growth * works[0], waiting[0]
        active = pop(works, waiting, active)
        allowed = max(allowed, works[0]) if active else np.inf  # until it would be another's turn
        is_goal[centre] = False
        ending, radius, settled, count, work = _turn(
            inward, rooting, prizes, roots, is_goal, links[ANCHOR], scratch, centre, allowed
        )
        if radius == np.inf:
            return radius, active, spent
        _pay(inward, rooting, prizes, around, links[ROW], distance, inside[:settled], radius)
        for i in range(count):
            distance[seen[i]] = np.inf
        raised, spent, is_goal[centre] = raised + radius, spent + work, ending in (PAUSED, ROOTED)
        if ending == PAUSED:
            active = push(works, waiting, active, float(work), centre)
        elif ending == SPENT:
            active = _wake(centre, prizes, is_goal, links, works, waiting, active, float(work))
        elif ending != ROOTED:
            links[NEXT, centre], links[FIRST, ending] = links[FIRST, ending], centre
    return raised, active, spent


@inner_kernel
def _turn(
    inward: Arcs,
    rooting: Floats,
    prizes: Floats,
    roots: int,
    is_goal: Mask,
    anchor: Ids,
    scratch: Scratch,
    centre: int,
    allowed: float,
) -> tuple[int, float, int, int, int]:
    """Dijkstra's search against the arcs. Returns its ending, its radius, the nodes inside and seen, and the work."""
    (in_start, tail, reduced), (keys, items, distance, before, seen, inside) = inward, scratch
    distance[centre], before[centre], seen[0], inside[0] = 0.0, -1, centre, centre
    size, count, settled, queued, work = centre - centre, 1, 0, 1, 1  # most of a cut lies at 0, and needs no heap
    radius, affordable, to_root, root, has_leapt = 0.0, 0.0, np.inf, centre, False
    while True:
        if settled == queued:
            while size and keys[0] > distance[items[0]]:
                size = pop(keys, items, size)
            further = keys[0] if size else np.inf
            if affordable < min(further, to_root):
                return SPENT, affordable, settled, count, work
            if to_root <= further:
                _anchor_path(anchor, before, root, centre)
                return ROOTED, to_root, settled, count, work
            if work > allowed + LEAP and not has_leapt:  # into a hub, which all the others are about to search too
                allowed, has_leapt = 2.0 * work, True
            if further > radius and work > allowed:
                return PAUSED, further, settled, count, work
            radius, inside[queued] = further, items[0]
            size, queued = pop(keys, items, size), queued + 1

        v = goal = inside[settled]
        while anchor[goal] >= 0:
            goal = anchor[goal]
        if is_goal[goal]:
            _anchor_path(anchor, before, v, goal)
            anchor[centre] = goal
            return goal, radius, settled, count, work
        if rooting[v] < np.inf:
            roots -= 1
            if radius + rooting[v] < to_root:
                to_root, root = radius + rooting[v], v
            if not roots or to_root == radius:  # a cut around every root is paid with the one around all nodes
                return ROOTED, radius, settled, count, work
        settled, affordable, work = settled + 1, affordable + prizes[v], work + 1 + in_start[v + 1] - in_start[v]
        for arc in range(in_start[v], in_start[v + 1]):
            u, further = tail[arc], radius + reduced[arc]
            if further < distance[u]:
                if distance[u] == np.inf:
                    seen[count], count = u, count + 1
                distance[u], before[u] = further, v
                if further == radius:
                    inside[queued], queued = u, queued + 1
                else:
                    size = push(keys, items, size, further, u)


@inner_kernel
def _anchor_path(anchor: Ids, before: Ids, v: int, goal: int) -> None:
    """Later turns stop where they meet this path, and need not search on through a hub to its goal."""
    while before[v] >= 0:
        if v != goal:
            anchor[v] = goal
        v = before[v]


@inner_kernel
def _pay(
    inward: Arcs,
    rooting: Floats,
    prizes: Floats,
    around: Floats,
    row: Ids,
    distance: Floats,
    inside: Ids,
    radius: float,
) -> None:
    """The prizes that were reached first pay for the smallest cuts."""
    (in_start, tail, reduced), unpaid = inward, radius
    for v in inside:
        paid = min(prizes[v], unpaid)
        prizes[v], unpaid = prizes[v] - paid, unpaid - paid
        if paid > 0 and len(around):
            for u in inside:
                around[row[v], u] += min(paid, max(0.0, radius - unpaid - distance[u]))
        if distance[v] < radius:
            rooting[v] -= radius - distance[v]
            for arc in range(in_start[v], in_start[v + 1]):
                reduced[arc] -= max(0.0, min(distance[tail[arc]], radius) - distance[v])


@inner_kernel
def _wake(
    spent: int, prizes: Floats, is_goal: Mask, links: Ids, works: Floats, waiting: Ids, active: int, work: float
) -> int:
    """The sleepers of a `spent` goal take turns again. One that has no prize left wakes its own in its place."""
    pending, links[FIRST, spent] = links[FIRST, spent], -1
    while pending >= 0:
        v, pending = pending, links[NEXT, pending]
        if prizes[v] > 0:
            is_goal[v], links[ANCHOR, v] = True, -1
            active = push(works, waiting, active, work, v)
        else:
            while links[FIRST, v] >= 0:
                u = links[FIRST, v]
                links[FIRST, v], links[NEXT, u], pending = links[NEXT, u], pending, u
    return active
