"""Answers and errors as HTTP responses."""

import json
from collections.abc import Mapping
from typing import Any

from starlette.responses import Response

from steinerdb.errors import SteinerDBError
from steinerdb.formats.plain import plain
from steinerdb.query.lines import error_json

# Any other code is a 500: a fault of ours, or one that no question can meet.
CODES = {
    400: ("invalid_request", "invalid_name", "invalid_definition", "invalid_cypher"),
    401: ("unauthorized",),
    403: ("cypher_not_allowed", "graph_not_allowed", "host_not_allowed", "origin_not_allowed", "read_only"),
    404: ("unknown_graph", "unknown_route"),
    405: ("method_not_allowed",),
    408: ("body_too_slow",),
    409: ("graph_changing", "index_missing", "newer_format"),
    413: ("body_too_large",),
    415: ("body_not_json",),
    422: ("unknown_name", "ambiguous_name", "unknown_keyword", "invalid_weight", "empty_graph", "scan_refused"),
    429: ("too_many_requests",),
    502: ("server_error", "login_failed", "unknown_database"),
    503: ("server_unreachable",),
}
STATUS_OF = {code: status for status, codes in CODES.items() for code in codes}
SOON = {"Retry-After": "1"}  # the least that it can say
HEADERS_OF = {
    "unauthorized": {"WWW-Authenticate": "Bearer"},
    "too_many_requests": SOON,
    "graph_changing": SOON,
    "server_unreachable": {"Retry-After": "10"},  # about what Neo4j takes to start
}
HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}  # the graph is live, and its text no HTML


def reply(answer: Mapping[str, Any]) -> Response:
    """The JSON as `batch` prints it, under the status that fits an error's code."""
    status, headers = 200, HEADERS
    if answer.get("status") == "error":
        status, headers = STATUS_OF.get(answer["code"], 500), HEADERS | HEADERS_OF.get(answer["code"], {})
    if "id" in answer:  # the rest is plain already, and to go through it again takes 1 ms for 100 nodes
        answer = {**answer, "id": plain(answer["id"])}
    return Response(json.dumps(answer) + "\n", status, headers, media_type="application/json")


def refusal(error: SteinerDBError) -> Response:
    return reply(error_json(error))
