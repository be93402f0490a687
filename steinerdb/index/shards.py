"""Candidate lists as they are stored: cut between anchors into shards, whose columns are byte arrays."""

import hashlib
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steinerdb import tuning
from steinerdb.arrays import Entries, Ids, are_whole, as_floats, as_ids

Shard = dict[str, Any]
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
        columns = {"anchors": anchors[a:b], "counts": counts[a:b], "nodes": part.node, "distances": part.distance}
        made.append({"key": shard_key(kind, keyword, number)} | {name: _packed(x) for name, x in columns.items()})
    digest = hashlib.blake2b(b"".join(column.tobytes() for column in (carriers, *entries)), digest_size=16)
    made[0] |= {"fences": anchors[cuts].tolist(), "carriers": checksum(carriers), "digest": digest.hexdigest()}
    return made


def entries_of(shard: Shard) -> Entries:
    anchors, counts, nodes = (as_ids(_unpacked(shard[name])) for name in ("anchors", "counts", "nodes"))
    return Entries(np.repeat(anchors, counts), nodes, as_floats(_unpacked(shard["distances"])))


def _packed(numbers: NDArray[Any]) -> bytes:
    """In the narrowest type that loses nothing."""
    code = b"f"
    if numbers.dtype.kind != "f" or are_whole(numbers):
        code = str(np.min_scalar_type(int(numbers.max())).itemsize).encode()
    return code + numbers.astype(TYPES[code]).tobytes()


def _unpacked(column: bytes) -> NDArray[Any]:
    return np.frombuffer(column, TYPES[bytes(column[:1])], offset=1)
