"""The Model Context Protocol's door. It connects to Neo4j at its first call, so that no handshake waits for that."""

import asyncio
import functools
import threading
from collections.abc import Callable
from importlib import metadata
from typing import Any

import anyio
from mcp.server import Server
from mcp.server.stdio import stdio_server
from mcp.types import CallToolRequestParams, CallToolResult, ListToolsResult

from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.kernels.warm_up import warm_up
from steinerdb.query.batch import VERBS
from steinerdb.query.lines import error_json
from steinerdb.service.gate import Gate, Json, Rules
from steinerdb.service.mcp_tools import DESCRIBE, INSTRUCTIONS, tool_result, tools


def mcp_server(open_gate: Callable[[], Gate], rules: Rules) -> Server[Any]:
    """`open_gate` may block. If it raises, the call fails, and the next one tries again."""
    opening, kept_gate = threading.Lock(), functools.cache(open_gate)

    def gate() -> Gate:
        with opening:
            return kept_gate()

    def call(name: str, arguments: Json) -> CallToolResult:
        try:
            answer = _answer(gate, name, arguments)
        except SteinerDBError as error:
            answer = error_json(error)
        return tool_result(name, arguments, answer, rules)

    async def list_tools(*_: object) -> ListToolsResult:
        return ListToolsResult(tools=tools(rules))

    async def call_tool(_: object, request: CallToolRequestParams) -> CallToolResult:
        # A cancelled call's thread ends by the service's timeout.
        return await anyio.to_thread.run_sync(call, request.name, request.arguments or {}, abandon_on_cancel=True)

    version = metadata.version("steinerdb")
    return Server(
        "steinerdb", version=version, instructions=INSTRUCTIONS, on_list_tools=list_tools, on_call_tool=call_tool
    )


def serve_stdio(server: Server[Any]) -> None:
    """Until standard input ends. Meanwhile the SDK sends all other output to standard error."""
    asyncio.run(_on_stdio(server))


async def _on_stdio(server: Server[Any]) -> None:
    async with stdio_server() as (reading, writing):
        # After an install, the kernels take longer to compile than a client waits for a call.
        threading.Thread(target=warm_up, daemon=True).start()
        await server.run(reading, writing, server.create_initialization_options())


def _answer(gate: Callable[[], Gate], name: str, arguments: Json) -> Json:
    if name in VERBS:
        return gate().answer(name, arguments)
    if name != DESCRIBE:
        known = [DESCRIBE, *VERBS]
        remedy = f"{suggestion(name, known)} The tools are {', '.join(known)}."
        raise SteinerDBError("invalid_request", f"No tool is named {name!r}. {remedy}")
    if unknown := arguments.keys() - {"graph"}:
        raise SteinerDBError("invalid_request", f"`{DESCRIBE}` has no field {min(unknown)!r}. Leave it out.")
    return gate().describe(arguments.get("graph"))
