"""The batch indexer: compute the index, store it out of the queries' sight, and switch to it."""

import secrets
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from datetime import UTC, datetime
from typing import TypeVar

import numpy as np

from steinerdb.arrays import Ids
from steinerdb.index import layout
from steinerdb.index.columns import NodeValues, stored_bytes
from steinerdb.index.contents import Contents
from steinerdb.index.layout import Header
from steinerdb.index.options import BuildOptions
from steinerdb.kernels.warm_up import warm_up
from steinerdb.progress import Progress
from steinerdb.store.catalog import Catalog, Entry, index_fields
from steinerdb.store.keywords import create_text_index, drop_text_index
from steinerdb.store.live import LiveGraph
from steinerdb.store.shelf import Shelf
from steinerdb.store.slots import SLOTS, Slot, clear

CARRIERS_PER_BATCH = 20_000
WRITERS = 2  # one encodes its batch while the server stores the other's
Batch = TypeVar("Batch")


def build(graph: LiveGraph, entry: Entry, options: BuildOptions, progress: Progress) -> None:
    counts = graph.read("counts")["counts"]
    graph.connection.approve(
        f"store a few properties on each of {counts[0]:,} nodes, and lists of their keywords in new nodes"
    )
    contents = Contents(graph, options, progress)

    serving = Header.of(entry)
    retired, previous = (serving.slot, serving.build) if serving else (SLOTS[1], 0)
    slot, number = SLOTS[retired == SLOTS[0]], previous + 1 + secrets.randbelow(2**24)
    Shelf(graph, entry.name, previous).sweep()
    size = _write_nodes(Slot(graph, entry.name, slot, layout.FORMAT, number), contents.nodes, progress)
    shelf = Shelf(graph, entry.name, number)
    size += _write_lists(shelf, contents, progress)
    progress("Indexing the words", 0, 0)
    text_index = create_text_index(graph, entry.name)
    header = Header(
        format=layout.FORMAT,
        slot=slot,
        build=number,
        built=datetime.now(UTC).isoformat(timespec="seconds"),
        shape=graph.definition.shape,
        counts=counts,
        nodes=len(contents.nodes.ids),
        rounds=len(contents.nodes.forests.parents),
        selection=options.selection,
        seed=options.seed,
        bytes=size,
        text=graph.definition.text_properties,
        text_index=text_index,
        compressed=options.compress,
        labels="exact" if options.exact else "trees" if contents.nodes.labels else None,
        lists=contents.list_sizes,
        keywords=len(contents.common),
    )
    Catalog(graph.connection).update(entry.name, index_fields(asdict(header)))
    warm_up()  # whoever waits for an index should not wait again at the first query
    progress("Clearing the previous build", 0, 0)
    shelf.sweep()
    clear(graph, entry.name, [retired], layout.FIELDS, everywhere=False)


def drop(graph: LiveGraph, entry: Entry) -> None:
    """The header goes first, so that no query meets a half-cleared build."""
    Catalog(graph.connection).update(entry.name, index_fields(None))
    drop_text_index(graph, entry.name)
    Shelf(graph, entry.name, 0).drop()
    clear(graph, entry.name, SLOTS, layout.FIELDS, everywhere=True)


def _write_nodes(slot: Slot, values: NodeValues, progress: Progress) -> int:
    def write(nodes: Ids) -> tuple[int, int]:
        columns = values.columns(nodes)
        slot.write(values.ids[nodes].tolist(), dict.fromkeys(layout.FIELDS, [None] * len(nodes)) | columns)
        return len(nodes), stored_bytes(columns)

    return _write("Writing sketches", write, values.batches(), len(values.ids), progress)


def _write_lists(shelf: Shelf, contents: Contents, progress: Progress) -> int:
    """Lists that the serving build has as they should be are shared with it."""
    standing = shelf.digests()

    def write(keywords: list[str]) -> tuple[int, int]:
        lists = [shards for keyword in keywords for shards in contents.lists(keyword)]
        new = [shards for shards in lists if standing.get(shards[0]["key"]) != shards[0]["digest"]]
        shelf.retire([shards[0]["key"] for shards in new if shards[0]["key"] in standing])
        shelf.add(new)
        for shards in lists:
            standing.pop(shards[0]["key"], None)
        sizes = (len(value) for shards in lists for one in shards for value in one.values())
        return len(keywords), sum(128 * -(-size // 120) for size in sizes)

    if contents.common:
        shelf.create()
    size = _write("Writing keyword lists", write, _keyword_batches(contents), len(contents.common), progress)
    shelf.retire(list(standing))
    return size


def _keyword_batches(contents: Contents) -> Iterator[list[str]]:
    keywords = list(contents.common)
    carriers = np.cumsum([len(nodes) for nodes in contents.common.values()], dtype=np.int64)
    cuts = np.flatnonzero(np.diff(carriers // CARRIERS_PER_BATCH, prepend=-1)).tolist()
    return (keywords[a:b] for a, b in zip(cuts, [*cuts[1:], None], strict=False))


def _write(
    step: str, write: Callable[[Batch], tuple[int, int]], batches: Iterable[Batch], total: int, progress: Progress
) -> int:
    """`write` returns how many items it wrote, and their bytes. This returns the sum of the bytes."""
    done = size = 0
    pool = ThreadPoolExecutor(WRITERS)
    try:
        for items, written in pool.map(write, batches):
            done, size = done + items, size + written
            progress(step, done, total)
    finally:
        pool.shutdown(cancel_futures=True)
    return size
