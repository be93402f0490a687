"""Storing an index's contents where no request looks yet."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.index.columns import NodeValues, array_bytes, stored_bytes
from steinerdb.index.contents import Contents
from steinerdb.index.layout import FIELDS
from steinerdb.index.lists import ListMaker
from steinerdb.progress import Progress
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j import slots
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.shard_nodes import ShardNodes

Batch = TypeVar("Batch")


class Tally(NamedTuple):
    items: int  # nodes or keywords
    written: int  # those of them that were not stored already
    bytes: int  # of all of them


def write_nodes(cursor: Cursor, layer: Layer, values: NodeValues, unless: Layer | None, progress: Progress) -> Tally:
    def write(nodes: Ids) -> Tally:
        columns = values.columns(nodes)
        fields = FIELDS if unless else columns  # a node of a patch replaces every field, if only by None
        complete = {field: columns.get(field) or [None] * len(nodes) for field in fields}
        written = slots.write(cursor, layer, values.ids[nodes].tolist(), complete, unless)
        return Tally(len(nodes), written, stored_bytes(columns))

    return _in_parallel("Writing sketches", write, values.batches(), len(values.ids), tuning.SKETCH_WRITERS, progress)


def write_lists(shard_nodes: ShardNodes, contents: Contents, progress: Progress, *, shares: bool) -> Tally:
    """It `shares` the lists that the serving build made alike. Their digests show no damage, so a build does not."""
    if not shares:
        shard_nodes.retire_all()
    standing = shard_nodes.digests()
    if not (contents.common and contents.maker):
        shard_nodes.retire(list(standing))
        return Tally(0, 0, 0)
    make = contents.workers.bound(ListMaker.shards, contents.maker)

    def write(keywords: list[str]) -> Tally:
        made = make({keyword: contents.common[keyword] for keyword in keywords})
        old = {shards[0]["key"]: standing.pop(shards[0]["key"], None) for _, shards in made}
        new = [(keyword, shards) for keyword, shards in made if old[shards[0]["key"]] != shards[0]["digest"]]
        shard_nodes.retire([shards[0]["key"] for _, shards in new if old[shards[0]["key"]]])
        shard_nodes.add([shard for _, shards in new for shard in shards])
        sizes = (len(value) for _, shards in made for shard in shards for value in shard.values())
        return Tally(len(keywords), len({keyword for keyword, _ in new}), sum(map(array_bytes, sizes)))

    threads = min(contents.workers.width, tuning.MOST_LIST_WRITERS)
    tally = _in_parallel(
        "Writing keyword lists", write, _keyword_batches(contents), len(contents.common), threads, progress
    )
    shard_nodes.retire(list(standing))
    return tally


def _keyword_batches(contents: Contents) -> Iterator[list[str]]:
    keywords = list(contents.common)
    carriers = np.cumsum([len(nodes) for nodes in contents.common.values()], dtype=np.int64)
    cuts = np.flatnonzero(np.diff(carriers // tuning.CARRIERS_PER_BATCH, prepend=-1)).tolist()
    return (keywords[a:b] for a, b in zip(cuts, [*cuts[1:], None], strict=False))


def _in_parallel(
    step: str, write: Callable[[Batch], Tally], batches: Iterable[Batch], items: int, threads: int, progress: Progress
) -> Tally:
    total, pool = Tally(0, 0, 0), ThreadPoolExecutor(threads)
    try:
        for tally in pool.map(write, batches):
            total = Tally(*map(sum, zip(total, tally, strict=True)))
            progress(step, total.items, items)
    finally:
        pool.shutdown(cancel_futures=True)
    return total
