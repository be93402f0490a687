"""Requests as JSON, and answers as JSON, errors included."""

import json
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

from steinerdb.errors import SteinerDBError
from steinerdb.results import Stats, as_json
from steinerdb.verbs import checks
from steinerdb.verbs.connect import connect
from steinerdb.verbs.distance import distance
from steinerdb.verbs.inquiry import Inquiry
from steinerdb.verbs.nearest import nearest
from steinerdb.verbs.requests import ConnectRequest, DistanceRequest, NearestRequest

VERBS: dict[str, tuple[Any, Any]] = {
    "connect": (ConnectRequest, connect),
    "distance": (DistanceRequest, distance),
    "nearest": (NearestRequest, nearest),
}
LONGEST_LINE = 8_000_000
ENVELOPE = ("op", "id", "graph")


def answer_json(request: str | bytes | Mapping[str, Any], begin: Callable[[Any], Inquiry]) -> dict[str, Any]:
    """`begin` makes an inquiry for the request's `graph`, which may be None."""
    inquiry, given = None, {}
    try:
        given = _parsed(request)
        inquiry = begin(given.get("graph"))
        form, verb = VERBS[checks.one_of("op", given.get("op"), VERBS)]
        checks.known_fields(given, [*ENVELOPE, *(field.name for field in fields(form))])
        arguments = {name: value for name, value in given.items() if name not in ENVELOPE and value is not None}
        answer = dict(verb(inquiry, form(**arguments)).to_dict())
    except SteinerDBError as error:
        answer = error_json(error, inquiry)
    return answer | ({"id": given["id"]} if "id" in given else {})


def error_json(error: SteinerDBError, inquiry: Inquiry | None = None) -> dict[str, Any]:
    unasked = {"index": "none", "unresolved": error.unresolved, "warnings": (), "stats": Stats(0.0, 0, 0, 0)}
    accounts = {name: as_json(value) for name, value in (inquiry.accounts() if inquiry else unasked).items()}
    return {"status": "error", "code": error.code, "error": str(error), **accounts}


def _parsed(request: object) -> dict[str, Any]:
    if isinstance(request, str | bytes):
        if len(request) > LONGEST_LINE:
            raise SteinerDBError("invalid_request", f"The line is too long. The limit is {LONGEST_LINE:,} bytes.")
        try:
            request = json.loads(request, parse_constant=_refuse)
        except (ValueError, RecursionError) as error:
            problem = f"The line is not JSON ({error}). Send one JSON object a line."
            raise SteinerDBError("invalid_request", problem) from error
    if not isinstance(request, Mapping):
        raise checks.invalid("request", request, 'an object such as {"op": "connect", "terminals": [...]}')
    return {str(name): value for name, value in request.items()}


def _refuse(constant: str) -> None:
    raise ValueError(f"{constant} is not a JSON number")
