"""The routes of `steinerdb serve`. Any of them may raise `SteinerDBError`, and finds the gate in `app.state.gate`."""

from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response
from starlette.concurrency import run_in_threadpool

from steinerdb.errors import SteinerDBError
from steinerdb.query.batch import VERBS
from steinerdb.service.gate import Gate
from steinerdb.service.replies import refusal, reply


def application(gate: Gate) -> FastAPI:
    app = FastAPI(openapi_url=None)  # and so no page of docs, which would load its scripts from the network
    app.state.gate = gate
    app.add_exception_handler(SteinerDBError, lambda _, error: refusal(error))
    for op in VERBS:
        app.add_route(f"/v1/{op}", _verb(gate, op), ["POST"])
    app.add_route("/v1/graphs", lambda _: reply({"graphs": gate.graphs()}), ["GET"])
    return app


def _verb(gate: Gate, op: str) -> Callable[[Request], Awaitable[Response]]:
    async def answer(request: Request) -> Response:
        body = await request.body()
        return await run_in_threadpool(lambda: reply(gate.answer(op, body)))

    return answer
