"""Shortest paths whose arcs come in order, or are few, by setting labels.

Paper: Martins, "On a Multicriteria Shortest Path Problem", 1984. A label is a path. Labels are settled by score,
and one is dropped if a settled one at its node has no later moment and no more hops. So no path has a node twice.
Cost: O(m log m) for the order alone if all arcs have a moment, and up to `max_hops` times that.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Pair
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.dijkstra import extended
from steinerdb.kernels.heap import pop, push

ANY_TIME = -1  # the rank of an arc that has no moment, and of a path that has passed none
NO_HOP_LIMIT = -1
NODE, PARENT, ARC, RANK, HOPS, EARLIER = range(6)  # the columns of a label. The last links a node's front.
WORK_BETWEEN_CHECKS = 10_000_000  # arcs, which is some hundredths of a second


class Labelled(NamedTuple):
    # For each node:
    distance: Floats  # inf: not reached within the limit
    best: Ids  # the label that has it
    hops: Floats  # the fewest of any of its labels; 0 if they are not limited
    # For each label:
    parent: Ids  # -1 at the source
    arc: Ids  # its last


def set_labels(
    graph: Digraph, ranks: Ids, source: int, max_hops: int, limit: float, check: Callable[[], None]
) -> Labelled:
    """The ranks of a path's arcs never decrease. The graph may have parallel arcs, and lists each node's by rank."""
    distance, hops = np.full(graph.size, np.inf), np.full(graph.size, np.inf)
    best, latest = np.full(graph.size, -1), np.full(graph.size, -1)
    taken = np.full(len(ranks), np.inf)
    labels = np.array([[source, -1, -1, ANY_TIME, 0, -1]])
    keys, items, size, count = np.zeros(1), np.zeros(1, np.int64), 1, 1
    while size:
        if len(labels) < (room := count + len(ranks)):  # so that any node's arcs fit
            labels = np.resize(labels, (2 * room, labels.shape[1]))
            keys, items = np.resize(keys, 2 * room), np.resize(items, 2 * room)
        size, count = _settle(
            *graph, ranks, max_hops, float(limit), distance, hops, best, latest, taken, labels, keys, items, size, count
        )
        if size:
            check()
    return Labelled(distance, best, hops, labels[:count, PARENT], labels[:count, ARC])


@inner_kernel
def _is_dominated(labels: Ids, settled: int, rank: int, hops: int) -> bool:
    while settled >= 0:
        if labels[settled, RANK] <= rank and labels[settled, HOPS] <= hops:
            return True
        settled = labels[settled, EARLIER]
    return False


@inner_kernel
def _join_front(labels: Ids, latest: int, label: int) -> None:
    """A node's front is those of its settled labels that no later one betters in rank and hops."""
    last, settled = label, latest
    while settled >= 0:
        if labels[settled, RANK] < labels[label, RANK] or labels[settled, HOPS] < labels[label, HOPS]:
            labels[last, EARLIER], last = settled, settled
        settled = labels[settled, EARLIER]
    labels[last, EARLIER] = -1


@inner_kernel
def _new_arcs(ranks: Ids, taken: Floats, first: int, end: int, rank: int, hops: int) -> tuple[Pair, Pair]:
    """Two ranges: those with no moment, and from `rank` up to the first that a path of no more hops has taken."""
    timeless = first + int(np.searchsorted(ranks[first:end], ANY_TIME, side="right"))
    begin = stop = timeless + int(np.searchsorted(ranks[timeless:end], rank))
    while stop < end and taken[stop] > hops:
        taken[stop] = hops
        stop += 1
    return (first, timeless), (begin, stop)


@kernel
def _settle(
    start: Ids,
    head: Ids,
    weight: Floats,
    ranks: Ids,
    max_hops: int,
    limit: float,
    distance: Floats,
    fewest: Floats,
    best: Ids,
    latest: Ids,  # each node's last settled label
    taken: Floats,  # for each arc with a moment, the fewest hops with which it has been taken
    labels: Ids,
    keys: Floats,
    items: Ids,
    size: int,
    count: int,
) -> tuple[int, int]:
    """For a while, or until the labels need more room. Returns the size of the heap, and the count of labels."""
    work = 0
    while size and work < WORK_BETWEEN_CHECKS:
        score, label = keys[0], items[0]
        v, rank, hops = labels[label, NODE], labels[label, RANK], labels[label, HOPS]
        if count + start[v + 1] - start[v] > len(labels):
            break
        size = pop(keys, items, size)
        if _is_dominated(labels, latest[v], rank, hops):
            continue
        if best[v] < 0:
            best[v], distance[v] = label, score
        _join_front(labels, latest[v], label)
        latest[v], fewest[v] = label, min(fewest[v], hops)
        if hops == max_hops:
            continue
        hops += max_hops != NO_HOP_LIMIT
        for begin, stop in _new_arcs(ranks, taken, start[v], start[v + 1], rank, hops):
            work += stop - begin
            for arc in range(begin, stop):
                u, further, its_rank = head[arc], extended(score, weight[arc]), max(rank, ranks[arc])
                if further < limit and not _is_dominated(labels, latest[u], its_rank, hops):
                    labels[count, NODE], labels[count, PARENT], labels[count, ARC] = u, label, arc
                    labels[count, RANK], labels[count, HOPS] = its_rank, hops
                    size = push(keys, items, size, further, count)
                    count += 1
    return size, count
