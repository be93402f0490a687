"""Storing an index's contents."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.index.columns import NodeValues, array_bytes, as_properties, digests_of, seals_of, stored_bytes
from steinerdb.index.contents import Contents
from steinerdb.index.lists import ListMaker
from steinerdb.index.shards import shard_key
from steinerdb.kernels.digests import Digests
from steinerdb.progress import Progress
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j import slots
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.shard_nodes import ShardNodes


class Tally(NamedTuple):
    """Of all the nodes' values."""

    digests: Digests
    bytes: int


class _Keyword(NamedTuple):
    text: str
    carriers: Ids
    digest: str  # of all that its lists are made from


def tally_nodes(contents: Contents) -> Tally:
    values = contents.nodes
    parts = list(contents.workers.map(_tally, values, values.batches(np.arange(len(values.ids)))))
    return Tally(np.concatenate([part.digests for part in parts]), sum(part.bytes for part in parts))


def write_nodes(
    cursor: Cursor, layer: Layer, contents: Contents, nodes: Ids, replaced: Sequence[str], progress: Progress
) -> None:
    """Those of the fields `replaced` that a node has no value for are removed."""
    batches = ((layer, replaced, batch) for batch in contents.nodes.batches(nodes))
    done = 0
    for written in contents.workers.map_on(cursor, _write_nodes, contents.nodes, batches, tuning.LOCAL_WRITERS):
        done += written
        progress("Writing sketches", done, len(nodes))


def write_lists(
    cursor: Cursor, graph: str, revision: int, contents: Contents, tally: Tally, progress: Progress
) -> tuple[int, int]:
    """Only those that the revision does not see already. Returns how many keywords changed, and the bytes of all."""
    shard_nodes, maker = ShardNodes(cursor, graph, revision), contents.maker
    outdated, due, size = shard_nodes.digests(), [], 0
    for text, digest in contents.list_digests(tally.digests).items():
        keys = [shard_key(kind, text, 0) for kind in contents.list_kinds]
        if all(key in outdated and outdated[key][0] == digest for key in keys):
            size += sum(outdated.pop(key)[1] for key in keys)
        else:
            due.append(_Keyword(text, contents.common[text], digest))
    shard_nodes.retire(list(outdated))
    if maker and due:
        done = 0
        for count, its_size in contents.workers.map_on(cursor, _write_lists, (graph, revision, maker), _batches(due)):
            done, size = done + count, size + its_size
            progress("Writing keyword lists", done, len(due))
    retired = {key.split("/0/", 1)[1] for key in outdated}
    return len(retired.union(keyword.text for keyword in due)), size


def _tally(values: NodeValues, nodes: Ids) -> Tally:
    columns = values.columns(nodes)
    return Tally(digests_of(columns, len(nodes)), stored_bytes(columns, len(nodes), values.digits))


def _write_nodes(cursor: Cursor, values: NodeValues, batch: tuple[Layer, Sequence[str], Ids]) -> int:
    layer, replaced, nodes = batch
    lists = values.columns(nodes)
    columns = {field: as_properties(column, values.digits) for field, column in lists.items()}
    columns[slots.SEAL] = seals_of(digests_of(lists, len(nodes))).tolist()
    slots.write(cursor, layer, values.ids[nodes].tolist(), {field: [None] * len(nodes) for field in replaced} | columns)
    return len(nodes)


def _write_lists(cursor: Cursor, shared: tuple[str, int, ListMaker], keywords: list[_Keyword]) -> tuple[int, int]:
    graph, revision, maker = shared
    made, size = [], 0
    for text, carriers, digest in keywords:
        for shards in maker.shards(text, carriers):
            its_size = _bytes_of(value for shard in shards for value in shard.values())
            made += [shards[0] | {"digest": digest, "bytes": its_size}, *shards[1:]]
            size += its_size
    ShardNodes(cursor, graph, revision).add(made)
    return len(keywords), size


def _bytes_of(values: Iterable[object]) -> int:
    return int(array_bytes([len(value) for value in values if isinstance(value, bytes | str | list)]).sum())


def _batches(keywords: list[_Keyword]) -> Iterator[list[_Keyword]]:
    carriers = np.cumsum([len(keyword.carriers) for keyword in keywords], dtype=np.int64)
    cuts = np.flatnonzero(np.diff(carriers // tuning.CARRIERS_PER_BATCH, prepend=-1)).tolist()
    return (keywords[a:b] for a, b in zip(cuts, [*cuts[1:], None], strict=False))
