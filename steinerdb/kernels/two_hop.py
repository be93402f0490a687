"""Exact labels: any two connected nodes share a pivot that lies on a shortest path between them.

Paper: Akiba, Iwata and Yoshida, "Fast Exact Shortest-Path Distance Queries on Large Networks by Pruned Landmark
Labeling", SIGMOD 2013. Each node in turn becomes a pivot of the nodes that the labels so far put too far from it.
"""

from collections.abc import Callable

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Labels, Small, starts
from steinerdb.kernels import kernel
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.heap import new_heap, pop, push
from steinerdb.sums import EPSILON

TIE = 1 + 32 * EPSILON  # sums of a thousand weights that differ by rounding alone would each get an entry
VISITS_BETWEEN_REPORTS = 1_000_000


def label_size(graph: Csr, order: Ids, node: int) -> int:
    """Without building any: a pivot comes before all others on the shortest paths to it."""
    distance = dijkstra(graph, [node]).distance
    reached = np.argsort(distance, kind="stable")[: np.isfinite(distance).sum()]
    rank = np.argsort(order)
    return _count_firsts(*graph, distance, reached, rank, rank.copy())


def two_hop_labels(graph: Csr, order: Ids, report: Callable[[int], None]) -> tuple[Labels, Small]:
    """The labels, and for each entry the next node on the way to its pivot. `report` hears the entries so far."""
    # Row v of these growing tables is `count[v]` entries from `first[v]` on, with room for `room[v]`.
    first, count, room = (np.zeros(graph.size, np.int64) for _ in range(3))
    tables = np.empty(0, np.int32), np.empty(0), np.empty(0, np.int32)
    done, cramped = 0, True
    while done < graph.size:
        if cramped:
            room = count + count // 4 + 4
            first, tables = _laid_out(tables, first, count, room, spare=int(room.sum()) * 3 // 2 + 4 * graph.size)
        done, cramped = _label(*graph, order, done, first, count, room, *tables)
        report(int(count.sum()))
    _, (pivot, distance, onward) = _laid_out(tables, first, count, count, spare=0)
    return Labels(starts(count), pivot, distance), onward


def _laid_out(
    tables: tuple[Small, Floats, Small], first: Ids, count: Ids, room: Ids, spare: int
) -> tuple[Ids, tuple[Small, Floats, Small]]:
    places = starts(room)
    size = int(places[-1]) + spare
    moved = np.empty(size, np.int32), np.empty(size), np.empty(size, np.int32)
    _move(*tables, first, count, *moved, places)
    return places[:-1], moved


@kernel
def _move(a: Small, b: Floats, c: Small, first: Ids, count: Ids, x: Small, y: Floats, z: Small, places: Ids) -> None:
    for v in range(len(count)):
        for i in range(count[v]):
            x[places[v] + i], y[places[v] + i], z[places[v] + i] = a[first[v] + i], b[first[v] + i], c[first[v] + i]


@kernel
def _label(
    start: Ids,
    head: Ids,
    weight: Floats,
    order: Ids,
    done: int,
    first: Ids,
    count: Ids,
    room: Ids,
    pivot: Small,
    distance: Floats,
    onward: Small,
) -> tuple[int, bool]:
    """Returns how many of `order` are done, and whether the tables are too small for the next."""
    nodes = len(order)
    keys, items, size = new_heap(len(head))
    from_root, reach = np.full(nodes, np.inf), np.full(nodes, np.inf)  # by the root's label, and by this search
    parent, seen, labelled = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    end, visits = (first + room).max(), 0
    while done < nodes and visits < VISITS_BETWEEN_REPORTS:
        root = order[done]
        for at in range(first[root], first[root] + count[root]):
            from_root[pivot[at]] = distance[at]
        reach[root], parent[root], seen[0], met, kept, needed = 0.0, root, root, 1, 0, 0
        size = push(keys, items, size, reach[root], root)
        while size:
            reached, v = keys[0], items[0]
            size = pop(keys, items, size)
            if reached > reach[v]:
                continue
            at, last = first[v], first[v] + count[v]
            while at < last and from_root[pivot[at]] + distance[at] > reached * TIE:
                at += 1
            if at < last:
                continue
            labelled[kept], kept = v, kept + 1
            needed += (count[v] == room[v]) * (room[v] * 3 // 2)
            for arc in range(start[v], start[v + 1]):
                u, further = head[arc], reached + weight[arc]
                if further < reach[u]:
                    if reach[u] == np.inf:
                        seen[met], met = u, met + 1
                    reach[u], parent[u] = further, v
                    size = push(keys, items, size, further, u)
        if end + needed > len(pivot):
            return done, True

        for at in range(first[root], first[root] + count[root]):
            from_root[pivot[at]] = np.inf
        for v in labelled[:kept]:
            if count[v] == room[v]:
                for i in range(count[v]):
                    at = first[v] + i
                    pivot[end + i], distance[end + i], onward[end + i] = pivot[at], distance[at], onward[at]
                first[v], room[v] = end, room[v] * 3 // 2
                end += room[v]
            at = first[v] + count[v]
            pivot[at], distance[at], onward[at] = root, reach[v], parent[v]
            count[v] += 1
        for v in seen[:met]:
            reach[v] = np.inf
        done, visits = done + 1, visits + met
    return done, False


@kernel
def _count_firsts(start: Ids, head: Ids, weight: Floats, distance: Floats, reached: Ids, rank: Ids, best: Ids) -> int:
    count = 0
    for v in reached:
        count += best[v] == rank[v]
        for arc in range(start[v], start[v + 1]):
            if distance[v] + weight[arc] <= distance[head[arc]] * TIE:
                best[head[arc]] = min(best[head[arc]], best[v])
    return count
