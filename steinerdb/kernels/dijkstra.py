"""Dijkstra's algorithm from a set of sources, and from several sets at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from steinerdb.arrays import Csr, Digraph, Floats, Ids, Pair, as_ids
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.heap import new_heap, pop, push
from steinerdb.sums import LARGEST


class Reach(NamedTuple):
    distance: Floats  # inf: not reached within the limit
    parent: Ids  # -1 at the sources
    source: Ids  # the nearest one

    def path(self, node: int) -> list[int]:
        """From `node` back to its source."""
        path = [int(node)]
        while (parent := int(self.parent[path[-1]])) >= 0:
            path.append(parent)
        return path

    def branches(self, nodes: Ids) -> list[list[Pair]]:
        """For each node, the steps of its path that no earlier one has. Each is a parent and its child, in order."""
        parents, seen, branches = self.parent.tolist(), set(), []
        for node in nodes.tolist():
            steps = []
            while parents[node] >= 0 and node not in seen:
                seen.add(node)
                steps.append((parents[node], node))
                node = parents[node]
            branches.append(steps[::-1])
        return branches


def dijkstra(graph: Csr, sources: ArrayLike, limit: float = math.inf) -> Reach:
    """Distances below `limit`. An arc of infinite weight is never taken."""
    reach = Reach(np.full(graph.size, np.inf), np.full(graph.size, -1), np.arange(graph.size))
    reach.distance[as_ids(sources)] = 0
    _relax(*graph, *reach, float(limit), _arcs_of_a_leaf(graph))
    return reach


def hops(graph: Csr, sources: ArrayLike) -> Reach:
    return dijkstra(graph._replace(weight=np.ones(len(graph.head))), sources)


def _arcs_of_a_leaf(graph: Csr) -> int:
    """Most of a lazily read graph is leaves, from which no search need go on. An undirected one has its way back."""
    return 0 if isinstance(graph, Digraph) else 1


@inner_kernel
def extended(distance: float, weight: float) -> float:
    """As `sums.added`."""
    return max(min(distance + weight, LARGEST), weight)


@kernel
def _relax(
    start: Ids, head: Ids, weight: Floats, distance: Floats, parent: Ids, source: Ids, limit: float, leaf: int
) -> None:
    keys, items, size = new_heap(len(head) + len(distance))
    for v in range(len(distance)):
        if distance[v] < limit:
            size = push(keys, items, size, distance[v], v)
    while size:
        reached, v = keys[0], items[0]
        size = pop(keys, items, size)
        if reached == distance[v]:
            for arc in range(start[v], start[v + 1]):
                u, further = head[arc], extended(reached, weight[arc])
                if further < distance[u] and further < limit:
                    distance[u], parent[u], source[u] = further, v, source[v]
                    if start[u + 1] - start[u] > leaf:
                        size = push(keys, items, size, further, u)


def nearest_centres(graph: Csr, centres: Sequence[Ids], count: int) -> tuple[Ids, Floats]:
    """A row for each node: its `count` nearest sets of nodes, nearest first, and how far they are; else -1 and inf."""
    which, distance = np.full((graph.size, count), -1), np.full((graph.size, count), np.inf)
    owners = np.repeat(np.arange(len(centres)), [len(centre) for centre in centres])
    _spread(*graph, as_ids(np.concatenate(centres)), owners, which, distance, _arcs_of_a_leaf(graph))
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
