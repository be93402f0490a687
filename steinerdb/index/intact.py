"""Telling intact index values from torn or damaged ones.

Neo4j reads a node's properties one by one. A request that a build overtakes may find some gone, or some of each build.
And anyone may write to them. No value is used before it has passed here.
"""

import math
from typing import Any

from steinerdb.sums import LARGEST


def are_ids(values: Any) -> bool:
    return isinstance(values, list) and (not values or (set(map(type, values)) == {int} and min(values) >= 0))


def is_label(nodes: Any, distances: Any) -> bool:
    return are_ids(nodes) and are_distances(distances) and len(nodes) == len(distances)


def are_places(places: Any, *, rounds: int, below: int) -> bool:
    return are_ids(places) and len(places) == rounds and max(places) < below


def are_runs(runs: Any, *, rounds: int) -> bool:
    """Each round names a route, and each route lies within the list."""
    if not (are_ids(runs) and len(runs) > rounds + 1 and runs[0] // 2 == rounds):
        return False
    offsets = runs[rounds : runs[rounds]]
    are_offsets = len(offsets) > 1 and offsets == sorted(offsets) and offsets[-1] == len(runs)
    return are_offsets and 2 * rounds <= min(runs[:rounds]) and max(runs[:rounds]) // 2 < runs[rounds] - 1


def is_sketch(runs: Any, *lengths: Any, rounds: int) -> bool:
    """On a graph that has no weights there are no `lengths`."""
    return are_runs(runs, rounds=rounds) and all(
        are_distances(its) and len(its) == runs[rounds] - rounds - 1 for its in lengths
    )


def are_distances(values: Any) -> bool:
    """An estimate adds two of them."""
    if not (isinstance(values, list) and set(map(type, values)) <= {int, float}):
        return False
    return not values or (min(values) >= 0 and max(values) <= LARGEST / 2 and not math.isnan(sum(values)))
