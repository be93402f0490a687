"""The batch indexer: compute the index, store it out of the queries' sight, switch to it, and clear up.

Whatever stops it, the header names a whole build. The caller holds the graph's lease.
"""

import secrets
import time
from dataclasses import asdict
from datetime import UTC, datetime

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.index import layout
from steinerdb.index.contents import Contents, Snapshot
from steinerdb.index.layout import Header
from steinerdb.index.options import BuildOptions
from steinerdb.index.seeds import carried_over, seed_sets
from steinerdb.index.workers import Workers
from steinerdb.index.writing import write_lists, write_nodes
from steinerdb.progress import Progress
from steinerdb.store import slots
from steinerdb.store.catalog import Catalog, Entry, index_fields
from steinerdb.store.live import LiveGraph
from steinerdb.store.shelf import Shelf
from steinerdb.store.slots import NODES_PER_TRIP, SLOTS, Layer, Values, other_slot
from steinerdb.store.text_index import create_text_index, drop_text_index


def build(graph: LiveGraph, entry: Entry, options: BuildOptions, workers: Workers, progress: Progress) -> None:
    snapshot = Snapshot.of(graph, progress)
    seeds = seed_sets(snapshot.graph, options.selection, options.rounds, options.seed)
    _store(graph, entry, Contents(snapshot, seeds, options, workers, progress), None, progress)


def refresh(graph: LiveGraph, entry: Entry, serving: Header, workers: Workers, progress: Progress) -> None:
    """Like a build with the same options and landmarks, but it writes only the nodes and lists that differ."""
    snapshot, options = Snapshot.of(graph, progress), BuildOptions.of(serving)
    before = _stored_seeds(Values(graph, serving.layers(entry.name)), snapshot.ids, serving.rounds)
    seeds = carried_over(
        snapshot.graph, before, seed_sets(snapshot.graph, serving.selection, serving.rounds, serving.seed)
    )
    _store(graph, entry, Contents(snapshot, seeds, options, workers, progress), serving, progress)


def drop(graph: LiveGraph, entry: Entry) -> None:
    """The header goes first, so that no query meets a half-cleared build."""
    Catalog(graph.connection).update(entry.name, index_fields(None))
    drop_text_index(graph, entry.name)
    Shelf(graph, entry.name, 0).drop()
    slots.clear(graph, entry.name, SLOTS, layout.FIELDS, everywhere=True)


def _store(graph: LiveGraph, entry: Entry, contents: Contents, patched: Header | None, progress: Progress) -> None:
    serving, options = Header.of(entry), contents.options
    _settle(graph, entry.name, serving)
    idle = other_slot(serving.slot) if serving else SLOTS[0]
    revision = (serving.revision if serving else 0) + 1 + secrets.randbelow(2**24)  # unlike that of a failed run
    layer = Layer.of(entry.name, idle, layout.FORMAT, revision)
    nodes = write_nodes(graph, layer, contents.nodes, patched.layers(entry.name)[-1] if patched else None, progress)
    lists = write_lists(Shelf(graph, entry.name, revision), contents, progress)
    progress("Indexing the words", 0, 0)
    header = Header(
        format=layout.FORMAT,
        slot=patched.slot if patched else idle,
        build=patched.build if patched else revision,
        revision=revision,
        built=datetime.now(UTC).isoformat(timespec="seconds"),
        seconds=round(time.monotonic() - contents.began, 1),
        shape=graph.definition.shape,
        counts=contents.counts,
        nodes=nodes.items,
        rounds=len(contents.nodes.forests.parents),
        selection=options.selection,
        seed=options.seed,
        bytes=nodes.bytes + lists.bytes,
        text=graph.definition.text_properties,
        text_index=create_text_index(graph, entry.name),
        compressed=options.compress,
        labels="exact" if options.exact else "trees" if contents.nodes.labels else None,
        lists=contents.list_sizes,
        keywords=lists.items,
        written={"nodes": nodes.written, "keywords": lists.written},
    )
    Catalog(graph.connection).update(entry.name, index_fields(asdict(header)))
    progress("Clearing up", 0, 0)
    _settle(graph, entry.name, header)


def _settle(graph: LiveGraph, name: str, header: Header | None) -> None:
    """Leave what the header names, all in its slot, and nothing else."""
    Shelf(graph, name, header.revision if header else 0).sweep()
    if header and header.revision != header.build:
        patch, base = header.layers(name)
        slots.fold(graph, patch, base, layout.FIELDS)
    slots.clear(graph, name, [other_slot(header.slot)] if header else SLOTS, layout.FIELDS, everywhere=False)


def _stored_seeds(values: Values, ids: Ids, rounds: int) -> list[Ids]:
    """As places in `ids`. A landmark is known by its empty run."""
    seeds: list[list[int]] = [[] for _ in range(rounds)]
    for first in range(0, len(ids), NODES_PER_TRIP):
        rows = values.read(
            ids[first : first + NODES_PER_TRIP].tolist(), [layout.OFFSETS, layout.ROUTE_OFFSETS, layout.VIA]
        )
        for node, (offsets, route_offsets, via) in rows.items():
            if len(set(ends := offsets or route_offsets)) < len(ends):
                for number, run in enumerate(via or range(rounds)):
                    seeds[number] += [node] * (ends[run] == ends[run + 1])
    return [as_ids(np.searchsorted(ids, its_seeds)) for its_seeds in seeds]
