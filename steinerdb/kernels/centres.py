"""For each node, the nearest of several sets of nodes."""

from collections.abc import Sequence

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Mask, as_ids
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.dijkstra import arcs_of_a_leaf, extended
from steinerdb.kernels.heap import new_heap, pop, push


def nearest_centres(graph: Csr, centres: Sequence[Ids], count: int) -> tuple[Ids, Floats]:
    """A row for each node: its `count` nearest sets of nodes, nearest first, and how far they are; else -1 and inf."""
    which, distance = np.full((graph.size, count), -1), np.full((graph.size, count), np.inf)
    owners = np.repeat(np.arange(len(centres)), [len(centre) for centre in centres])
    _spread(*graph, as_ids(np.concatenate(centres)), owners, which, distance, arcs_of_a_leaf(graph))
    return which, distance


@kernel
def _spread(
    start: Ids, head: Ids, weight: Floats, sources: Ids, owners: Ids, which: Ids, distance: Floats, leaf: int
) -> None:
    nodes, count = which.shape
    keys, items, size = new_heap(count * len(head) + len(sources))
    for i in range(len(sources)):
        if _list_centre(which, distance, sources[i], owners[i], 0.0):
            size = push(keys, items, size, 0.0, owners[i] * nodes + sources[i])
    while size:
        reached, (centre, v) = keys[0], divmod(items[0], nodes)
        size = pop(keys, items, size)
        for place in range(count):
            if which[v, place] == centre and distance[v, place] == reached:
                for arc in range(start[v], start[v + 1]):
                    u, further = head[arc], extended(reached, weight[arc])
                    if _list_centre(which, distance, u, centre, further) and start[u + 1] - start[u] > leaf:
                        size = push(keys, items, size, further, centre * nodes + u)


@kernel
def sweep(tails: Ids, heads: Ids, weights: Floats, which: Ids, distance: Floats) -> None:
    """Improve the rows of `nearest_centres`, for edges in the order in which balls met them: inwards, then outwards.

    It finds the paths that go in and then out, which in balls are nearly all that matter, and needs no heap.
    """
    last = which.shape[1] - 1
    for arc in range(len(tails) - 1, -1, -1):
        for place in range(last + 1):
            far = distance[heads[arc], place] + weights[arc]
            if far < distance[tails[arc], last]:
                _list_centre(which, distance, tails[arc], which[heads[arc], place], far)
    for arc in range(len(tails)):
        for place in range(last + 1):
            far = distance[tails[arc], place] + weights[arc]
            if far < distance[heads[arc], last]:
                _list_centre(which, distance, heads[arc], which[tails[arc], place], far)


@kernel
def least_distances(which: Ids, distance: Floats, counts: Mask, centres: int) -> Floats:
    """From each centre to the nodes that are nearest to it, of those that `counts`."""
    least = np.full(centres, np.inf)
    for node in range(len(counts)):
        if counts[node] and which[node, 0] >= 0:
            least[which[node, 0]] = min(least[which[node, 0]], distance[node, 0])
    return least


@kernel
def ranked(
    which: Ids, distance: Floats, is_wanted: Mask, pull: float, heads: Ids, familiarity: float
) -> tuple[Ids, Ids, Floats]:
    """The wanted nodes that have a centre, their nearest one, and their rank: its distance, and `pull` of the others'.

    That is multiplied by how often the node is among `heads`, to the power of `familiarity`.
    """
    seen = np.zeros(len(is_wanted), np.int64)
    if familiarity:
        for head in heads:
            seen[head] += 1
    nodes, owners, ranks, count = np.empty_like(seen), np.empty_like(seen), np.empty(len(seen), np.float64), 0
    for node in range(len(is_wanted)):
        if is_wanted[node] and which[node, 0] >= 0:
            nodes[count], owners[count], ranks[count] = node, which[node, 0], distance[node, 0]
            for place in range(1, which.shape[1] if pull else 0):
                ranks[count] += pull * distance[node, place]
            if seen[node] > 1:
                ranks[count] *= seen[node] ** familiarity
            count += 1
    return nodes[:count], owners[:count], ranks[:count]


@inner_kernel
def _list_centre(which: Ids, distance: Floats, node: int, centre: int, far: float) -> bool:
    """Put `centre` in its place in the node's row, unless it is no improvement."""
    place = 0
    while place < which.shape[1] - 1 and which[node, place] != centre:
        place += 1
    if far >= distance[node, place]:
        return False
    while place and far < distance[node, place - 1]:
        which[node, place], distance[node, place] = which[node, place - 1], distance[node, place - 1]
        place -= 1
    which[node, place], distance[node, place] = centre, far
    return True
