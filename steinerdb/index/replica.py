"""The graph as the indexer has read it, in a form of which single pages can be read again."""

import hashlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids, as_floats, as_ids
from steinerdb.definition import Definition
from steinerdb.errors import SteinerDBError
from steinerdb.index.contents import Snapshot
from steinerdb.index.lists import listed_carriers
from steinerdb.index.workers import Workers
from steinerdb.kernels.digests import mixed
from steinerdb.kernels.graphs import csr
from steinerdb.kernels.numbering import NONE, Numbering
from steinerdb.progress import Progress
from steinerdb.store.adjacency import Arcs
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.scan import NodeGroup, scan_arcs, scan_nodes, stretches_of
from steinerdb.store.neo4j.weights import as_costs
from steinerdb.words import keywords_of

NO_IDS, NO_FLOATS = as_ids([]), as_floats([])
FINGERPRINT_BYTES = 6  # the sum of two is still exact as a float


class Replica(NamedTuple):
    """All in the store's ids. A relationship belongs to the page of its tail."""

    ids: Ids = NO_IDS  # in order
    fingerprints: Floats = NO_FLOATS  # of each node's labels and texts
    tails: Ids = NO_IDS
    heads: Ids = NO_IDS
    numbers: Floats = NO_FLOATS  # the weights as they are stored
    carriers: Ids = NO_IDS  # carriers[i] has keywords[carried[i]]
    carried: Ids = NO_IDS
    keywords: Sequence[str] = ()

    @classmethod
    def joined(cls, parts: Sequence["Replica"]) -> "Replica":
        numbers: dict[str, int] = {}
        renumbered = [cls()]
        for part in parts:
            used = np.flatnonzero(np.bincount(part.carried))
            its_numbers = np.zeros(len(part.keywords), np.int64)
            its_numbers[used] = [numbers.setdefault(part.keywords[old], len(numbers)) for old in used.tolist()]
            renumbered.append(part._replace(carried=its_numbers[part.carried]))
        ids, fingerprints, tails, heads, weights, carriers, carried = (
            np.concatenate([getattr(part, name) for part in renumbered]) for name in ARRAYS
        )
        ids, nodes = np.unique(ids, return_index=True)  # one whose labels changed during the read may have come twice
        arcs = np.argsort(tails, kind="stable")
        return cls(ids, fingerprints[nodes], tails[arcs], heads[arcs], weights[arcs], carriers, carried, list(numbers))

    def without(self, pages: Ids) -> "Replica":
        nodes, arcs, words = (~np.isin(pages_of(ids), pages) for ids in (self.ids, self.tails, self.carriers))
        return Replica(
            self.ids[nodes],
            self.fingerprints[nodes],
            self.tails[arcs],
            self.heads[arcs],
            self.numbers[arcs],
            self.carriers[words],
            self.carried[words],
            self.keywords,
        )

    def checksum(self) -> tuple[int, int]:
        """Of its contents, in whatever order."""
        return int(mixed(self.ids, self.fingerprints).sum()), int(mixed(self.tails, self.heads, self.numbers).sum())

    def places(self) -> Numbering:
        """Of its nodes in `ids`."""
        places = Numbering(len(self.ids))
        places.numbers(self.ids)
        return places

    def arcs(self, definition: Definition) -> Arcs:
        """Each relationship that is a link, with its ends as places."""
        places = self.places()
        arcs = Arcs(places.find(self.tails), places.find(self.heads), as_costs(definition, self.numbers))
        is_link = (arcs.heads != NONE) & (arcs.weights < np.inf)  # a head may have been created during the read
        return arcs if is_link.all() else arcs.only(is_link)

    def carriers_among(self, ids: Ids) -> dict[str, Ids]:
        """By keyword, as places in `ids`, which are in order."""
        is_among = np.isin(self.carriers, ids)
        return listed_carriers(
            self.keywords, self.carried[is_among], np.searchsorted(ids, self.carriers[is_among]), len(ids)
        )

    def snapshot(self, definition: Definition, counts: list[int]) -> Snapshot:
        if not (size := len(self.ids)):
            raise SteinerDBError("empty_graph", "The graph has no nodes to index. Load some, or check its labels.")
        tails, heads, weights, _ = self.arcs(definition)
        degrees = np.bincount(tails, minlength=size) + np.bincount(heads, minlength=size)
        graph = csr(size, tails, heads, weights)
        return Snapshot(counts, self.ids, graph, degrees, bool(definition.weight), self.carriers_among(self.ids))


ARRAYS = tuple(name for name in Replica._fields if name != "keywords")


def read_replica(cursor: Cursor, workers: Workers, progress: Progress, stretches: Ids | None = None) -> Replica:
    """Of the whole graph, or of some rows of `stretches_of`."""
    tasks = in_tasks(stretches_of(cursor) if stretches is None else stretches)
    parts = []
    for done, part in enumerate(workers.map_on(cursor, _read_pages, None, tasks), 1):
        parts.append(part)
        progress("Reading the graph", done, len(tasks))
    return Replica.joined(parts)


def in_tasks(stretches: Ids) -> list[Ids]:
    return [
        stretches[first : first + tuning.PAGES_PER_TASK] for first in range(0, len(stretches), tuning.PAGES_PER_TASK)
    ]


def pages_of(ids: Ids) -> Ids:
    return ids // tuning.IDS_PER_DIGEST


def fingerprint_of_labels(labels: list[str]) -> float:
    return 1 + _fingerprint(["labels", *sorted(labels)])


def fingerprint_of_texts(texts: Iterable[object]) -> float:
    """Values that are not text have no words."""
    return _fingerprint(["texts", *(text for text in texts if isinstance(text, str))])


def _fingerprint(texts: list[str]) -> float:
    """Between 0 and 1."""
    digest = hashlib.blake2b(ascii(texts).encode(), digest_size=FINGERPRINT_BYTES).digest()
    return int.from_bytes(digest) / (1 << 8 * FINGERPRINT_BYTES)


def _read_pages(cursor: Cursor, _: None, stretches: Ids) -> Replica:
    parts = []
    for group in scan_nodes(cursor, stretches):
        parts.append(_nodes_of(group))
        parts += [Replica(tails=a, heads=b, numbers=numbers) for a, b, numbers in scan_arcs(cursor, group)]
    return Replica.joined(parts)


def _nodes_of(group: NodeGroup) -> Replica:
    ids = np.sort(group.ids)
    fingerprints = np.full(len(ids), fingerprint_of_labels(group.labels))
    with_texts = np.searchsorted(ids, [node for node, _ in group.texts])
    fingerprints[with_texts] += [fingerprint_of_texts(texts) for _, texts in group.texts]

    labels = list(keywords_of([], group.labels))
    words = [keywords_of(texts, []) for _, texts in group.texts]
    numbers = {label: number for number, label in enumerate(labels)}
    of_words = as_ids([numbers.setdefault(word, len(numbers)) for its_words in words for word in its_words])
    carried = np.concatenate([np.arange(len(labels)).repeat(len(ids)), of_words])
    carriers = np.concatenate([np.tile(ids, len(labels)), ids[with_texts].repeat(list(map(len, words)))])
    return Replica(ids, fingerprints, carriers=carriers, carried=carried, keywords=list(numbers))
