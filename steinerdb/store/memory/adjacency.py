"""The `Adjacency` of a graph in memory."""

import math
from collections import deque
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from steinerdb.arrays import Floats, Ids, Mask, as_floats, as_ids, mask_of, ranges
from steinerdb.ledger import Ledger
from steinerdb.store.adjacency import LEAVING, Arcs, Expansion, Moment
from steinerdb.store.memory.graph import MemoryGraph
from steinerdb.store.scope import Scope
from steinerdb.sums import LARGEST, added


class Walked(NamedTuple):
    """Relationships, each from the end at which it was met."""

    tails: Ids
    heads: Ids
    relationships: Ids

    def only(self, kept: Mask | slice) -> "Walked":
        return Walked(self.tails[kept], self.heads[kept], self.relationships[kept])


@dataclass(frozen=True)
class MemoryAdjacency:
    graph: MemoryGraph
    scope: Scope
    ledger: Ledger

    @property
    def unit_weights(self) -> bool:
        return bool((self.graph.relationships.weights == 1).all()) and not self.scope.is_priced

    @property
    def stored_weights(self) -> bool:
        return not self.scope.is_priced

    @cached_property
    def may_end_at(self) -> Mask:
        barred = mask_of(as_ids(self.scope.avoided), self.graph.size)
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
        found = nodes[self.may_pass[nodes]]
        degrees = self.graph.degrees[found]
        taken = self._take(found, degrees, max_degree, max_arcs)
        return Expansion(found, degrees, taken, self._arcs(self._walk(taken)))

    def side_neighbours(self, sides: Ids, max_degree: int, max_arcs: int) -> Expansion:
        found = sides[self.may_pass[sides // 2]]
        degrees = self._side_degrees[found]
        taken = self._take(found, degrees, max_degree, max_arcs)
        return Expansion(found, degrees, taken, self._arcs(self._walk_sides(taken)))

    def page(self, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        return self._page(self._walk(as_ids([node])), skip, limit)

    def side_page(self, side: int, skip: int, limit: int) -> tuple[int, Arcs]:
        return self._page(self._walk_sides(as_ids([side])), skip, limit)

    def regions(self, nodes: Ids, size: int, max_degree: int, known: Ids) -> Expansion:
        degrees = self.graph.degrees
        barred = (degrees > max_degree) | ~self.may_pass
        barred[known] = True
        visits = as_ids(
            [node for start in nodes[~barred[nodes]].tolist() for node in self._region(start, size, barred)]
        )
        found = np.unique(visits)
        self.count(int(degrees[visits].sum() + degrees[found].sum()))
        return Expansion(found, degrees[found], found, self._arcs(self._walk(found)))

    def links(self, tails: Ids, heads: Ids) -> Arcs:
        self.count(len(tails))
        return self._arcs(self.between(tails, heads))

    def ancestry(self, nodes: Ids, size: int, most_arcs: int) -> tuple[Ids, Ids]:
        return as_ids([]), as_ids([])  # its definition has no taxonomy

    def count(self, arcs: int) -> None:
        self.ledger.begin_round_trip()
        self.ledger.count_walked(arcs)

    def between(self, tails: Ids, heads: Ids) -> Walked:
        walked = self._walk(tails)
        return walked.only(walked.heads == np.repeat(heads, self.graph.degrees[tails]))

    def allowed(self, walked: Walked) -> Walked:
        if not self.scope.alters_distances:
            return walked
        is_avoided = np.isin(self._types(walked), self.scope.filters.avoided("types"))
        return walked.only(self.may_pass[walked.tails] & self.may_pass[walked.heads] & ~is_avoided)

    def scores(self, walked: Walked) -> Floats:
        weights = self.graph.relationships.weights[walked.relationships]
        if not self.scope.is_priced:
            return weights
        factors = [(self.scope.prices.type_costs or {}).get(kind, 1) for kind in self._types(walked).tolist()]
        return added((weights * factors).clip(max=LARGEST), self.tolls(walked))

    def tolls(self, walked: Walked) -> Floats:
        logarithms = np.log(self.graph.degrees[walked.tails]) + np.log(self.graph.degrees[walked.heads])
        return as_floats(self.scope.prices.hub_penalty * logarithms / math.log(4)).clip(max=LARGEST)

    def ways(self, walked: Walked) -> tuple[Mask, Mask]:
        """Whether each may be walked from its tail, and whether from its head."""
        kinds, places = np.unique(self._types(walked), return_inverse=True)
        ways = np.array([self.scope.filters.way_of(kind) for kind in kinds.tolist()], np.str_)[places]
        sources = self.graph.relationships.sources[walked.relationships]
        is_free = (ways == "any") | (walked.tails == walked.heads)
        is_onward = (sources == walked.tails) == (ways == "out")
        return is_free | is_onward, is_free | ~is_onward

    def moments(self, walked: Walked) -> list[Moment]:
        properties = self.graph.relationships.properties
        return [properties[number].get(self.scope.order or "") for number in walked.relationships.tolist()]

    @property
    def _is_exempt(self) -> Mask:
        return mask_of(as_ids(self.scope.exempt), self.graph.size)

    @cached_property
    def _ends(self) -> tuple[Ids, Ids]:
        """Where a walk leaves by each relationship, and where it enters, if all types have one direction."""
        sources, targets, *_ = self.graph.relationships
        return (sources, targets) if self.scope.filters.direction == "out" else (targets, sources)

    @cached_property
    def _side_degrees(self) -> Ids:
        return np.column_stack([np.bincount(ends, minlength=self.graph.size) for ends in self._ends]).ravel()

    def _types(self, walked: Walked) -> NDArray[np.str_]:
        return self.graph.relationships.types[walked.relationships]

    def _take(self, asked: Ids, degrees: Ids, max_degree: int, max_arcs: int) -> Ids:
        light = np.flatnonzero(degrees <= max_degree)
        taken = light[np.cumsum(degrees[light]) <= max_arcs]
        self.count(int(degrees[taken].sum()))
        return asked[taken]

    def _page(self, walked: Walked, skip: int, limit: int) -> tuple[int, Arcs]:
        self.count(min(skip + limit, len(walked.tails)))
        return len(walked.tails), self._arcs(walked.only(slice(skip, skip + limit)))

    def _region(self, start: int, size: int, barred: Mask) -> list[int]:
        visits: list[int] = []
        seen, queue = {start}, deque([start])
        while queue and len(visits) < size:
            visits.append(queue.popleft())
            around = self._walk(as_ids(visits[-1:])).heads
            fresh = [node for node in dict.fromkeys(around[~barred[around]].tolist()) if node not in seen]
            seen.update(fresh)
            queue.extend(fresh)
        return visits

    def _walk(self, nodes: Ids) -> Walked:
        entries, counts = self.graph.entries, self.graph.degrees[nodes]
        places = ranges(entries.start[nodes], counts)
        return Walked(np.repeat(nodes, counts), entries.head[places], entries.relationship[places])

    def _walk_sides(self, sides: Ids) -> Walked:
        walked, (left, entered) = self._walk(sides // 2), self._ends
        is_leaving = np.repeat(sides % 2 == LEAVING, self.graph.degrees[sides // 2])
        return walked.only(
            walked.tails == np.where(is_leaving, left[walked.relationships], entered[walked.relationships])
        )

    def _arcs(self, walked: Walked) -> Arcs:
        """Those that the scope allows, at their scores."""
        walked = self.allowed(walked)
        moments = np.array(self.moments(walked), np.object_) if self.scope.order else None
        arcs = Arcs(walked.tails, walked.heads, self.scores(walked), moments)
        return arcs.oriented(*self.ways(walked)) if self.scope.filters.is_oriented else arcs
