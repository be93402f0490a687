"""The routes of `steinerdb serve`. Any of them may raise `SteinerDBError`, and finds the gate in `app.state.gate`."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

from anyio.to_thread import current_default_thread_limiter
from fastapi import FastAPI, Request, Response
from starlette.concurrency import run_in_threadpool

from steinerdb import tuning
from steinerdb.errors import SteinerDBError
from steinerdb.query.batch import VERBS
from steinerdb.service.access import Access
from steinerdb.service.explorer.routes import router as explorer
from steinerdb.service.faults import HANDLERS
from steinerdb.service.gate import Gate
from steinerdb.service.guard import Guard
from steinerdb.service.health import Health
from steinerdb.service.openapi import document
from steinerdb.service.replies import reply


def application(gate: Gate, access: Access | None = None, max_requests: int = tuning.REQUESTS_IN_FLIGHT) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        # A request that waited for a thread would not be on its clock. Those that there are remain for other routes.
        current_default_thread_limiter().total_tokens += max_requests
        yield

    def graphs(request: Request) -> Response:
        _check_query(request)
        return reply({"graphs": gate.graphs()})

    def describe(request: Request) -> Response:
        _check_query(request, "graph")
        return reply(gate.describe(request.query_params.get("graph") or None))

    access = access or Access()
    described = document(gate, has_token=access.token is not None)
    # With no `openapi_url`, FastAPI adds no page of docs, which would load its scripts from the network.
    app = FastAPI(openapi_url=None, redirect_slashes=False, exception_handlers=HANDLERS, lifespan=lifespan)
    app.state.gate = gate
    app.add_middleware(Guard, access, max_requests)
    for op in VERBS:
        app.add_route(f"/v1/{op}", _verb(gate, op), ["POST"])
    app.add_route("/v1/graphs", graphs, ["GET"])
    app.add_route("/v1/describe", describe, ["GET"])
    app.add_route("/healthz", Health(gate).check, ["GET"])
    app.add_route("/openapi.json", lambda _: reply(described), ["GET"])
    app.include_router(explorer)
    return app


def _verb(gate: Gate, op: str) -> Callable[[Request], Awaitable[Response]]:
    async def answer(request: Request) -> Response:
        _check_query(request)
        body = await request.body()
        return await run_in_threadpool(lambda: reply(gate.answer(op, body)))

    return answer


def _check_query(request: Request, *known: str) -> None:
    """A `?graph=` that went unnoticed would get the answer of another graph."""
    for name in request.query_params:
        if name not in known:
            remedy = "Give it in the JSON body." if request.method == "POST" else "Leave it out."
            raise SteinerDBError("invalid_request", f"This route takes no {name!r} in its address. {remedy}")
