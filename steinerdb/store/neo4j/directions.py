"""Which way a scope's `direction` lets a relationship be walked."""

from typing import Any

import numpy as np

from steinerdb.arrays import Pair
from steinerdb.store.adjacency import ENTERING, LEAVING, Arcs
from steinerdb.store.neo4j.columns import Columns
from steinerdb.store.scope import Scope

SIGNS = {"out": 1, "in": -1, "any": 0}


def parameters(scope: Scope) -> dict[str, Any]:
    if not scope.filters.is_directed:
        return {}
    if isinstance(direction := scope.filters.direction, str):
        return {"signs": {}, "other_sign": SIGNS[direction]}
    return {"signs": {kind: SIGNS[way] for kind, way in direction.items()}, "other_sign": SIGNS["any"]}


def columns(scope: Scope, tail: str) -> dict[str, str]:
    """1 if `r` may only be walked from `tail`, -1 if only to it, and else 0."""
    if not scope.filters.is_directed:
        return {}
    return {"signs": f"coalesce($signs[type(r)], $other_sign) * CASE WHEN startNode(r) = {tail} THEN 1 ELSE -1 END"}


def oriented(arcs: Arcs, read: Columns) -> Arcs:
    """`read` has the columns that the arcs were made from."""
    signs = np.where(arcs.tails == arcs.heads, 0, read.get("signs", 0))
    return arcs.oriented(signs >= 0, signs <= 0)


def steps(scope: Scope, kind: str, source: int, target: int) -> tuple[Pair, ...]:
    """Of one relationship, as a `Link` has them."""
    sign = 0 if source == target else SIGNS[scope.filters.way_of(kind)]
    along, against = (source, target), (target, source)
    return (along, against) if sign == 0 else (along,) if sign > 0 else (against,)


def outgoing_side(scope: Scope) -> int:
    """The side of a node at which the stored arrows point away from it, if all types have one direction."""
    return LEAVING if scope.filters.direction == "out" else ENTERING
