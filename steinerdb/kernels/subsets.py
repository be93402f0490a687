"""The cheapest tree for every subset of the terminal groups, at every node.

Paper: Dreyfus and Wagner, "The Steiner Problem in Graphs", 1971, in the form with one Dijkstra run a subset.
Cost: O(3^k n + 2^k m log n) time and O(2^k n) memory, for k groups besides the root group.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from steinerdb.arrays import Csr, Floats, Ids
from steinerdb.kernels import kernel
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.heap import new_heap, pop, push

WORK_BETWEEN_CHECKS = 3e7


def subset_work(graph: Csr, groups: int) -> float:
    """Roughly the nanoseconds that a table takes, before pruning."""
    k = min(groups, 60) - 1
    return float(3.0**k * graph.size / 4 + 2.0**k * (3 * len(graph.head) + 40 * graph.size))


class SubsetTable:
    """cost[S, v] is the cost of a tree that touches v and each group i with bit i in S.

    The last group is the root, and has no bit. Entries that no tree within `limit` can use are inf.
    With `best_only`, so are those that no cheapest tree uses.
    """

    def __init__(
        self, graph: Csr, groups: Sequence[Ids], limit: float, check: Callable[[], None], *, best_only: bool
    ) -> None:
        subsets = 1 << (len(groups) - 1)
        self.cost = np.empty((subsets, graph.size))
        self.cost[0] = 0
        self._parent = np.empty((subsets, graph.size), np.int32)
        self._groups = groups
        reaches = [dijkstra(graph, group) for group in groups]
        for bit, reach in enumerate(reaches[:-1]):
            self.cost[1 << bit], self._parent[1 << bit] = reach.distance, reach.parent
        distances = np.array([reach.distance for reach in reaches])
        anchors = np.array([group[0] if best_only and len(group) == 1 else -1 for group in groups])
        step = max(1, int(subsets * WORK_BETWEEN_CHECKS / subset_work(graph, len(groups))))
        for first in range(1, subsets, step):
            check()
            last = min(first + step, subsets)
            _fill(*graph, distances, anchors, float(limit), self.cost, self._parent, first, last)

    def best(self) -> tuple[float, list[int]]:
        """The least cost, and the nodes of a tree that has it. inf: there is none within the limit."""
        roots = self._groups[-1]
        root = int(roots[self.cost[-1, roots].argmin()])
        nodes = [root]
        if self.cost[-1, root] == np.inf:
            return np.inf, []
        stack = [(len(self.cost) - 1, root)] if len(self.cost) > 1 else []
        while stack:
            subset, v = stack.pop()
            while (parent := int(self._parent[subset, v])) >= 0:
                nodes.append(v := parent)
            if subset & (subset - 1):
                parts = np.arange(1, subset)
                parts = parts[parts & subset == parts]
                part = int(parts[(self.cost[parts, v] + self.cost[subset ^ parts, v]).argmin()])
                stack += [(part, v), (subset ^ part, v)]
        return float(self.cost[-1, root]), nodes


@kernel
def _fill(
    start: Ids,
    head: Ids,
    weight: Floats,
    distances: Floats,
    anchors: Ids,
    limit: float,
    cost: Floats,
    parents: NDArray[np.int32],
    first: int,
    last: int,
) -> None:
    groups, nodes = distances.shape
    keys, items, size = new_heap(len(head) + nodes)
    room = np.empty(nodes, np.float64)  # what the subset may cost at a node, given the farthest other group
    is_outside = np.zeros(nodes, np.bool_)
    for subset in range(first, last):
        if subset & (subset - 1) == 0:
            continue
        row, parent = cost[subset], parents[subset]
        for v in range(nodes):
            row[v], parent[v], room[v] = np.inf, -1, limit
        rest = subset & (subset - 1)  # each split once: the lowest bit stays on one side
        part = rest
        while part:
            one, other = cost[part], cost[subset ^ part]
            for v in range(nodes):
                row[v] = min(row[v], one[v] + other[v])
            part = (part - 1) & rest
        for group in range(groups):
            if not subset >> group & 1:
                for v in range(nodes):
                    room[v] = min(room[v], limit - distances[group, v])

        # A subtree that costs more than joining its groups to any other terminal is in no cheapest tree.
        ceiling = np.inf
        for group in range(groups):
            if anchors[group] >= 0:
                is_outside[anchors[group]] = not subset >> group & 1
                if is_outside[anchors[group]]:
                    ceiling = min(ceiling, row[anchors[group]])
        for v in range(nodes):
            if row[v] <= min(room[v], ceiling) and row[v] < np.inf:
                size = push(keys, items, size, row[v], v)
            else:
                row[v] = np.inf
        while size:
            reached, v = keys[0], items[0]
            size = pop(keys, items, size)
            if reached == row[v] and reached <= ceiling:
                if is_outside[v]:
                    ceiling = reached
                for arc in range(start[v], start[v + 1]):
                    u, further = head[arc], reached + weight[arc]
                    if further < row[u] and further <= min(room[u], ceiling):
                        row[u], parent[u] = further, v
                        size = push(keys, items, size, further, u)
