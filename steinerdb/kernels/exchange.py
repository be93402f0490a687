"""Local search on a directed forest, in the form of `arborescences`.

Paper: Uchoa and Werneck, "Fast Local Search for Steiner Trees in Graphs", 2010, for the two moves: key-path exchange
and key-vertex elimination. Here a subtree that is cut off searches backwards for a new parent. It may be entered at any
node from which arcs lead back to its top, so on a symmetric graph the moves are the undirected ones.
Guarantee: it never makes a forest dearer. Cost: for each key node, its subtree and a ball around that.
"""

from collections.abc import Callable

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Mask
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.arborescences import OUT, ROOT, node_costs
from steinerdb.kernels.digraphs import arc_weight
from steinerdb.kernels.heap import new_heap, pop, push

WORK_BETWEEN_CHECKS = 1_000_000  # arcs, which is about a hundredth of a second

Arcs = tuple[Ids, Ids, Floats]
# The forest; each node's cost and number of children; and the nodes that a move has changed, with what they had.
State = tuple[Ids, Floats, Ids, Ids, Ids, Floats]
# A heap; each node's distance to the subtree and next node on that way; and the nodes that have one.
Scratch = tuple[Floats, Ids, Floats, Ids, Ids]


def exchanged(
    graph: Digraph,
    inward: Digraph,
    rooting: Floats,
    prizes: Floats,
    forest: Ids,
    *,
    several: bool,
    counted: Mask,
    most: float,
    goes_on: Callable[[int], bool],
) -> Ids:
    """One pass, which keeps to the `most` counted nodes. `goes_on` is told of the arcs looked at."""
    forest, costs = forest.copy(), node_costs(inward, rooting, prizes, forest)
    children = np.bincount(forest[forest >= 0], minlength=graph.size)
    new_rooting = rooting if several else np.full(graph.size, np.inf)
    done, room = 0, float(most - np.count_nonzero(counted[forest != OUT]))
    while True:
        done, room, work = _exchange(*graph, *inward, new_rooting, prizes, counted, forest, costs, children, done, room)
        if not goes_on(work) or done == graph.size:
            return forest


@inner_kernel
def _hang(state: State, logged: int, v: int, parent: int, cost: float) -> int:
    """Give v a new parent, and log the old one. Returns the length of the log."""
    forest, costs, children, log, old_parents, old_costs = state
    log[logged], old_parents[logged], old_costs[logged] = v, forest[v], costs[v]
    if forest[v] >= 0:
        children[forest[v]] -= 1
    if parent >= 0:
        children[parent] += 1
    forest[v], costs[v] = parent, cost
    return logged + 1


@inner_kernel
def _cut(graph: Arcs, prizes: Floats, state: State, v: int, whole: bool, orphans: Ids) -> tuple[int, int, float]:
    """Take out the key path above v or, if `whole`, v with all its key paths. The orphans become roots for nothing.

    Returns the length of the log, the number of orphans, and what is saved.
    """
    (start, head, _), (forest, costs, children, _, _, _) = graph, state
    above, saved = forest[v], costs[v]
    logged = _hang(state, 0, v, ROOT, 0.0)
    while above >= 0 and children[above] == 0 and prizes[above] == 0 and forest[above] != ROOT:
        u, above = above, forest[above]
        saved += costs[u]
        logged = _hang(state, logged, u, OUT, 0.0)
    orphans[0], count, settled = v, 1, 0
    while whole and settled < count:
        u = orphans[settled]
        if u == v or (children[u] <= 1 and prizes[u] == 0):
            count -= 1
            orphans[settled] = orphans[count]
            for arc in range(start[u], start[u + 1]):
                if forest[head[arc]] == u:
                    orphans[count], saved = head[arc], saved + costs[head[arc]]
                    logged = _hang(state, logged, head[arc], ROOT, 0.0)
                    count += 1
            saved -= prizes[u]
            logged = _hang(state, logged, u, OUT, prizes[u])
        else:
            settled += 1
    return logged, count, saved


