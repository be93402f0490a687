"""`/healthz`: whether Neo4j replies. It needs no token, so it tells little, and all who ask at once share one read."""

import asyncio

from starlette.requests import Request
from starlette.responses import Response

from steinerdb.errors import SteinerDBError
from steinerdb.service.gate import Gate
from steinerdb.service.replies import refusal, reply

PROBE_SECONDS = 5  # a busy server reads its catalog in far less, and few probes wait longer


class Health:
    def __init__(self, gate: Gate) -> None:
        self._gate = gate
        self._probe: asyncio.Task[bool] | None = None

    async def check(self, _: Request) -> Response:
        if self._probe is None or self._probe.done():
            self._probe = asyncio.create_task(asyncio.to_thread(self._is_well))
        if await asyncio.shield(self._probe):
            return reply({"status": "ok"})
        return refusal(SteinerDBError("server_unreachable", "The service cannot read Neo4j. /v1/graphs says why."))

    def _is_well(self) -> bool:
        try:
            self._gate.graphs(PROBE_SECONDS)
        except SteinerDBError:
            return False
        return True
