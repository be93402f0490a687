"""What a build stores for a batch of nodes: for each field, a list for each node. An empty one is left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from steinerdb import tuning
from steinerdb.arrays import Ids, Labels, Lists, Mask, Small, as_ids, ranges, starts
from steinerdb.index import decimals, layout
from steinerdb.index.forests import Forests
from steinerdb.kernels.digests import Digests, list_digests, list_maxima, mixed
from steinerdb.kernels.runs import stored_runs

Columns = Mapping[str, Lists]

# The records of Neo4j Community, in bytes unless they say bits.
PROPERTY_RECORD, PROPERTIES_IN_A_RECORD, PROPERTY_RECORD_BITS, PROPERTY_HEADER_BITS = 41, 4, 256, 44
MOST_INLINE_BITS = PROPERTY_RECORD_BITS - PROPERTY_HEADER_BITS
ARRAY_RECORD, ARRAY_RECORD_PAYLOAD, ARRAY_HEADER = 128, 120, 3
SEAL_BITS = 30  # so that it takes a quarter of a property record
STAMP_BYTES = PROPERTY_RECORD  # with the seal
HOLDER_BYTES = 80  # of a node that lies apart: its record, three short properties, and its entry in a schema index


@dataclass(frozen=True, slots=True)
class NodeValues:
    ids: Ids
    forests: Forests
    degrees: Ids  # they count parallel relationships, as the store does
    weighted: bool
    digits: int  # of the codes of distances
    labels: Labels | None
    onward: Small | None
    preorders: Sequence[Small]

    def batches(self, nodes: Ids) -> Iterator[Ids]:
        values = self.forests.hops.sum(axis=0, dtype=np.int64) + 2 * len(self.forests.hops)
        if self.labels:
            values += 3 * np.diff(self.labels.start)  # a pivot, its distance and the way to it
        cuts = np.flatnonzero(np.diff(np.cumsum(values[nodes]) // tuning.VALUES_PER_BATCH)) + 1
        return filter(len, np.split(nodes, cuts))

    def columns(self, nodes: Ids) -> Columns:
        columns = self._sketches(nodes) | self._hubs(nodes) | self.label_columns(nodes)
        if self.preorders:
            places = np.transpose([places[nodes] for places in self.preorders])
            columns[layout.PREORDERS] = Lists(np.arange(len(nodes) + 1) * len(self.preorders), places.ravel())
        return columns

    def label_columns(self, nodes: Ids) -> dict[str, Lists]:
        if not self.labels:
            return {}
        start, pivot, distance = self.labels
        counts = start[nodes + 1] - start[nodes]
        places = ranges(start[nodes], counts)
        columns = {layout.PIVOTS: self.ids[pivot[places]], layout.PIVOT_DISTANCES: distance[places]}
        if self.onward is not None:
            columns[layout.ONWARD] = self.ids[self.onward[places]]
        return {name: Lists(starts(counts), values) for name, values in columns.items()}

    def _sketches(self, nodes: Ids) -> dict[str, Lists]:
        forests = self.forests
        graph = forests.graph if self.weighted else None
        runs, lengths = stored_runs(graph, forests.parents, forests.hops, self.ids, nodes)
        return {layout.RUNS: runs, layout.LENGTHS: lengths} if self.weighted else {layout.RUNS: runs}

    def _hubs(self, nodes: Ids) -> dict[str, Lists]:
        graph, is_hub = self.forests.graph, self.degrees[nodes] > tuning.HUB_DEGREE
        chosen = [self._hub_arcs(hub) for hub in nodes[is_hub]]
        counts = np.zeros(len(nodes), np.int64)
        counts[is_hub] = list(map(len, chosen))
        start, arcs = starts(counts), np.concatenate([as_ids([]), *chosen])
        hubs = {layout.HUBS: Lists(start, self.ids[graph.head[arcs]])}
        return hubs | {layout.HUB_WEIGHTS: Lists(start, graph.weight[arcs])} if self.weighted else hubs

    def _hub_arcs(self, hub: int) -> Ids:
        """To the largest other hubs."""
        graph = self.forests.graph
        arcs = np.arange(graph.start[hub], graph.start[hub + 1])
        arcs = arcs[self.degrees[graph.head[arcs]] > tuning.HUB_DEGREE]
        return arcs[np.argsort(-self.degrees[graph.head[arcs]], kind="stable")[: tuning.MOST_HUB_LINKS]]


def as_properties(column: Lists, digits: int) -> list[Any]:
    """Distances go as codes if all of a list have one, since Neo4j packs integers to their width."""
    bounds = pairwise(column.start.tolist())
    codes, are_coded = _coded(column, digits)
    forms = [] if are_coded.all() else column.values.tolist(), codes.tolist()
    return [forms[is_coded][a:b] or None for (a, b), is_coded in zip(bounds, are_coded.tolist(), strict=True)]


def _coded(column: Lists, digits: int) -> tuple[Ids, Mask]:
    """Its values as integers, and the lists for which those serve."""
    if column.values.dtype.kind != "f":
        return as_ids(column.values), np.ones(len(column.start) - 1, np.bool_)
    codes, has_code = decimals.codes_of(column.values, digits)
    return codes, list_maxima(Lists(column.start, ~has_code)) == 0


def digests_of(columns: Columns, nodes: int) -> Digests:
    """One for each node, of all its values."""
    absent = np.zeros(nodes, np.uint64)
    return mixed(*(list_digests(columns[field]) if field in columns else absent for field in layout.FIELDS))


def seals_of(digests: Digests) -> Ids:
    return as_ids(digests % 2**SEAL_BITS)


def stored_bytes(columns: Columns, nodes: int, digits: int) -> int:
    """Roughly: a short list lies in property records, and a longer one in a chain of array records."""
    size = STAMP_BYTES * nodes
    for column in columns.values():
        codes, are_coded = _coded(column, digits)
        largest = list_maxima(Lists(column.start, codes))
        bits = np.diff(column.start) * np.where(are_coded, np.frexp(largest)[1].clip(min=1), 64)
        inline = PROPERTY_RECORD * (PROPERTY_HEADER_BITS + bits) / PROPERTY_RECORD_BITS
        chained = PROPERTY_RECORD / PROPERTIES_IN_A_RECORD + array_bytes(ARRAY_HEADER + bits / 8)
        size += int(np.where(bits <= MOST_INLINE_BITS, inline, chained)[bits > 0].sum())
    return size


def array_bytes(payloads: ArrayLike) -> Ids:
    return as_ids(ARRAY_RECORD * np.ceil(np.divide(payloads, ARRAY_RECORD_PAYLOAD)))
