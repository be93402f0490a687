"""The batch indexer: scan the graph, grow the forests, fill the idle slot, and switch to it."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

import numpy as np

from steinerdb.arrays import Floats, Ids
from steinerdb.errors import SteinerDBError
from steinerdb.index import layout
from steinerdb.index.forests import Forests
from steinerdb.index.layout import Header
from steinerdb.index.seeds import seed_sets
from steinerdb.kernels.forest import stored_paths
from steinerdb.kernels.graphs import csr
from steinerdb.kernels.warm_up import warm_up
from steinerdb.progress import Progress
from steinerdb.store.catalog import Catalog, Entry, index_fields
from steinerdb.store.keywords import create_text_index, drop_text_index
from steinerdb.store.live import LiveGraph
from steinerdb.store.scan import scan
from steinerdb.store.slots import SLOTS, Slot, clear

VALUES_PER_TRANSACTION = 400_000
WRITERS = 2  # one encodes its batch while the server stores the other's


def build(graph: LiveGraph, entry: Entry, selection: str, rounds: int | None, seed: int, progress: Progress) -> None:
    counts = graph.read("counts")["counts"]
    graph.connection.approve(
        f"store a sketch, as five properties, on each of {counts[0]:,} nodes, and index their text"
    )
    ids, arcs = scan(graph, progress)
    if not len(ids):
        raise SteinerDBError("empty_graph", "The graph has no nodes to index. Load some, or check its labels.")
    degrees = np.bincount(arcs.tails, minlength=len(ids)) + np.bincount(arcs.heads, minlength=len(ids))
    whole = csr(len(ids), *arcs)
    del arcs
    forests = Forests(whole, degrees, seed_sets(whole, selection, rounds, seed), progress)

    retired = entry.index["slot"] if entry.index else SLOTS[1]
    slot, number = SLOTS[retired == SLOTS[0]], secrets.randbits(31)
    values = Slot(graph, entry.name, slot, layout.FORMAT, number)
    size = _write(values, forests, ids, bool(graph.definition.weight), progress)
    progress("Indexing the words", 0, 0)
    text_index = create_text_index(graph, entry.name)
    header = Header(
        format=layout.FORMAT,
        slot=slot,
        build=number,
        built=datetime.now(UTC).isoformat(timespec="seconds"),
        shape=graph.definition.shape,
        counts=counts,
        nodes=len(ids),
        rounds=len(forests.parents),
        selection=selection,
        seed=seed,
        bytes=size,
        text=graph.definition.text_properties,
        text_index=text_index,
    )
    Catalog(graph.connection).update(entry.name, index_fields(asdict(header)))
    warm_up()  # whoever waits for an index should not wait again at the first query
    progress("Clearing the previous build", 0, 0)
    clear(graph, entry.name, [retired], layout.FIELDS, everywhere=False)


def drop(graph: LiveGraph, entry: Entry) -> None:
    """The header goes first, so that no query meets a half-cleared build."""
    Catalog(graph.connection).update(entry.name, index_fields(None))
    drop_text_index(graph, entry.name)
    clear(graph, entry.name, SLOTS, layout.FIELDS, everywhere=True)


def _write(slot: Slot, forests: Forests, ids: Ids, weighted: bool, progress: Progress) -> int:
    """Returns the bytes written, roughly."""

    def write(nodes: Ids) -> tuple[int, int]:
        columns = _columns(forests, ids, nodes, weighted)
        slot.write(ids[nodes].tolist(), columns)
        return int(nodes[-1]) + 1, _stored_bytes(columns)

    values = np.cumsum(forests.runs.sum(axis=0, dtype=np.int64) + 3 * len(forests.runs))
    batches = np.split(np.arange(len(ids)), np.flatnonzero(np.diff(values // VALUES_PER_TRANSACTION)) + 1)
    size = 0
    with ThreadPoolExecutor(WRITERS) as pool:
        for done, written in pool.map(write, batches):
            size += written
            progress("Writing sketches", done, len(ids))
    return size


def _columns(forests: Forests, ids: Ids, nodes: Ids, weighted: bool) -> dict[str, list[Any]]:
    offsets = np.pad(np.cumsum(forests.runs[:, nodes].T, axis=1, dtype=np.int64), ((0, 0), (1, 0)))
    paths = ids[stored_paths(forests.parents, forests.runs, nodes)].tolist()
    hubs: list[Any] = [None] * len(nodes)
    hub_weights = hubs.copy()
    for place in np.flatnonzero(forests.is_hub[nodes]):
        links = forests.hub_links([nodes[place]])
        hubs[place] = ids[links.heads].tolist()
        hub_weights[place] = _compact(links.weights) if weighted else None
    return {
        layout.LANDMARKS: ids[forests.landmarks[:, nodes].T].tolist(),
        layout.DISTANCES: _compact(forests.distances[:, nodes].T),
        layout.OFFSETS: offsets.tolist(),
        layout.PATHS: [paths[a:b] for a, b in pairwise([0, *np.cumsum(offsets[:, -1]).tolist()])],
        layout.HUBS: hubs,
        layout.HUB_WEIGHTS: hub_weights,
    }


def _compact(numbers: Floats) -> list[Any]:
    """Whole numbers go as integers, which Neo4j packs to their width."""
    whole = (numbers == np.floor(numbers)).all() and numbers.max(initial=0) < 2**53
    return list((numbers.astype(np.int64) if whole else numbers).tolist())


def _stored_bytes(columns: dict[str, list[Any]]) -> int:
    """A short list lies in 41-byte property records, a longer one in a chain of 128-byte records."""
    size = 0.0
    for values in (values for column in columns.values() for values in column if values):
        top = max(values)
        bits = len(values) * (64 if isinstance(top, float) else max(1, top.bit_length()))
        size += 41 * (44 + bits) / 256 if bits <= 212 else 41 / 4 + 128 * -(-(24 + bits) // 960)
    return int(size) + 31 * len(columns[layout.PATHS])  # and the stamps
