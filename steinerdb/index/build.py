"""The batch indexer: compute the index, store it out of the requests' sight, switch to it, and clear up.

Whatever stops it, the header names a whole build. The caller holds the graph's lease.
"""

import logging
import secrets
from contextlib import suppress
from dataclasses import asdict, replace

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, as_ids
from steinerdb.errors import SteinerDBError
from steinerdb.index import intact, layout
from steinerdb.index.contents import Contents
from steinerdb.index.layout import Header
from steinerdb.index.seeds import carried_over, seed_sets
from steinerdb.index.snapshot import take_snapshot
from steinerdb.index.stored import StoredIndex
from steinerdb.index.workers import Workers
from steinerdb.index.writing import write_lists, write_nodes
from steinerdb.progress import Progress
from steinerdb.requests.indexing import BuildRequest
from steinerdb.store.layers import SLOTS, Layer, other_slot
from steinerdb.store.neo4j import slots
from steinerdb.store.neo4j.catalog import Catalog, index_fields, name_index_fields
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.index_values import Neo4jIndexValues
from steinerdb.store.neo4j.rights import is_denied
from steinerdb.store.neo4j.shard_nodes import NO_BUILD, ShardNodes
from steinerdb.store.neo4j.text_index import FullText
from steinerdb.store.protocols import Entry, IndexValues

log = logging.getLogger(__name__)


def build(cursor: Cursor, entry: Entry, request: BuildRequest, workers: Workers, progress: Progress) -> None:
    snapshot = take_snapshot(cursor, progress)
    seeds = seed_sets(snapshot.graph, request.selection, request.landmarks, request.seed)
    _store(cursor, entry, Contents(snapshot, seeds, request, workers, progress), None, progress)


def refresh(cursor: Cursor, entry: Entry, serving: Header, workers: Workers, progress: Progress) -> None:
    """Like a build with the same options and landmarks, but it writes only the nodes and lists that differ."""
    snapshot, request = take_snapshot(cursor, progress), _request_that_made(serving)
    values = Neo4jIndexValues(cursor, entry.name, serving.layers(entry.name), serving.revision)
    before = _stored_seeds(values, snapshot.ids, serving.rounds)
    seeds = carried_over(
        snapshot.graph, before, seed_sets(snapshot.graph, serving.selection, serving.rounds, serving.seed)
    )
    _store(cursor, entry, Contents(snapshot, seeds, request, workers, progress), serving, progress)


def drop(cursor: Cursor, entry: Entry) -> None:
    """First what the login may lack the right to; then the header, so that no request meets a half-cleared build."""
    shard_nodes = ShardNodes(cursor, entry.name, NO_BUILD)
    _drop_full_text(cursor, entry.name)
    shard_nodes.drop_index()
    Catalog(cursor.connection).update(entry.name, index_fields(None))
    shard_nodes.sweep()
    slots.clear(cursor, entry.name, SLOTS, layout.FIELDS, everywhere=True)


def _store(cursor: Cursor, entry: Entry, contents: Contents, patched: Header | None, progress: Progress) -> None:
    progress("Indexing the words", 0, 0)
    try:
        text_index, name_index = _create_schema(cursor, entry, contents), _name_index(cursor, entry)
        header = replace(_write(cursor, entry, contents, patched, progress), text_index=text_index)
    except SteinerDBError as error:
        if is_denied(error):  # unlike after a crash, no second run will clear up
            with suppress(SteinerDBError):
                _undo(cursor, entry)
        raise
    fields = index_fields(asdict(header)) | name_index_fields(name_index, cursor.definition)
    Catalog(cursor.connection).update(entry.name, fields)
    log.info("Graph %r is served by revision %d of its index.", entry.name, header.revision)
    progress("Clearing up", 0, 0)
    _settle(cursor, entry.name, header)


def _create_schema(cursor: Cursor, entry: Entry, contents: Contents) -> str | None:
    """Before all else, as a login that may write may yet lack the right. Returns the name of the index of words."""
    serving = StoredIndex.of(entry)
    of_words = FullText.of_words(cursor.definition)
    if serving and serving.header.text_index and not serving.text_index:  # its name is about to mean another one
        of_words.drop(cursor, entry.name)
        Catalog(cursor.connection).update(entry.name, index_fields(asdict(replace(serving.header, text_index=None))))
    text_index = of_words.create(cursor, entry.name, serving.text_index if serving else None)
    if contents.common:
        ShardNodes(cursor, entry.name, NO_BUILD).create_index()
    return text_index


