"""Telling intact index values from torn ones.

Neo4j reads a node's properties one by one. A request that a build overtakes may find some gone, or some of each build.
"""

from typing import Any

from steinerdb.index.layout import SKETCH_FIELDS
from steinerdb.index.shards import Shard


def is_present(values: Any) -> bool:
    return values is not None


def is_label(nodes: Any, distances: Any) -> bool:
    return None not in (nodes, distances) and len(nodes) == len(distances)


def is_sketch(landmarks: Any, distances: Any, offsets: Any, runs: Any) -> bool:
    return is_label(landmarks, distances) and _offsets_fit(offsets, runs, len(landmarks))


def is_route(via: Any, exits: Any, lengths: Any, offsets: Any, routes: Any) -> bool:
    return None not in (via, exits, lengths) and max(via) < len(lengths) and _offsets_fit(offsets, routes, len(lengths))


def is_sketch_or_route(*values: Any) -> bool:
    """The values of `SKETCH_FIELDS`, and under compression those of `ROUTE_FIELDS` after them."""
    of_sketch, of_route = values[: len(SKETCH_FIELDS)], values[len(SKETCH_FIELDS) :]
    if of_sketch[0]:
        return is_sketch(*of_sketch)
    return bool(of_route) and is_route(*of_route)


def is_shard(shard: Shard) -> bool:
    of_first = {"fences", "carriers"} if shard.get("key", "/").split("/")[1] == "0" else set()
    return {"key", "anchors", "counts", "nodes", "distances", *of_first} <= shard.keys()


def _offsets_fit(offsets: Any, values: Any, parts: int) -> bool:
    return None not in (offsets, values) and len(offsets) == parts + 1 and offsets[-1] == len(values)
