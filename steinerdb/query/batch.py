"""Requests as JSON, and answers as JSON, errors included."""

from collections.abc import Callable, Mapping
from typing import Any

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.query import pipeline
from steinerdb.query.connect import Connect
from steinerdb.query.distance import Distance
from steinerdb.query.lines import ENVELOPE, decoded, error_json, fields_in
from steinerdb.query.nearest import Nearest
from steinerdb.query.verb import Verb
from steinerdb.requests.kinds import one_of
from steinerdb.requests.parsing import checked, parsed
from steinerdb.requests.shared import Request
from steinerdb.requests.verbs import ConnectRequest, DistanceRequest, NearestRequest
from steinerdb.store.protocols import Store

VERBS: dict[str, tuple[type[Request], type[Verb[Any, Any]]]] = {
    "connect": (ConnectRequest, Connect),
    "distance": (DistanceRequest, Distance),
    "nearest": (NearestRequest, Nearest),
}
OPS = one_of(*VERBS).kind


def answer_json(line: str | bytes | Mapping[str, Any], store_of: Callable[[Any], Store]) -> dict[str, Any]:
    """`store_of` gives the store of the line's `graph`, which may be None."""
    given: dict[str, Any] = {}
    ledger = None
    try:
        given = decoded(line)
        store = store_of(given.get("graph"))
        model, verb = VERBS[checked("op", OPS, given.get("op"))]
        request = parsed(model, fields_in(given, model), ENVELOPE)
        ledger = Ledger()
        answer = dict(pipeline.answer(verb, request, store, ledger).to_dict())
    except SteinerDBError as error:
        answer = error_json(error, ledger)
    if "id" in given:
        answer["id"] = given["id"]
    return answer