@inner_kernel
def _way_in(
    graph: Arcs, inward: Arcs, rooting: Floats, prizes: Floats, state: State, scratch: Scratch, top: int, budget: float
) -> tuple[int, int, int]:
    """The cheapest way below `budget` into the subtree of `top`, and on to `top`. The heap's items get its nodes.

    Returns how many those are, which is 0 if there is no way, the parent of the first, and the work.
    """
    (start, head, _), (in_start, tail, weight), (forest, costs, children, _, _, _) = graph, inward, state
    keys, items, distance, toward, seen = scratch
    seen[0], distance[top], toward[top] = top, 0.0, -1
    size, count, listed, work = top - top, 1, 0, 0
    while listed < count:
        v = seen[listed]
        listed += 1
        if distance[v] < budget:
            size = push(keys, items, size, distance[v], v)
        if children[v]:
            work += start[v + 1] - start[v]
            for arc in range(start[v], start[v + 1]):
                if forest[head[arc]] == v:  # to enter here, the arcs up to the top turn round
                    u = head[arc]
                    turned = distance[v] + arc_weight(in_start, tail, weight, v, u) - costs[u]
                    seen[count], toward[u], distance[u] = u, v, turned
                    count += 1

    first, parent = -1, ROOT
    while size and keys[0] < budget:
        reached, v = keys[0], items[0]
        size = pop(keys, items, size)
        if reached > distance[v]:
            continue
        if reached + rooting[v] < budget:
            first, parent, budget = v, ROOT, reached + rooting[v]
        won = prizes[v] if forest[v] == OUT else 0.0
        work += 1 + in_start[v + 1] - in_start[v]
        for arc in range(in_start[v], in_start[v + 1]):
            u, further = tail[arc], reached + max(0.0, weight[arc] - won)
            if further >= budget:
                continue
            if forest[u] != OUT:
                if toward[u] == OUT:
                    first, parent, budget = v, u, further
            elif further < distance[u]:
                if distance[u] == np.inf:
                    seen[count] = u
                    count += 1
                distance[u], toward[u] = further, v
                size = push(keys, items, size, further, u)

    steps, v = 0, first
    while v >= 0:
        items[steps], v = v, toward[v]
        steps += 1
    for i in range(count):
        distance[seen[i]], toward[seen[i]] = np.inf, OUT
    return steps, parent, work + count


@kernel
def _exchange(
    start: Ids,
    head: Ids,
    out_weight: Floats,
    in_start: Ids,
    tail: Ids,
    weight: Floats,
    rooting: Floats,
    prizes: Floats,
    counted: Mask,
    forest: Ids,
    costs: Floats,
    children: Ids,
    first: int,
    room: float,
) -> tuple[int, float, int]:
    """Tries the moves at the nodes from `first` on, for a while. Returns the next node, the room and the work."""
    nodes, graph, inward = len(forest), (start, head, out_weight), (in_start, tail, weight)
    longest = 4 * nodes  # of the log: a cut changes a node twice at most, and a move ends before it might overflow
    log, old_parents = np.empty(longest, np.int64), np.empty(longest, np.int64)
    old_costs, orphans = np.empty(longest, np.float64), np.empty(nodes, np.int64)
    state = forest, costs, children, log, old_parents, old_costs
    keys, way, _ = new_heap(len(head) + nodes)
    distance, toward = np.empty(nodes, np.float64), np.empty(nodes, np.int64)
    for v in range(nodes):
        distance[v], toward[v] = np.inf, OUT
    scratch = keys, way, distance, toward, np.empty(nodes, np.int64)

    work = 0
    for v in range(first, nodes):
        if work > WORK_BETWEEN_CHECKS:
            return v, room, work
        if forest[v] == OUT or (forest[v] == ROOT and rooting[v] == np.inf) or (children[v] < 2 and prizes[v] == 0):
            continue
        for move in range(2 if children[v] and prizes[v] < np.inf else 1):
            logged, lacking, saved = _cut(graph, prizes, state, v, move > 0, orphans)
            while lacking and logged + nodes < longest:
                steps, parent, spent = _way_in(
                    graph, inward, rooting, prizes, state, scratch, orphans[lacking - 1], saved
                )
                work += spent
                if not steps:
                    break
                for i in range(steps):
                    u = way[i]
                    cost = rooting[u] if parent == ROOT else arc_weight(in_start, tail, weight, u, parent)
                    saved += costs[u] - cost
                    logged, parent = _hang(state, logged, u, parent, cost), u
                lacking -= 1
            taken = _nodes_taken(state, logged, counted, toward)
            only_drops = forest[log[logged - 1]] == OUT  # which is for pruning to do, as it might leave no tree
            if not (lacking or only_drops) and saved > 0 and taken <= room:
                room -= taken
                break
            for i in range(logged - 1, -1, -1):
                _hang(state, i, log[i], old_parents[i], old_costs[i])
    return nodes, room, work


@inner_kernel
def _nodes_taken(state: State, logged: int, counted: Mask, marks: Ids) -> int:
    """How many more counted nodes the forest has than before the move. `marks` are all `OUT`, and stay so."""
    forest, _, _, log, old_parents, _ = state
    taken = 0
    for i in range(logged):
        if counted[log[i]] and marks[log[i]] == OUT:
            marks[log[i]] = ROOT
            taken += int(forest[log[i]] != OUT) - int(old_parents[i] != OUT)
    for i in range(logged):
        marks[log[i]] = OUT
    return taken
