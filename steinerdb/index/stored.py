"""The `Sketches` of an index in Neo4j."""

from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from steinerdb.arrays import Labels, as_floats, as_ids, starts
from steinerdb.index import layout, whole
from steinerdb.index.layout import Header
from steinerdb.index.sketches import Sketch
from steinerdb.results import IndexState
from steinerdb.store.adjacency import Arcs
from steinerdb.store.catalog import Entry
from steinerdb.store.live import LiveGraph
from steinerdb.store.slots import Values


def index_state(entry: Entry, counts: list[int]) -> IndexState:
    header = Header.of(entry)
    if header is None:
        return "none"
    if header.counts != counts or header.shape != entry.definition.shape:
        return "stale"
    return "current" if entry.definition.frozen else "unverified"


class StoredSketches:
    def __init__(self, graph: LiveGraph, name: str, header: Header, state: IndexState) -> None:
        self.contradicted = state == "stale"
        self.is_exact = header.labels == "exact"
        self.size = header.nodes
        self.values = Values(graph, header.layers(name))
        self._graph = graph
        self._header, self._state = header, state
        self._read: dict[int, Sketch] = {}  # their paths may still lack their later runs

    @property
    def state(self) -> IndexState:
        """What a restricted search misses may only be barred."""
        return "stale" if self.contradicted and not self._graph.restriction else self._state

    @property
    def is_credible(self) -> bool:
        return not (self.contradicted or self._graph.restriction)

    @property
    def is_current(self) -> bool:
        return self.is_credible and self._state == "current"

    def sketches(self, nodes: list[int]) -> dict[int, Sketch]:
        """One round trip; one more under compression, and for each thousand hops or so of a long path."""
        found = self._beginnings(nodes)
        self._complete(list(found.values()))
        return found

    def landmark_labels(self, nodes: list[int]) -> Labels:
        found = self._beginnings(nodes)
        return _labels([found[node][:2] if node in found else ([], []) for node in nodes])

    def pivot_labels(self, nodes: list[int]) -> Labels:
        found = self._values(nodes, layout.LABEL_FIELDS, whole.is_label) if self._header.labels else {}
        return _labels([found.get(node, ([], [])) for node in nodes])

    def preorders(self, node: int) -> list[int]:
        """In each round, counting on from the round before."""
        [places] = self._values([node], [layout.PREORDERS], whole.is_list).get(node, [[]])
        return [number * self._header.nodes + place for number, place in enumerate(places)]

    def pivot_paths(self, stops: list[tuple[int, int]]) -> list[list[int]]:
        paths = {stop: [stop[0]] for stop in stops}
        while short := [stop for stop, path in paths.items() if path[-1] != stop[1] and len(set(path)) == len(path)]:
            ends = [(paths[stop][-1], stop[1]) for stop in short]
            for stop, rest in zip(short, self.values.towards_pivots(ends), strict=True):
                paths[stop] += rest
        self.contradicted |= any(path[-1] != pivot for (_, pivot), path in paths.items())
        return [list(dict.fromkeys(paths[stop])) for stop in stops]

    def hub_links(self, hubs: list[int]) -> Arcs:
        rows, weighted = self.values.read(hubs, layout.HUB_FIELDS), self._header.shape["weight"]
        rows = {hub: row for hub, row in rows.items() if row[0] and (not weighted or whole.is_label(*row))}
        tails = np.repeat(as_ids(list(rows)), [len(heads) for heads, _ in rows.values()])
        heads = as_ids([head for its_heads, _ in rows.values() for head in its_heads])
        if not weighted:
            return Arcs(tails, heads, np.ones(len(heads)))
        return Arcs(tails, heads, as_floats([weight for _, weights in rows.values() for weight in weights]))

    def _values(self, nodes: list[int], fields: Sequence[str], is_whole: Callable[..., bool]) -> dict[int, list[Any]]:
        asked = list(dict.fromkeys(nodes))
        found = {node: row for node, row in self.values.read(asked, fields).items() if is_whole(*row)}
        self.contradicted |= len(found) < len(asked)
        return found

    def _beginnings(self, nodes: list[int]) -> dict[int, Sketch]:
        if new := [node for node in nodes if node not in self._read]:
            fields = layout.SKETCH_FIELDS + layout.ROUTE_FIELDS * self._header.compressed
            rows = self._values(new, fields, whole.is_sketch_or_route)
            self._read |= {node: _unpacked(node, *row[:4]) for node, row in rows.items() if row[0]}
            routes = {node: row[4:] for node, row in rows.items() if not row[0]}
            exits = [node for _, its_exits, *_ in routes.values() for node in its_exits if node not in self._read]
            if exits:
                rows = self._values(exits, layout.SKETCH_FIELDS, whole.is_sketch)
                self._read |= {node: _unpacked(node, *row) for node, row in rows.items()}
            for node, row in routes.items():
                if all(end in self._read for end in row[1]):
                    self._read[node] = self._borrowed(node, *row)
        return {node: self._read[node] for node in nodes if node in self._read}

    def _borrowed(
        self, node: int, via: list[int], exits: list[int], lengths: list[float], offsets: list[int], routes: list[int]
    ) -> Sketch:
        """A route that does not end at an exit ends at the landmark."""
        sketch = Sketch([], [], [])
        for number, route in enumerate(via):
            path = [node, *routes[offsets[route] : offsets[route + 1]]]
            end, beyond, rest = path[-1], 0.0, path[-1:]
            if end in exits:
                end, beyond, rest = (column[number] for column in self._read[end])  # type: ignore[assignment]
            sketch.landmarks.append(end)
            sketch.distances.append(lengths[route] + beyond)
            sketch.paths.append(path + rest[1:])
        return sketch

    def _complete(self, sketches: list[Sketch]) -> None:
        short = [
            (number, path, landmark)
            for sketch in sketches
            for number, (path, landmark) in enumerate(zip(sketch.paths, sketch.landmarks, strict=True))
            if path[-1] != landmark
        ]
        while short:
            stops = list({(path[-1], number) for number, path, _ in short})
            rests = dict(zip(stops, self.values.towards_landmarks(stops), strict=True))
            # A query that a refresh overtakes may see runs of two builds, and those could lead in a circle.
            continued = [one for one in short if (rest := rests[one[1][-1], one[0]]) and rest[-1] not in one[1]]
            self.contradicted |= len(continued) < len(short)
            for number, path, _ in continued:
                path += rests[path[-1], number]
            short = [(number, path, landmark) for number, path, landmark in continued if path[-1] != landmark]


def _unpacked(node: int, landmarks: list[int], distances: list[float], offsets: list[int], runs: list[int]) -> Sketch:
    return Sketch(landmarks, distances, [[node, *runs[a:b]] for a, b in pairwise(offsets)])


def _labels(rows: list[Any]) -> Labels:
    pivots, distances = (list(chain.from_iterable(row[column] for row in rows)) for column in range(2))
    return Labels(starts([len(row[0]) for row in rows]), as_ids(pivots), as_floats(distances))
