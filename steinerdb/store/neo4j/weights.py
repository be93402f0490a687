"""From the values of a weight property to costs."""

import math
from typing import Any

import numpy as np

from steinerdb.arrays import Floats, as_floats, as_ids
from steinerdb.definition import Definition
from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.sums import LARGEST

MISSING = {type(None), dict}  # the types of a missing value, in a row and in a list of arcs
# What stands in for a missing value: it costs 1.
NEUTRAL = {"cost": 1, "strength": 1, "confidence": math.exp(-1)}


def costs(definition: Definition, values: list[Any], tails: Any, heads: Any, ledger: Ledger) -> Floats:
    return as_costs(definition, checked_numbers(definition, values, tails, heads, ledger))


def checked_numbers(definition: Definition, values: list[Any], tails: Any, heads: Any, ledger: Ledger) -> Floats:
    """The stored values, with a stand-in for each that is missing."""
    top = 1 if definition.weight_as == "confidence" else LARGEST
    kinds = set(map(type, values))
    if not kinds.isdisjoint(MISSING):
        causes = as_ids([tail for tail, value in zip(tails, values, strict=True) if type(value) in MISSING])
        ledger.warn(f"Some relationships have no {definition.weight!r}, and count as 1.", causes)
        values = [NEUTRAL[definition.weight_as] if type(value) in MISSING else value for value in values]
    numbers = as_floats(values) if kinds - MISSING <= {int, float} else None
    if numbers is None or not ((numbers >= 0) & (numbers <= top)).all():
        arcs = zip(values, tails, heads, strict=True)
        numbers = as_floats(
            [1 if tail == head else _checked(definition, one, top, tail, head) for one, tail, head in arcs]
        )
    return numbers


def as_costs(definition: Definition, numbers: Floats) -> Floats:
    """A strength costs its inverse, and a confidence minus its logarithm. Either at 0 is no link, and costs inf."""
    if definition.weight_as == "cost":
        return numbers
    with np.errstate(divide="ignore", over="ignore"):
        converted = 1 / numbers if definition.weight_as == "strength" else np.abs(np.log(numbers))
    return np.where(numbers == 0, np.inf, converted.clip(max=LARGEST))


def shown(value: object) -> str:
    """A value in an error, with the names that Cypher has for floats."""
    return repr(value).replace("nan", "NaN").replace("inf", "Infinity") if isinstance(value, float) else repr(value)


def _checked(definition: Definition, value: object, top: float, tail: int, head: int) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= top:
        wanted = "A confidence is a number from 0 to 1" if top == 1 else "A weight is a finite number, 0 or more"
        raise SteinerDBError(
            "invalid_weight",
            f"A relationship between the nodes with id() {tail} and {head} has {definition.weight} "
            f"= {shown(value)}. "
            f"{wanted}: correct it, or define another weight property.",
        )
    return value
