"""What an HTTP request must pass before any route sees it: `Access`, and the limits on requests and their bodies."""

import asyncio
from contextlib import suppress

from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from steinerdb.errors import SteinerDBError
from steinerdb.query.lines import LONGEST_LINE
from steinerdb.service.access import Access
from steinerdb.service.replies import refusal

BODY_SECONDS = 30  # so that a stalled client gives its place back; the largest body then needs 2 Mbit/s
LINGER_SECONDS = 2  # for a refused client to end its sending; one that needs longer may not get to read why


class Guard:
    """An ASGI middleware. It runs in the one thread of the event loop, so its count needs no lock."""

    def __init__(self, app: ASGIApp, access: Access, max_requests: int) -> None:
        self._app, self._access, self._max_requests = app, access, max_requests
        self._in_flight = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        request = Request(scope, receive)
        try:
            self._access.check_site(request.headers, local_address=scope["server"][0])
            if scope["path"].startswith("/v1/"):
                self._access.check_caller(request.headers)
                await self._within_limits(request, send)
            else:
                await self._app(scope, receive, send)
        except SteinerDBError as error:
            await _refuse(error, receive, send)
        except ClientDisconnect:
            pass  # no one is left to tell

    async def _within_limits(self, request: Request, send: Send) -> None:
        if self._in_flight >= self._max_requests:
            problem = f"The service has {self._max_requests} requests in flight, its --max-requests. Ask again soon."
            raise SteinerDBError("too_many_requests", problem)
        self._in_flight += 1
        try:
            unread: list[Message] = [{"type": "http.request", "body": await _body(request)}]

            async def receive_again() -> Message:
                return unread.pop() if unread else await request.receive()

            await self._app(request.scope, receive_again, send)
        finally:
            self._in_flight -= 1


async def _body(request: Request) -> bytes:
    """Its stated type does not matter, since `curl -d` and APOC call JSON a form."""
    is_packed = request.headers.get("content-encoding", "identity") != "identity"
    if is_packed or request.headers.get("content-type", "").startswith("multipart/"):
        raise SteinerDBError("body_not_json", "The body is compressed, or has several parts. Send plain JSON.")
    _check_size(int(request.headers.get("content-length", 0)))
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                _check_size(len(body))
    except TimeoutError:
        raise SteinerDBError("body_too_slow", f"The body did not arrive in {BODY_SECONDS} s. Send it again.") from None
    return bytes(body)


def _check_size(size: int) -> None:
    if size > LONGEST_LINE:
        raise SteinerDBError("body_too_large", f"The body is too large. The limit is {LONGEST_LINE:,} bytes.")


async def _refuse(error: SteinerDBError, receive: Receive, send: Send) -> None:
    """It replies at once, but closes only after the body: to close under a client that still sends would reset it."""
    response = refusal(error)
    response.headers["Connection"] = "close"
    await send({"type": "http.response.start", "status": response.status_code, "headers": response.raw_headers})
    await send({"type": "http.response.body", "body": response.body, "more_body": True})
    with suppress(TimeoutError):
        async with asyncio.timeout(LINGER_SECONDS):
            while (await receive()).get("more_body"):
                pass
    await send({"type": "http.response.body"})
