"""From the values of `in_order_of` to moments. A number is its own, and all others are exact nanoseconds."""

import math
from contextlib import suppress
from datetime import timedelta
from typing import Any

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.store.adjacency import Moment
from steinerdb.store.neo4j import temporal
from steinerdb.store.neo4j.temporal import EPOCH, NANOSECONDS
from steinerdb.store.neo4j.weights import MISSING, shown
from steinerdb.store.scope import Scope

RULE = "Its values must be all numbers, all temporal, or all ISO 8601 text."


def parameters(scope: Scope) -> dict[str, Any]:
    return {"order": scope.order, **temporal.PARAMETERS} if scope.order else {}


def columns(scope: Scope) -> dict[str, str]:
    """A missing value comes as an empty map, as a missing weight does."""
    return {"moments": f"coalesce({temporal.keyed('r[$order]')}, {{}})"} if scope.order else {}


def moments_of(values: list[Any], order: str, ledger: Ledger) -> list[Moment]:
    """The ledger remembers their kind, which must hold for all reads of a request."""
    moments: list[Moment] = []
    for value in values:
        if type(value) in MISSING:
            moments.append(None)
            continue
        kind, moment = _moment(order, value)
        if ledger.first_moment is None:
            ledger.first_moment = kind, _in_words(value)
        if kind != ledger.first_moment[0]:
            raise _refusal(order, f"has both {ledger.first_moment[1]} and {_in_words(value)}")
        moments.append(moment)
    return moments


def _moment(order: str, value: Any) -> tuple[str, int | float]:
    match value:
        case int() | float() if not (isinstance(value, bool) or math.isnan(value)):
            return "number", value
        case [str(kind), int(seconds), int(nanoseconds)]:
            return kind, seconds * NANOSECONDS + nanoseconds
        case str() if key := temporal.from_iso(value):
            return f"{key.kind} as text", key.seconds * NANOSECONDS + key.nanoseconds
    raise _refusal(order, f"has {_in_words(value)}")


def _in_words(value: Any) -> str:
    match value:
        case [temporal.INSTANT, int(seconds), _]:
            with suppress(OverflowError):  # Neo4j has more years than Python
                return f"the date {(EPOCH + timedelta(seconds=seconds)).isoformat()}"
            return f"a date {seconds:,} s from 1970"
        case [temporal.TIME, int(seconds), _]:
            return f"the time of day {(EPOCH + timedelta(seconds=seconds)).timetz()}"
        case [temporal.DURATION, int(seconds), _]:
            return f"a duration of {seconds:,} s"
    return f"the {'text' if isinstance(value, str) else 'value'} {shown(value)}"


def _refusal(order: str, fault: str) -> SteinerDBError:
    return SteinerDBError("invalid_request", f"The property {order!r} of `in_order_of` {fault}. {RULE}")
