"""From weights to scores. A search and the closing read both come here, so their scores are equal to the bit."""

from typing import Any

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, as_floats
from steinerdb.errors import SteinerDBError
from steinerdb.store.neo4j.columns import Columns
from steinerdb.store.neo4j.user_cypher import embedded
from steinerdb.store.neo4j.weights import shown
from steinerdb.store.scope import Scope
from steinerdb.sums import LARGEST, added

NO_COST = -1  # stands for null, which a list would leave out


def parameters(scope: Scope) -> dict[str, Any]:
    return {"factors": dict(scope.prices.type_costs)} if scope.prices.type_costs else {}


def columns(scope: Scope, is_allowed: str = "true") -> dict[str, str]:
    """A cost that is refused comes as a map. None is computed unless `is_allowed`, since it might fail."""
    expressions = {}
    if cost := scope.prices.relationship_cost:
        expressions["costs"] = (
            f"[cost IN [CASE WHEN {is_allowed} THEN {embedded(cost)} END] | "
            f"CASE WHEN cost IS NULL THEN {NO_COST} WHEN cost >= 0 AND cost < toFloat('Infinity') THEN cost "
            "ELSE {cost: cost, type: type(r), element_id: elementId(r)} END][0]"
        )
    if scope.prices.type_costs:
        expressions["factors"] = "coalesce($factors[type(r)], 1)"
    return expressions


def scores(weights: Floats, read: Columns) -> Floats:
    """`read` has the columns of the same relationships."""
    if "costs" in read:
        costs = _checked(read["costs"])
        weights = np.where(costs == NO_COST, weights, costs)
    if "factors" in read:
        with np.errstate(over="ignore"):
            weights = (weights * as_floats(read["factors"])).clip(max=LARGEST)
    return added(weights, _tolls(read)) if "tolls" in read else weights


def drifts(its_scores: Floats, read: Columns) -> Floats:
    """A degree changes under a writer, and a cost may read the clock."""
    of_tolls = tuning.DRIFT * _tolls(read) if "tolls" in read else np.zeros(len(its_scores))
    return of_tolls + tuning.DRIFT * its_scores if "costs" in read else of_tolls


def _tolls(read: Columns) -> Floats:
    return as_floats(read["tolls"]).clip(0, LARGEST)  # a degree that a delete has just brought to 0 has no logarithm


def _checked(costs: list[Any]) -> Floats:
    if refused := next((cost for cost in costs if isinstance(cost, dict)), None):
        raise SteinerDBError(
            "invalid_weight",
            f"`relationship_cost` is {shown(refused['cost'])} for the {refused['type']} relationship "
            f"{refused['element_id']}. It must be a finite number, 0 or more, or null for the weight to count.",
        )
    return as_floats(costs)
