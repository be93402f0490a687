"""Requests as JSON, and answers as JSON, errors included."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.query import pipeline
from steinerdb.query.collect import Collect
from steinerdb.query.connect import Connect
from steinerdb.query.context import Context
from steinerdb.query.distance import Distance
from steinerdb.query.find import Find
from steinerdb.query.lines import DEEPEST, ENVELOPE, decoded, error_json, fields_in, is_too_deep
from steinerdb.query.nearest import Nearest
from steinerdb.query.verb import Verb
from steinerdb.requests.kinds import one_of
from steinerdb.requests.parsing import checked, parsed
from steinerdb.requests.shared import Request
from steinerdb.requests.verbs import (
    CollectRequest,
    ConnectRequest,
    ContextRequest,
    DistanceRequest,
    FindRequest,
    NearestRequest,
)
from steinerdb.store.protocols import Store

log = logging.getLogger(__name__)

LONGEST_FAULT = 200  # characters, so that an error stays one line
VERBS: dict[str, tuple[type[Request], type[Verb[Any, Any]]]] = {
    "connect": (ConnectRequest, Connect),
    "collect": (CollectRequest, Collect),
    "distance": (DistanceRequest, Distance),
    "nearest": (NearestRequest, Nearest),
    "find": (FindRequest, Find),
    "context": (ContextRequest, Context),
}
OPS = one_of(*VERBS).kind


def answer_json(line: str | bytes | Mapping[str, Any], store_of: Callable[[Any], Store]) -> dict[str, Any]:
    """`store_of` gives the store of the line's `graph`, which may be None."""
    given: dict[str, Any] = {}
    ledger = None
    try:
        given = decoded(line)
        if deep := [name for name, value in given.items() if is_too_deep(value)]:
            given = {name: value for name, value in given.items() if name not in deep}
            raise SteinerDBError("invalid_request", f"{deep[0]!r} is nested too deeply. The limit is {DEEPEST} levels.")
        store = store_of(given.get("graph"))
        model, verb = VERBS[checked("op", OPS, given.get("op"))]
        request = parsed(model, fields_in(given, model), ENVELOPE)
        ledger = Ledger()
        answer = dict(pipeline.answer(verb, request, store, ledger).to_dict())
    except SteinerDBError as error:
        answer = error_json(error, ledger)
    except Exception as error:  # no line ends a batch
        log.info("A line of a batch met a fault.", exc_info=True)
        problem = f"steinerdb failed on this request with {ascii(error)[:LONGEST_FAULT]}. Please report it."
        answer = error_json(SteinerDBError("internal_error", problem), ledger)
    if "id" in given:
        answer["id"] = given["id"]
    return answer
