"""The `Adjacency` of a graph in memory."""

import math
from collections import deque
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from steinerdb.arrays import Floats, Ids, Mask, as_floats, as_ids, mask_of, ranges
from steinerdb.ledger import Ledger
from steinerdb.store.adjacency import Arcs, Expansion
from steinerdb.store.memory.graph import MemoryGraph
from steinerdb.store.scope import Scope
from steinerdb.sums import LARGEST, added


@dataclass(frozen=True)
class MemoryAdjacency:
    graph: MemoryGraph
    scope: Scope
    ledger: Ledger

    @property
    def unit_weights(self) -> bool:
        return bool((self.graph.arcs.weight == 1).all()) and not self.scope.is_priced

    @property
    def stored_weights(self) -> bool:
        return not self.scope.is_priced

    @cached_property
    def may_end_at(self) -> Mask:
        barred = mask_of(as_ids(self.scope.avoided), self.graph.arcs.size)
        for label in self.scope.filters.avoided("labels"):
            barred |= [f":{label}" in keywords for keywords in self.graph.keywords]
        return ~barred | self._is_exempt

    @cached_property
    def may_pass(self) -> Mask:
        most = self.scope.filters.max_degree
        if most is None:
            return self.may_end_at
        return self.may_end_at & ((self.graph.degrees <= most) | self._is_exempt)

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        degrees, found = self.graph.degrees, nodes[self.may_pass[nodes]]
        light = found[degrees[found] <= max_degree]
        taken = light[np.cumsum(degrees[light]) <= max_arcs]
        self.count(int(degrees[taken].sum()))
        return Expansion(found, degrees[found], taken, self._scored(self._arcs(taken)))

    def page(self, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        degree = int(self.graph.degrees[node])
        self.count(min(skip + limit, degree))
        return degree, self._scored(self._arcs(as_ids([node])).only(slice(skip, skip + limit)))

    def regions(self, nodes: Ids, size: int, max_degree: int, known: Ids) -> Expansion:
        degrees = self.graph.degrees
        barred = (degrees > max_degree) | ~self.may_pass
        barred[known] = True
        visits = as_ids(
            [node for start in nodes[~barred[nodes]].tolist() for node in self._region(start, size, barred)]
        )
        found = np.unique(visits)
        self.count(int(degrees[visits].sum() + degrees[found].sum()))
        return Expansion(found, degrees[found], found, self._scored(self._arcs(found)))

    def links(self, tails: Ids, heads: Ids) -> Arcs:
        self.count(len(tails))
        return self._scored(self.between(tails, heads))

    def ancestry(self, nodes: Ids, size: int, most_arcs: int) -> tuple[Ids, Ids]:
        return as_ids([]), as_ids([])  # one type makes no taxonomy

    def count(self, arcs: int) -> None:
        self.ledger.begin_round_trip()
        self.ledger.arcs_read += arcs

    def between(self, tails: Ids, heads: Ids) -> Arcs:
        """At their weights, whatever the scope."""
        arcs = self._arcs(tails)
        return arcs.only(arcs.heads == np.repeat(heads, self.graph.degrees[tails]))

    def tolls(self, arcs: Arcs) -> Floats:
        logarithms = np.log(self.graph.degrees[arcs.tails]) + np.log(self.graph.degrees[arcs.heads])
        return as_floats(self.scope.prices.hub_penalty * logarithms / math.log(4)).clip(max=LARGEST)

    @property
    def _is_exempt(self) -> Mask:
        return mask_of(as_ids(self.scope.exempt), self.graph.arcs.size)

    def _region(self, start: int, size: int, barred: Mask) -> list[int]:
        visits: list[int] = []
        seen, queue = {start}, deque([start])
        while queue and len(visits) < size:
            visits.append(queue.popleft())
            around = self._arcs(as_ids(visits[-1:])).heads
            fresh = [node for node in around[~barred[around]].tolist() if node not in seen]
            seen.update(fresh)
            queue.extend(fresh)
        return visits

    def _arcs(self, nodes: Ids) -> Arcs:
        known, counts = self.graph.arcs, self.graph.degrees[nodes]
        places = ranges(known.start[nodes], counts)
        return Arcs(np.repeat(nodes, counts), known.head[places], known.weight[places])

    def _scored(self, arcs: Arcs) -> Arcs:
        """Those that the scope allows, at their scores."""
        if not self.scope.alters_distances:
            return arcs
        allowed = arcs.only(self.may_pass[arcs.tails] & self.may_pass[arcs.heads])
        return allowed._replace(weights=added(allowed.weights, self.tolls(allowed)))
