"""`steinerdb mcp`"""

import importlib.util
from contextlib import ExitStack

from steinerdb import tuning
from steinerdb.cli.serve import AllowCypher, OnlyGraph, Timeout
from steinerdb.cli.session import Home, Uri, database, graph_spec
from steinerdb.errors import SteinerDBError


def mcp(
    graph: OnlyGraph = None,
    allow_cypher: AllowCypher = False,
    timeout: Timeout = tuning.SERVICE_TIMEOUT,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Give a language model the verbs as tools, by the Model Context Protocol on standard input and output.

    Example: steinerdb mcp --graph air-routes
    """
    if not importlib.util.find_spec("mcp"):
        raise SteinerDBError("invalid_request", "`mcp` needs the extra `mcp`: pip install mcp.")
    from steinerdb.service.gate import Gate, Rules  # noqa: PLC0415 (start-up: the engine)
    from steinerdb.service.mcp import mcp_server, serve_stdio  # noqa: PLC0415 (an extra)

    rules = Rules(graph_spec(graph), allow_cypher, timeout)
    with ExitStack() as opened:
        server = mcp_server(lambda: Gate.of(opened.enter_context(database(uri, home)), rules), rules)
        serve_stdio(server)
