"""The prizes of a request, with those that its query returns."""

from typing import Any

from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError
from steinerdb.query.opening import Opener
from steinerdb.requests import kinds
from steinerdb.requests.parsing import checked, invalid
from steinerdb.requests.verbs import MOST_TERMINALS, CollectRequest


def named_prizes(request: CollectRequest, opener: Opener) -> list[tuple[Name, float]]:
    prizes: list[tuple[Name, float]] = list((request.prizes or {}).items())
    if request.prizes_from:
        rows = opener.rows_from(request.prizes_from, request, MOST_TERMINALS)
        if len(rows) > MOST_TERMINALS:
            problem = f"The query in `prizes_from` returned too many rows. The limit is {MOST_TERMINALS:,}."
            raise SteinerDBError("invalid_request", problem)
        prizes += [_prize_of(row) for row in rows if row[:1] != [None]]
    if not (prizes or request.with_root(request.terminals)):
        raise SteinerDBError("invalid_request", "The query in `prizes_from` returned nothing to collect. Check it.")
    return prizes


def _prize_of(row: list[Any]) -> tuple[Name, float]:
    try:
        name, prize = row
        return checked("prizes_from", kinds.Name, name), checked("prizes_from", kinds.Number, prize)
    except (SteinerDBError, ValueError):
        raise invalid("a row of prizes_from", row, "a node or a name, and then a finite number of 0 or more") from None
