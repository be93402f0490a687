"""The web framework's own errors, as the JSON that all others have."""

from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from steinerdb.errors import SteinerDBError
from steinerdb.query.batch import VERBS
from steinerdb.service.replies import refusal


async def _own(_: Request, error: SteinerDBError) -> Response:
    return refusal(error)


async def _of_routing(request: Request, error: HTTPException) -> Response:
    path, headers = request.scope["path"], error.headers or {}
    if error.status_code == 404:
        remedy = f"POST to /v1/ and one of {', '.join(VERBS)}. /openapi.json lists all routes."
        return refusal(SteinerDBError("unknown_route", f"There is no route {path!r}. {remedy}"))
    if error.status_code == 405:
        problem = f"{path!r} takes no {request.method}. Use {headers.get('Allow', 'GET')}."
        response = refusal(SteinerDBError("method_not_allowed", problem))
        response.headers.update(headers)
        return response
    return refusal(SteinerDBError("invalid_request", str(error.detail)))


async def _of_arguments(_: Request, error: RequestValidationError) -> Response:
    fault = error.errors()[0]
    return refusal(SteinerDBError("invalid_request", f"`{fault['loc'][-1]}` is not valid: {fault['msg']}."))


async def _unforeseen(_: Request, error: Exception) -> Response:
    """The server then logs its traceback."""
    problem = f"steinerdb failed on this request with {type(error).__name__}. Please report it."
    return refusal(SteinerDBError("internal_error", problem))


HANDLERS: dict[Any, Any] = {
    SteinerDBError: _own,
    HTTPException: _of_routing,
    RequestValidationError: _of_arguments,
    Exception: _unforeseen,
}