def _name_index(cursor: Cursor, entry: Entry) -> str | None:
    """A login that may not make it can still build, since names are then found by a scan."""
    try:
        return FullText.of_names(cursor.definition).create(cursor, entry.name, entry.name_index)
    except SteinerDBError as error:
        if not is_denied(error):
            raise
        log.info("Graph %r gets no index of its names: %s", entry.name, error)
        return None


def _drop_full_text(cursor: Cursor, graph: str) -> None:
    FullText.of_words(cursor.definition).drop(cursor, graph)
    FullText.of_names(cursor.definition).drop(cursor, graph)


def _write(cursor: Cursor, entry: Entry, contents: Contents, patched: Header | None, progress: Progress) -> Header:
    """Store the contents beside the serving build, and return the header that would switch to them."""
    serving = Header.of(entry)
    _settle(cursor, entry.name, serving)
    idle = other_slot(serving.slot) if serving else SLOTS[0]
    revision = (serving.revision if serving else NO_BUILD) + 1 + secrets.randbelow(2**24)  # unlike that of a failed run
    layer = Layer.of(entry.name, idle, layout.FORMAT, revision)
    nodes = write_nodes(cursor, layer, contents.nodes, patched.base_layer(entry.name) if patched else None, progress)
    lists = write_lists(ShardNodes(cursor, entry.name, revision), contents, progress, shares=bool(patched))
    header = replace(
        contents.header(cursor.definition, idle, revision),
        bytes=nodes.bytes + lists.bytes,
        written={"nodes": nodes.written, "keywords": lists.written},
    )
    return replace(header, slot=patched.slot, build=patched.build) if patched else header


def _undo(cursor: Cursor, entry: Entry) -> None:
    if not (serving := Header.of(entry)):
        with suppress(SteinerDBError):
            _drop_full_text(cursor, entry.name)
            ShardNodes(cursor, entry.name, NO_BUILD).drop_index()
    _settle(cursor, entry.name, serving)


def _settle(cursor: Cursor, name: str, header: Header | None) -> None:
    """Leave what the header names, all in its slot, and nothing else."""
    ShardNodes(cursor, name, header.revision if header else NO_BUILD).sweep()
    if header and header.revision != header.build:
        patch, base = header.layers(name)
        slots.fold(cursor, patch, base, layout.FIELDS)
    slots.clear(cursor, name, [other_slot(header.slot)] if header else SLOTS, layout.FIELDS, everywhere=False)


def _request_that_made(header: Header) -> BuildRequest:
    default = BuildRequest()
    return BuildRequest(
        selection=header.selection,
        landmarks=header.rounds,
        seed=header.seed,
        compress=header.compressed,
        exact=header.labels == "exact",
        max_gb=max(default.max_gb, tuning.LABEL_GROWTH * header.bytes / 1e9),
        lists=[kind for kind in header.lists if kind != layout.PIVOT],
        max_k=header.lists.get(layout.BOUNDK, default.max_k),
    )


def _stored_seeds(values: IndexValues, ids: Ids, rounds: int) -> list[Ids]:
    """As places in `ids`. A landmark is known by its empty run."""
    seeds: list[list[int]] = [[] for _ in range(rounds)]
    fields = [layout.OFFSETS, layout.ROUTE_OFFSETS, layout.VIA]
    for first in range(0, len(ids), tuning.SKETCHES_PER_TRIP):
        rows = values.read(ids[first : first + tuning.SKETCHES_PER_TRIP].tolist(), fields)
        for node, (offsets, route_offsets, via) in rows.items():
            ends = offsets or route_offsets
            runs = via or list(range(rounds))
            if not intact.are_ids(ends) or len(set(ends)) == len(ends):  # damaged, or no run is empty
                continue
            for number, run in enumerate(runs if intact.are_places(runs, rounds=rounds, below=len(ends) - 1) else ()):
                if ends[run] == ends[run + 1]:
                    seeds[number].append(node)
    return [as_ids(np.searchsorted(ids, its_seeds)) for its_seeds in seeds]
