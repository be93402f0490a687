"""Telling intact index values from torn or damaged ones.

Neo4j reads a node's properties one by one. A request that a build overtakes may find some gone, or some of each build.
And anyone may write to them. No value is used before it has passed here.
"""

import math
from typing import Any

from steinerdb.index.layout import PARTITION, SKETCH_FIELDS
from steinerdb.index.shards import Shard, entries_of
from steinerdb.sums import LARGEST


def are_ids(values: Any) -> bool:
    return isinstance(values, list) and (not values or (set(map(type, values)) == {int} and min(values) >= 0))


def is_label(nodes: Any, distances: Any) -> bool:
    return are_ids(nodes) and _are_distances(distances) and len(nodes) == len(distances)


def are_places(places: Any, *, rounds: int, below: int) -> bool:
    return are_ids(places) and len(places) == rounds and max(places) < below


def is_sketch(landmarks: Any, distances: Any, offsets: Any, runs: Any, *, rounds: int) -> bool:
    return is_label(landmarks, distances) and len(landmarks) == rounds and _offsets_fit(offsets, runs, rounds)


def is_route(via: Any, exits: Any, lengths: Any, offsets: Any, routes: Any, *, rounds: int) -> bool:
    if not (are_ids(exits) and _are_distances(lengths) and _offsets_fit(offsets, routes, len(lengths))):
        return False
    return are_places(via, rounds=rounds, below=len(lengths))


def is_sketch_or_route(*values: Any, rounds: int) -> bool:
    """The values of `SKETCH_FIELDS`, and under compression those of `ROUTE_FIELDS` after them."""
    of_sketch, of_route = values[: len(SKETCH_FIELDS)], values[len(SKETCH_FIELDS) :]
    if of_sketch[0] is not None:
        return is_sketch(*of_sketch, rounds=rounds)
    return bool(of_route) and is_route(*of_route, rounds=rounds)


def is_shard(shard: Shard) -> bool:
    kind, number, _ = shard["key"].split("/", 2)
    if not (entries := entries_of(shard)) or len(entries.node) < (2 if kind == PARTITION else 1):
        return False
    if number == "0" and not (are_ids(shard.get("carriers")) and _are_fences(shard.get("fences"), entries.anchor[0])):
        return False
    return bool(entries.node.min() >= 0 and 0 <= entries.distance.min() <= entries.distance.max() <= LARGEST)


def _are_fences(fences: Any, first_anchor: int) -> bool:
    return are_ids(fences) and fences[:1] == [first_anchor] and fences == sorted(fences)


def _are_distances(values: Any) -> bool:
    """An estimate adds two of them."""
    if not (isinstance(values, list) and set(map(type, values)) <= {int, float}):
        return False
    return not values or (min(values) >= 0 and max(values) <= LARGEST / 2 and not math.isnan(sum(values)))


def _offsets_fit(offsets: Any, values: Any, parts: int) -> bool:
    if not (are_ids(offsets) and are_ids(values) and len(offsets) == parts + 1):
        return False
    return offsets == sorted(offsets) and (offsets[0], offsets[-1]) == (0, len(values))
