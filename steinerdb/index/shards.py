"""Candidate lists as they are stored: cut between anchors into shards, whose columns are byte arrays."""

import hashlib
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steinerdb import tuning
from steinerdb.arrays import Entries, Ids, are_whole, as_floats, as_ids

Shard = dict[str, Any]
COLUMNS = ("anchors", "counts", "nodes", "distances")
# A column's first byte names the type of the rest.
TYPES = {b"1": "<u1", b"2": "<u2", b"4": "<u4", b"8": "<u8", b"f": "<f8"}


def shard_key(kind: str, keyword: str, number: int) -> str:
    return f"{kind}/{number}/{keyword}"


def checksum(carriers: Ids) -> list[int]:
    """Of a set of ids, to tell whether a keyword still has the carriers that it had."""
    return [len(carriers), int(carriers.sum())]


def shards(kind: str, keyword: str, carriers: Ids, entries: Entries) -> list[Shard]:
    """The first also tells where the others begin, and what they were made from."""
    anchors, firsts, counts = np.unique(entries.anchor, return_index=True, return_counts=True)
    cuts = np.flatnonzero(np.diff(firsts // tuning.SHARD_ENTRIES, prepend=-1))
    made: list[Shard] = []
    for number, (a, b) in enumerate(pairwise([*cuts.tolist(), len(anchors)])):
        part = entries.only(slice(firsts[a], firsts[b - 1] + counts[b - 1]))
        columns = dict(zip(COLUMNS, (anchors[a:b], counts[a:b], part.node, part.distance), strict=True))
        made.append({"key": shard_key(kind, keyword, number)} | {name: _packed(x) for name, x in columns.items()})
    digest = hashlib.blake2b(b"".join(column.tobytes() for column in (carriers, *entries)), digest_size=16)
    made[0] |= {"fences": anchors[cuts].tolist(), "carriers": checksum(carriers), "digest": digest.hexdigest()}
    return made


def entries_of(shard: Shard) -> Entries | None:
    """None if its columns are damaged."""
    try:
        anchors, counts, nodes, distances = (_unpacked(shard[name]) for name in COLUMNS)
    except (KeyError, TypeError, ValueError):
        return None
    are_numbers = all(column.dtype.kind == "u" for column in (anchors, counts, nodes))
    if not (are_numbers and len(anchors) == len(counts) and sum(counts.tolist()) == len(nodes) == len(distances)):
        return None
    return Entries(np.repeat(as_ids(anchors), as_ids(counts)), as_ids(nodes), as_floats(distances))


def _packed(numbers: NDArray[Any]) -> bytes:
    """In the narrowest type that loses nothing."""
    code = b"f"
    if numbers.dtype.kind != "f" or are_whole(numbers):
        code = str(np.min_scalar_type(int(numbers.max())).itemsize).encode()
    return code + numbers.astype(TYPES[code]).tobytes()


def _unpacked(column: bytes) -> NDArray[Any]:
    return np.frombuffer(column, TYPES[bytes(memoryview(column)[:1])], offset=1)
