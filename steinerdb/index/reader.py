"""What a search may ask of an index. All of it is hints, in the store's ids."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from steinerdb.arrays import Labels, as_floats, as_ids, starts
from steinerdb.index import format_1, intact, layout, paths
from steinerdb.index.layout import Run
from steinerdb.index.list_reader import ListReader
from steinerdb.index.paths import OpenPath
from steinerdb.index.stored import Sketch, StoredIndex
from steinerdb.store.adjacency import Arcs
from steinerdb.store.brought import entries_in
from steinerdb.store.buffer.fence import Access
from steinerdb.store.protocols import Reader
from steinerdb.sums import EPSILON

# Relative: what exact labels may lose by taking nearly equal sums for equal. Release 0267632 built them to this.
LABEL_TIES = 1e-13
LARGEST_TIE = 0.5  # no proof by the index allows for more rounding, so one among whole weights is exact
SKETCHES, LABELS, HUB_LINKS = "sketches", "labels", "hub links"  # what the buffer keeps of a node
ID_BYTES = np.dtype(np.int64).itemsize


class IndexReader:
    """A stored index, read through a graph's reader. The buffer gets only intact values, so damage shows each time."""

    def __init__(self, stored: StoredIndex, reader: Reader, access: Access) -> None:
        self._access = access
        self._stored, self._header = stored, stored.header
        self._scope, self._ledger = reader.scope, reader.ledger
        self._values = reader.index_values(stored.layers, stored.header.revision)
        self.lists = ListReader(stored, self._values, access)

    @property
    def size(self) -> int:
        """The nodes that were indexed."""
        return self._header.nodes

    @property
    def is_exact(self) -> bool:
        """The pivot labels give every distance."""
        return self._header.labels == "exact"

    @property
    def is_credible(self) -> bool:
        """Its distances may be shown, marked as not confirmed."""
        return self._ledger.index_state != "stale" and not self._scope.alters_distances

    @property
    def is_current(self) -> bool:
        """Bounds may rest on its distances."""
        return self.is_credible and self._ledger.index_state == "current"

    @property
    def rounding(self) -> float:
        """Relative: how far a distance by the labels may be from the true one. No path has more edges than `size`."""
        return LABEL_TIES + self.size * EPSILON

    def tie(self, length: float) -> float:
        """By how much a path may exceed a bound that the index gives, and still count as shortest."""
        return min(2 * self.rounding * length, LARGEST_TIE)

    def contradict(self, evidence: str) -> None:
        """Report that the live graph is not as indexed. Under filters that proves nothing: it may only be barred."""
        if not self._scope.alters_distances:
            self._ledger.find_index_stale(evidence)

    def sketches(self, nodes: list[int]) -> dict[int, Sketch]:
        """Of those that were indexed. One round trip, and one more if a path has several runs."""
        decoded = self._stored.sketches
        kept = self._recall(SKETCHES, [node for node in nodes if node not in decoded])
        decoded.update((node, Sketch(*parts)) for node, parts in kept.items())
        if new := [node for node in nodes if node not in decoded]:
            decoded.update(self._read_sketches(new))
        return {node: decoded[node] for node in nodes if node in decoded}

    def landmark_labels(self, nodes: list[int]) -> Labels:
        """The sketches without their paths. A node that was not indexed has an empty row."""
        found = self.sketches(nodes)
        sketches = [found.get(node, Sketch([], [], [])) for node in nodes]
        return _labels([(sketch.landmarks, sketch.distances) for sketch in sketches])

    def check_components(self, landmarks: set[int]) -> None:
        """Those of the first round stand for components, so each must be its own. A "not connected" rests on that."""
        found = self.sketches(sorted(landmarks))
        if any(sketch.landmarks[0] != node for node, sketch in found.items()):
            self._ledger.find_index_damaged("a landmark")

    def pivot_labels(self, nodes: list[int]) -> Labels:
        """The rows are empty if the index has no such labels."""
        found = self._recall(LABELS, nodes)
        if self._header.labels and (new := [node for node in nodes if node not in found]):
            found |= self._keep(LABELS, self._intact_values(new, layout.LABEL_FIELDS, _is_pivot_label))
        return _labels([found.get(node, ([], [])) for node in nodes])

    def preorders(self, node: int) -> list[int]:
        """In each round, counting on from the round before."""
        are_places = partial(intact.are_places, rounds=self._header.rounds, below=self.size)
        [places] = self._intact_values([node], [layout.PREORDERS], are_places).get(node, [[]])
        return [number * self.size + place for number, place in enumerate(places)]

    def pivot_paths(self, stops: list[tuple[int, int]]) -> list[list[int]]:
        """By exact labels, the path of each (node, pivot). One stops short if a node on it has been deleted."""
        found = {(node, pivot): [node] for node, pivot in stops}
        while short := [stop for stop, path in found.items() if path[-1] != stop[1] and len(set(path)) == len(path)]:
            ends = [(found[node, pivot][-1], pivot) for node, pivot in short]
            for stop, rest in zip(short, self._values.towards_pivots(ends), strict=True):
                found[stop] += rest if rest and intact.are_ids(rest) else found[stop][-1:]
        if any(path[-1] != pivot for (_, pivot), path in found.items()):
            self.contradict("a path to a pivot breaks off")
        return [list(dict.fromkeys(found[stop])) for stop in stops]

    def hub_links(self, hubs: list[int]) -> Arcs:
        """From each of `hubs` to other hubs."""
        found = self._recall(HUB_LINKS, hubs)
        if new := [hub for hub in hubs if hub not in found]:
            found |= self._keep(HUB_LINKS, self._packed_links(new))
        rows = [found.get(hub, (b"", b"")) for hub in hubs]
        heads, weights = (b"".join(row[column] for row in rows) for column in range(2))
        tails = np.repeat(as_ids(hubs), [len(its_heads) // ID_BYTES for its_heads, _ in rows])
        return Arcs(
            tails,
            np.frombuffer(heads, np.int64).copy(),
            np.frombuffer(weights).copy() if weights else np.ones(len(tails)),
        )

    def _packed_links(self, hubs: list[int]) -> dict[int, tuple[bytes, bytes]]:
        """The heads and any weights, as the bytes of arrays. A hub may have none, and a damaged one is left out."""
        weighted = self._header.is_weighted
        stored = {hub: row for hub, row in self._read(hubs, layout.HUB_FIELDS).items() if row[0] is not None}
        rows = self._undamaged(stored, intact.is_label if weighted else lambda heads, _: intact.are_ids(heads))
        rows |= {hub: [[], []] for hub in hubs if hub not in stored}
        return {
            hub: (as_ids(heads).tobytes(), as_floats(weights if weighted else []).tobytes())
            for hub, (heads, weights) in rows.items()
        }

    def _recall(self, kind: str, nodes: list[int]) -> dict[int, Any]:
        return self._access.recall((self._stored.identity, kind), nodes)

    def _keep(self, kind: str, values: dict[int, Any]) -> dict[int, Any]:
        brought = self._stored.brought
        sure = values if brought.may_be_kept else {node: values[node] for node in values if node not in brought.rows}
        self._access.keep((self._stored.identity, kind), sure)
        return values

    def _read(self, nodes: list[int], fields: Sequence[str]) -> dict[int, list[Any]]:
        """What came with the opening counts once it is used, as if it had been read then."""
        came = self._stored.brought.rows if fields == self._stored.brought.fields else {}
        rows = {node: row for node in nodes if (row := came.get(node)) is not None}
        self._ledger.index_entries += entries_in(rows.values())
        rows |= self._values.read([node for node in nodes if node not in came], fields)
        return self._header.decoded(rows, fields)

    def _intact_values(
        self, nodes: list[int], fields: Sequence[str], is_intact: Callable[..., bool]
    ) -> dict[int, list[Any]]:
        asked = list(dict.fromkeys(nodes))
        found = self._undamaged(self._read(asked, fields), is_intact)
        if len(found) < len(asked):
            self.contradict("a node lacks its values")
        return found

    def _undamaged(self, rows: dict[int, list[Any]], is_intact: Callable[..., bool]) -> dict[int, list[Any]]:
        kept = {node: row for node, row in self._ledger.in_time(rows.items()) if is_intact(*row)}
        if len(kept) < len(rows):
            self._ledger.find_index_damaged("a node's values")
        return kept

    def _read_sketches(self, nodes: list[int]) -> dict[int, Sketch]:
        begun = {node: paths.begun(node, runs) for node, runs in self._ledger.in_time(self._first_runs(nodes).items())}
        self._complete([path for _, open_paths in begun.values() for path in open_paths])
        for sketch, _ in begun.values():
            paths.finish(self._header, sketch)
        # As plain tuples, since a pickle looks a class up by its name.
        whole = {node: tuple(one) for node, (one, its) in begun.items() if not any(path.goes_on for path in its)}
        self._keep(SKETCHES, whole)
        return {node: sketch for node, (sketch, _) in begun.items()}

    def _first_runs(self, nodes: list[int]) -> dict[int, list[Run]]:
        header = self._header
        if header.format == 1:
            return format_1.first_runs(nodes, header, self._intact_values)
        rows = self._intact_values(nodes, header.sketch_fields, partial(intact.is_sketch, rounds=header.rounds))
        return {node: paths.first_runs(header, *row) for node, row in rows.items()}

    def _complete(self, open_paths: list[OpenPath]) -> None:
        while open_paths := [path for path in open_paths if path.goes_on]:
            stops = list({path.stop for path in open_paths})
            found = (paths.later_runs(self._header, runs) for runs in self._values.later_runs(stops))
            runs_from = dict(zip(stops, found, strict=True))
            continued = [path for path in self._ledger.in_time(open_paths) if path.extend(runs_from[path.stop])]
            if len(continued) < len(open_paths):
                self.contradict("a path to a landmark breaks off")
            open_paths = continued


def _is_pivot_label(pivots: Any, distances: Any) -> bool:
    """Each node has some pivot."""
    return intact.is_label(pivots, distances) and bool(pivots)


def _labels(rows: Sequence[Sequence[Any]]) -> Labels:
    """Each row has its pivots and their distances."""
    pivots, distances = (list(chain.from_iterable(row[column] for row in rows)) for column in range(2))
    return Labels(starts([len(row[0]) for row in rows]), as_ids(pivots), as_floats(distances))
