"""The prizes of a request, with those that its query returns."""

from collections.abc import Sequence
from typing import Any

from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError
from steinerdb.query.opening import Opener
from steinerdb.requests import kinds
from steinerdb.requests.parsing import checked, invalid
from steinerdb.requests.verbs import MOST_TERMINALS, CollectRequest, ContextRequest


def named_prizes(request: CollectRequest | ContextRequest, opener: Opener) -> list[tuple[Name, float]]:
    prizes: list[tuple[Name, float]] = list((request.prizes or {}).items())
    if request.prizes_from:
        rows = opener.rows_from(request.prizes_from, request, MOST_TERMINALS)
        if len(rows) > MOST_TERMINALS:
            problem = f"The query in `prizes_from` returned too many rows. The limit is {MOST_TERMINALS:,}."
            raise SteinerDBError("invalid_request", problem)
        prizes += [_prize_of(row) for row in rows if row[:1] != [None]]
    return prizes


def largest_prizes(nodes: Sequence[int | None], prizes: Sequence[tuple[Name, float]]) -> dict[int, float]:
    """Of each node of these names, the largest first."""
    largest: dict[int, float] = {}
    for node, (_, prize) in zip(nodes, prizes, strict=True):
        if node is not None:
            largest[node] = max(prize, largest.get(node, 0.0))
    return {node: largest[node] for node in sorted(largest, key=largest.__getitem__, reverse=True)}


def _prize_of(row: list[Any]) -> tuple[Name, float]:
    try:
        name, prize = row
        return checked("prizes_from", kinds.Name, name), checked("prizes_from", kinds.Number, prize)
    except (SteinerDBError, ValueError):
        raise invalid("a row of prizes_from", row, "a node or a name, and then a finite number of 0 or more") from None
