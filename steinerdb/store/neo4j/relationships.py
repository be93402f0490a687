"""The columns that a statement gives for relationships, and what they say."""

import numpy as np

from steinerdb.arrays import Floats, as_ids
from steinerdb.definition import Definition
from steinerdb.ledger import Ledger
from steinerdb.store.adjacency import Arcs
from steinerdb.store.neo4j import conditions, directions, moments, prices
from steinerdb.store.neo4j.columns import Columns, only
from steinerdb.store.neo4j.weights import costs
from steinerdb.store.scope import Scope


def arc_columns(scope: Scope, types: str, weight: str, tail: str, head: str) -> str:
    """For `Cursor.read_arcs`: a map of aggregates alone, so that there is a row even if there is no arc.

    A list would leave a missing weight out, so it comes as an empty map, which no property can be.
    """
    columns = {"tails": f"id({tail})", "heads": f"id({head})"}
    if weight != "null":
        columns["weights"] = f"coalesce({weight}, {{}})"
    if (toll := conditions.toll(scope, types, tail, head)) != "null":
        columns["tolls"] = toll
    if scope.has_conditions:
        columns["nulls"] = conditions.nulls(scope, types, head)
    is_allowed = f"{columns['nulls']} = false" if scope.has_conditions else "true"
    columns |= directions.columns(scope, tail) | prices.columns(scope, is_allowed) | moments.columns(scope)
    return "{" + ", ".join(f"{name}: collect({column})" for name, column in columns.items()) + "} AS arcs"


def link_columns(scope: Scope, types: str = "", one: str = "a", other: str = "b") -> dict[str, str]:
    """What the closing read needs under this scope, besides what it always gives. The scope alone decides the keys."""
    tolls = {"tolls": f"coalesce({conditions.toll(scope, types, one, other)}, 0.0)"} if scope.prices.hub_penalty else {}
    ordered = {"order_values": "r[$order]"} if scope.order else {}
    return tolls | prices.columns(scope) | moments.columns(scope) | ordered


def linking(read: Columns, definition: Definition, ledger: Ledger) -> tuple[Floats, Columns]:
    """The weights and the columns of the relationships, but for those whose strength or confidence is 0."""
    if not definition.weight:
        return np.ones(len(read["tails"])), read
    weights = costs(definition, read["weights"], read["tails"], read["heads"], ledger)
    if definition.weight_as == "cost" or (is_link := weights < np.inf).all():
        return weights, read
    return weights[is_link], only(read, is_link)


def as_arcs(weights: Floats, read: Columns, scope: Scope, ledger: Ledger) -> Arcs:
    """One for each relationship."""
    timed = np.array(moments.moments_of(read["moments"], scope.order, ledger), np.object_) if scope.order else None
    return Arcs(as_ids(read["tails"]), as_ids(read["heads"]), prices.scores(weights, read), timed)
