"""The explorer's files, which anyone may fetch, and its two routes under /v1, which pass the gate as any request."""

import json
from pathlib import Path

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException

from steinerdb.formats.writing import picture
from steinerdb.formats.writing.files import WRITERS, content_of
from steinerdb.formats.writing.summary import FILTERS_IN_FORCE
from steinerdb.query.resolving import HAD_CHOICES
from steinerdb.query.subject import NOTHING_NAMED
from steinerdb.service.gate import Gate, Json
from steinerdb.service.replies import HEADERS, reply

MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
OWN = [path for path in (Path(__file__).parent / "page").iterdir() if path.suffix in MEDIA_TYPES]
DRAWING = ["cytoscape.min.js", "layout.js", "spacing.js", "network.js", "drawing.js", "legend.css"]  # the saved page's
FILES = {path.name: path for path in [*OWN, *(picture.FOLDER / name for name in DRAWING)]}
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)
# Warnings that speak of a request's fields. The page says the same in the words of its form.
SAID_BY_THE_PAGE = (FILTERS_IN_FORCE, NOTHING_NAMED, HAD_CHOICES.partition("{}")[2])

router = APIRouter()


@router.get("/")
def page() -> Response:
    return page_file("index.html")


@router.get("/explorer/{name}")
def page_file(name: str) -> Response:
    if name not in FILES:
        raise HTTPException(404)
    headers = HEADERS | {"Content-Security-Policy": POLICY}
    return Response(FILES[name].read_bytes(), headers=headers, media_type=MEDIA_TYPES[FILES[name].suffix])


@router.post("/v1/explorer/{op}")
async def drawn(op: str, request: Request) -> Response:
    """The answer as the page shows it."""
    return await run_in_threadpool(_drawn, request.app.state.gate, op, await request.body())


@router.post("/v1/explorer/{op}/{extension}")
async def saved(op: str, extension: str, request: Request) -> Response:
    """The answer as a file. It is asked again, so that the service keeps nothing, and writes no answer but its own."""
    if f".{extension}" not in WRITERS:
        raise HTTPException(404)
    return await run_in_threadpool(_saved, request.app.state.gate, op, await request.body(), f".{extension}")


def _drawn(gate: Gate, op: str, body: bytes) -> Response:
    answer = gate.answer(op, body)
    if answer["status"] == "error":
        return reply(answer)
    answer["warnings"] = [one for one in answer["warnings"] if not any(part in one for part in SAID_BY_THE_PAGE)]
    drawing = picture.picture(answer, is_rooted=op == "nearest" or _is_rooted(json.loads(body)))
    return reply({"status": answer["status"], "resolved": answer["resolved"], "picture": drawing})


def _is_rooted(fields: Json) -> bool:
    return fields.get("root") is not None or fields.get("direction") not in (None, "any")


def _saved(gate: Gate, op: str, body: bytes, suffix: str) -> Response:
    answer = gate.answer(op, body)
    if answer["status"] == "error":
        return reply(answer)
    file = Path(f"answer{suffix}")
    headers = HEADERS | {"Content-Disposition": f'attachment; filename="{file}"'}
    return Response(content_of(answer, file), headers=headers, media_type="application/octet-stream")
