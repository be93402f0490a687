"""The `Adjacency` of a graph in arrays. It counts as if it were a server."""

from collections import deque

import numpy as np

from steinerdb.arrays import Csr, Ids, as_ids, ranges
from steinerdb.meter import Meter
from steinerdb.store.adjacency import Arcs, Expansion


class MemoryGraph:
    def __init__(self, graph: Csr, meter: Meter) -> None:
        self.meter = meter
        self.unit_weights = bool((graph.weight == 1).all())
        self.stored_weights = True
        self._graph = graph
        self._degrees = np.diff(graph.start)

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        light = nodes[self._degrees[nodes] <= max_degree]
        taken = light[np.cumsum(self._degrees[light]) <= max_arcs]
        self._count(int(self._degrees[taken].sum()))
        return Expansion(nodes, self._degrees[nodes], taken, self._arcs(taken))

    def page(self, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        self._count(min(skip + limit, degree := int(self._degrees[node])))
        (tails, heads, weights), part = self._arcs(as_ids([node])), slice(skip, skip + limit)
        return degree, Arcs(tails[part], heads[part], weights[part])

    def regions(self, nodes: Ids, size: int, max_degree: int, known: Ids) -> Expansion:
        barred = self._degrees > max_degree
        barred[known] = True
        visits = []
        for start in nodes[~barred[nodes]].tolist():
            seen, queue = {start}, deque([start])
            for _ in range(size):
                if queue:
                    visits.append(queue.popleft())
                    around = self._arcs(as_ids(visits[-1:])).heads
                    fresh = [node for node in around[~barred[around]].tolist() if node not in seen]
                    seen.update(fresh)
                    queue.extend(fresh)
        found = np.unique(as_ids(visits))
        self._count(int(self._degrees[as_ids(visits)].sum() + self._degrees[found].sum()))
        return Expansion(found, self._degrees[found], found, self._arcs(found))

    def links(self, tails: Ids, heads: Ids) -> Arcs:
        self._count(len(tails))
        arcs = self._arcs(tails)
        wanted = arcs.heads == np.repeat(heads, self._degrees[tails])
        return Arcs(arcs.tails[wanted], arcs.heads[wanted], arcs.weights[wanted])

    def ancestry(self, nodes: Ids, size: int) -> tuple[Ids, Ids]:
        return nodes[:0], nodes[:0]  # arrays have no types

    def _arcs(self, nodes: Ids) -> Arcs:
        counts = self._degrees[nodes]
        places = ranges(self._graph.start[nodes], counts)
        return Arcs(np.repeat(nodes, counts), self._graph.head[places], self._graph.weight[places])

    def _count(self, arcs: int) -> None:
        self.meter.require()
        self.meter.round_trips += 1
        self.meter.arcs_read += arcs
