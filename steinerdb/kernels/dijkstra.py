"""Dijkstra's algorithm from a set of sources."""

import math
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
    _relax(*graph, *reach, float(limit), arcs_of_a_leaf(graph))
    return reach


def hops(graph: Csr, sources: ArrayLike) -> Reach:
    return dijkstra(graph._replace(weight=np.ones(len(graph.head))), sources)


def arcs_of_a_leaf(graph: Csr) -> int:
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
