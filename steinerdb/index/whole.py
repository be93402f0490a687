"""Telling whole index values from torn ones.

Neo4j reads a node's properties one by one. A query that a build overtakes may find some gone, or some of each build.
"""

from typing import Any

from steinerdb.index.shards import Shard


def is_list(values: Any) -> bool:
    return values is not None


def is_label(nodes: Any, distances: Any) -> bool:
    return None not in (nodes, distances) and len(nodes) == len(distances)


def is_sketch(landmarks: Any, distances: Any, offsets: Any, runs: Any) -> bool:
    return is_label(landmarks, distances) and _cuts(offsets, runs, len(landmarks))


def is_route(via: Any, exits: Any, lengths: Any, offsets: Any, routes: Any) -> bool:
    return None not in (via, exits, lengths) and max(via) < len(lengths) and _cuts(offsets, routes, len(lengths))


def is_sketch_or_route(*values: Any) -> bool:
    return is_sketch(*values[:4]) if values[0] else len(values) > 4 and is_route(*values[4:])


def is_shard(shard: Shard) -> bool:
    of_first = {"fences", "carriers"} if shard.get("key", "/").split("/")[1] == "0" else set()
    return {"key", "anchors", "counts", "nodes", "distances", *of_first} <= shard.keys()


def _cuts(offsets: Any, values: Any, parts: int) -> bool:
    return None not in (offsets, values) and len(offsets) == parts + 1 and offsets[-1] == len(values)
