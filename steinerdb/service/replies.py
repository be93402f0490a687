"""Answers and errors as HTTP responses."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from starlette.responses import Response

from steinerdb.errors import SteinerDBError
from steinerdb.formats.plain import plain
from steinerdb.query.lines import error_json

CODES = {
    HTTPStatus.BAD_REQUEST: (
        "invalid_request",
        "invalid_name",
        "invalid_definition",
        "invalid_cypher",
        "ambiguous_name",
    ),
    HTTPStatus.FORBIDDEN: ("cypher_not_allowed", "graph_not_allowed", "read_only"),
    HTTPStatus.NOT_FOUND: ("unknown_graph", "unknown_name", "unknown_keyword"),
    HTTPStatus.SERVICE_UNAVAILABLE: ("server_unreachable",),
}
STATUS_OF = {code: status for status, codes in CODES.items() for code in codes}


def reply(answer: Mapping[str, Any]) -> Response:
    """The JSON as `batch` prints it, under the status that fits an error's code."""
    is_error = answer.get("status") == "error"
    status = STATUS_OF.get(answer["code"], HTTPStatus.INTERNAL_SERVER_ERROR) if is_error else HTTPStatus.OK
    return Response(json.dumps(plain(answer)), status, media_type="application/json")


def refusal(error: SteinerDBError) -> Response:
    return reply(error_json(error))
