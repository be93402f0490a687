"""From the values of `in_order_of` to moments. A number is its own, and all others are exact nanoseconds."""

import math
from contextlib import suppress
from datetime import timedelta
from typing import Any

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.store.adjacency import Moment
from steinerdb.store.neo4j import sortable
from steinerdb.store.neo4j.sortable import DURATION, EPOCH, INSTANT, NANOSECONDS, NUMBER, TEXT, TIME
from steinerdb.store.neo4j.weights import shown
from steinerdb.store.scope import Scope

RULE = "Its values must be all numbers, all temporal, or all ISO 8601 text."


def parameters(scope: Scope) -> dict[str, Any]:
    return {"order": scope.order} if scope.order else {}


def columns(scope: Scope) -> dict[str, str]:
    return {"moments": sortable.in_cypher("r[$order]")} if scope.order else {}


def moments_of(values: list[list[Any]], order: str, ledger: Ledger) -> list[Moment]:
    """The ledger remembers their kind, which must hold for all reads of a request."""
    moments: list[Moment] = []
    for value in values:
        if not value:
            moments.append(None)
            continue
        kind, moment = _moment(order, *value)
        if ledger.first_moment is None:
            ledger.first_moment = kind, _in_words(*value)
        if kind != ledger.first_moment[0]:
            raise _refusal(order, f"has both {ledger.first_moment[1]} and {_in_words(*value)}, which have no order")
        moments.append(moment)
    return moments


def _moment(order: str, kind: str, key: Any) -> tuple[str, int | float]:
    if kind == NUMBER and not math.isnan(key):
        return kind, key
    if kind in (INSTANT, TIME, DURATION):
        seconds, nanoseconds = key
        return kind, seconds * NANOSECONDS + nanoseconds
    if kind == TEXT and (spelt := sortable.from_iso(key)):
        return f"{spelt.kind} as text", _moment(order, *spelt)[1]
    raise _refusal(order, f"has {_in_words(kind, key)}")


def _in_words(kind: str, key: Any) -> str:
    if kind == INSTANT:
        with suppress(OverflowError):  # Neo4j has more years than Python
            return f"the date {(EPOCH + timedelta(seconds=key[0])).isoformat()}"
        return f"a date {key[0]:,} s from 1970"
    if kind == TIME:
        return f"the time of day {(EPOCH + timedelta(seconds=key[0])).timetz()}"
    if kind == DURATION:
        return f"a duration of {key[0]:,} s"
    return f"the {kind if kind in (NUMBER, TEXT) else 'value'} {shown(key)}"


def _refusal(order: str, fault: str) -> SteinerDBError:
    return SteinerDBError("invalid_request", f"The property {order!r} of `in_order_of` {fault}. {RULE}")
