"""What a build stores on a batch of nodes: for each field, a list or None for each node."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids, Labels, Small, are_whole, ranges, starts
from steinerdb.index import layout
from steinerdb.index.forests import Forests
from steinerdb.kernels.forest import stored_paths
from steinerdb.kernels.graphs import edge_weights

Columns = dict[str, list[Any]]

# The records of Neo4j Community, in bytes unless they say bits.
PROPERTY_RECORD, PROPERTIES_IN_A_RECORD, PROPERTY_RECORD_BITS, PROPERTY_HEADER_BITS = 41, 4, 256, 44
MOST_INLINE_BITS = PROPERTY_RECORD_BITS - PROPERTY_HEADER_BITS
ARRAY_RECORD, ARRAY_RECORD_PAYLOAD, ARRAY_HEADER = 128, 120, 3
STAMP_BYTES = 31  # three quarters of a property record


@dataclass(frozen=True, slots=True)
class NodeValues:
    ids: Ids
    forests: Forests
    weighted: bool
    labels: Labels | None
    onward: Small | None
    preorders: Sequence[Small]

    def batches(self) -> Iterator[Ids]:
        """Each has only nodes that compression keeps, or only others."""
        forests = self.forests
        values = forests.runs.sum(axis=0, dtype=np.int64) + len(layout.SKETCH_FIELDS) * len(forests.runs)
        if self.labels:
            values += 3 * np.diff(self.labels.start)  # a pivot, its distance and the way to it
        for nodes in np.flatnonzero(forests.is_kept), np.flatnonzero(~forests.is_kept):
            cuts = np.flatnonzero(np.diff(np.cumsum(values[nodes]) // tuning.VALUES_PER_BATCH)) + 1
            yield from filter(len, np.split(nodes, cuts))

    def columns(self, nodes: Ids) -> Columns:
        sketches = self._sketches(nodes) if self.forests.is_kept[nodes[0]] else self._routes(nodes)
        columns = sketches | self._hubs(nodes) | self._labels(nodes)
        if self.preorders:
            columns[layout.PREORDERS] = np.transpose([places[nodes] for places in self.preorders]).tolist()
        return columns

    def _sketches(self, nodes: Ids) -> Columns:
        forests, runs = self.forests, self.forests.runs[:, nodes].T
        return {
            layout.LANDMARKS: self.ids[forests.landmarks[:, nodes].T].tolist(),
            layout.DISTANCES: self._compact(forests.distances[:, nodes].T).tolist(),
            layout.OFFSETS: _offsets(runs).tolist(),
            layout.PATHS: _split(self.ids[stored_paths(forests.parents, runs, nodes)], runs.sum(axis=1)),
        }

    def _routes(self, nodes: Ids) -> Columns:
        """Runs that begin and end alike are one route, since a tree or a chain has no other way between."""
        forests, runs = self.forests, self.forests.runs[:, nodes].T
        paths = np.append(stored_paths(forests.parents, runs, nodes), 0)
        firsts = forests.parents[:, nodes].T
        ends = np.where(runs, paths[np.cumsum(runs, dtype=np.int64).reshape(runs.shape) - 1], nodes[:, None])
        names = firsts.astype(np.int64) * len(self.ids) + ends
        same_as = (names[:, :, None] == names[:, None, :]).argmax(axis=2)
        is_new = same_as == np.arange(runs.shape[1])
        counts, hops = is_new.sum(axis=1), runs[is_new]

        heads = stored_paths(forests.parents, runs * is_new, nodes)
        tails = np.roll(heads, 1)
        tails[starts(hops)[:-1][hops > 0]] = np.repeat(nodes, counts)[hops > 0]
        route_of = np.repeat(np.arange(len(hops)), hops)
        lengths = np.bincount(route_of, edge_weights(forests.graph, tails, heads), minlength=len(hops))
        is_exit = is_new & forests.is_kept[ends]
        offsets = _offsets(runs * is_new)[np.pad(is_new, ((0, 0), (1, 0)), constant_values=True)]
        return {
            layout.VIA: np.take_along_axis(np.cumsum(is_new, axis=1) - 1, same_as, axis=1).tolist(),
            layout.EXITS: _split(self.ids[ends[is_exit]], is_exit.sum(axis=1)),
            layout.LENGTHS: _split(self._compact(lengths.astype(np.float64)), counts),
            layout.ROUTE_OFFSETS: _split(offsets, counts + 1),
            layout.ROUTES: _split(self.ids[heads], (runs * is_new).sum(axis=1)),
        }

    def _hubs(self, nodes: Ids) -> Columns:
        hubs: list[Any] = [None] * len(nodes)
        weights = hubs.copy()
        for place in np.flatnonzero(self.forests.is_hub[nodes]):
            links = self.forests.hub_links([nodes[place]])
            hubs[place] = self.ids[links.heads].tolist()
            weights[place] = self._compact(links.weights).tolist() if self.weighted else None
        return {layout.HUBS: hubs, layout.HUB_WEIGHTS: weights}

    def _labels(self, nodes: Ids) -> Columns:
        if not self.labels:
            return {}
        start, pivot, distance = self.labels
        counts = start[nodes + 1] - start[nodes]
        places = ranges(start[nodes], counts)
        columns = {layout.PIVOTS: self.ids[pivot[places]], layout.PIVOT_DISTANCES: self._compact(distance[places])}
        if self.onward is not None:
            columns[layout.ONWARD] = self.ids[self.onward[places]]
        return {name: _split(values, counts) for name, values in columns.items()}

    def _compact(self, numbers: Floats) -> NDArray[Any]:
        """Exact sums go as integers, which Neo4j packs to their width, and by which a reader knows them."""
        return numbers.astype(np.int64) if self.forests.step == 1 and are_whole(numbers) else numbers


def stored_bytes(columns: Columns) -> int:
    """Roughly: a short list lies in property records, and a longer one in a chain of array records."""
    size = 0.0
    for values in (values for column in columns.values() for values in column if values):
        top = max(values)
        bits = len(values) * (64 if isinstance(top, float) else max(1, top.bit_length()))
        if bits <= MOST_INLINE_BITS:
            size += PROPERTY_RECORD * (PROPERTY_HEADER_BITS + bits) / PROPERTY_RECORD_BITS
        else:
            size += PROPERTY_RECORD / PROPERTIES_IN_A_RECORD + array_bytes(ARRAY_HEADER + bits / 8)
    return int(size) + STAMP_BYTES * len(columns[layout.HUBS])


def array_bytes(payload: float) -> int:
    return ARRAY_RECORD * math.ceil(payload / ARRAY_RECORD_PAYLOAD)


def _offsets(runs: NDArray[Any]) -> Ids:
    return np.pad(np.cumsum(runs, axis=1, dtype=np.int64), ((0, 0), (1, 0)))


def _split(values: NDArray[Any], counts: NDArray[Any]) -> list[Any]:
    listed = values.tolist()
    return [listed[a:b] for a, b in pairwise(starts(counts).tolist())]
