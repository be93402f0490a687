"""The `Sketches` of an index in Neo4j."""

from itertools import pairwise

import numpy as np

from steinerdb.arrays import as_floats, as_ids
from steinerdb.index.layout import HUB_FIELDS, OFFSETS, PATHS, SKETCH_FIELDS, Header
from steinerdb.index.sketches import Sketch
from steinerdb.results import IndexState
from steinerdb.store.adjacency import Arcs
from steinerdb.store.catalog import Entry
from steinerdb.store.slots import Slot


def index_state(entry: Entry, counts: list[int]) -> IndexState:
    header = Header.of(entry)
    if header is None:
        return "none"
    if header.counts != counts or header.shape != entry.definition.shape:
        return "stale"
    return "current" if entry.definition.frozen else "unverified"


class StoredSketches:
    def __init__(self, slot: Slot) -> None:
        self.contradicted = False
        self._slot = slot
        self._read: dict[int, Sketch] = {}

    def sketches(self, nodes: list[int]) -> dict[int, Sketch]:
        """One round trip, and one more for each thousand hops or so of a long path."""
        if new := [node for node in nodes if node not in self._read]:
            found = {node: _unpacked(node, *row) for node, row in self._slot.read(new, SKETCH_FIELDS).items()}
            self.contradicted |= len(found) < len(new)
            self._complete(list(found.values()))
            self._read |= found
        return {node: self._read[node] for node in nodes if node in self._read}

    def hub_links(self, hubs: list[int]) -> Arcs:
        rows = {hub: row for hub, row in self._slot.read(hubs, HUB_FIELDS).items() if row[0]}
        tails = np.repeat(as_ids(list(rows)), [len(heads) for heads, _ in rows.values()])
        heads = as_ids([head for its_heads, _ in rows.values() for head in its_heads])
        weights = [weight for _, its_weights in rows.values() for weight in its_weights or ()]
        return Arcs(tails, heads, as_floats(weights) if weights else np.ones(len(heads)))

    def _complete(self, sketches: list[Sketch]) -> None:
        short = [
            (number, path, landmark)
            for sketch in sketches
            for number, (path, landmark) in enumerate(zip(sketch.paths, sketch.landmarks, strict=True))
            if path[-1] != landmark
        ]
        while short:
            rests = self._slot.follow(list({(path[-1], number) for number, path, _ in short}), PATHS, OFFSETS)
            continued = [entry for entry in short if rests.get((entry[1][-1], entry[0]))]
            self.contradicted |= len(continued) < len(short)
            for number, path, _ in continued:
                path += rests[path[-1], number]
            short = [(number, path, landmark) for number, path, landmark in continued if path[-1] != landmark]


def _unpacked(node: int, landmarks: list[int], distances: list[float], offsets: list[int], runs: list[int]) -> Sketch:
    return Sketch(landmarks, distances, [[node, *runs[a:b]] for a, b in pairwise(offsets)])
