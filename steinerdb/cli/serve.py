"""`steinerdb serve`"""

import importlib.util
import os
from typing import Annotated

import typer

from steinerdb import tuning
from steinerdb.cli.output import say
from steinerdb.cli.session import Home, Uri, database, graph_spec
from steinerdb.cli.start_up import load, share_one_heap
from steinerdb.errors import SteinerDBError

PORT = 8467

OnlyGraph = Annotated[
    str | None,
    typer.Option("--graph", "-g", metavar="NAME", help="Answer for this graph alone. Default: a request chooses."),
]
AllowCypher = Annotated[bool, typer.Option("--allow-cypher", help="Accept the fields that carry Cypher.")]
Timeout = Annotated[
    float,
    typer.Option(
        "--timeout", metavar="SECONDS", min=0, help="The timeout of a request that has none, or a longer one."
    ),
]
Host = Annotated[
    str, typer.Option(metavar="ADDRESS", help="Where to listen. Beyond loopback it needs STEINERDB_TOKEN.")
]
Port = Annotated[int, typer.Option(min=0, max=65_535, metavar="N", help="0 takes any that is free.")]
AllowHost = Annotated[
    list[str] | None, typer.Option(metavar="NAME", help="Another name under which the service may be reached.")
]
MaxRequests = Annotated[int, typer.Option(min=1, metavar="N", help="Refuse a request while this many are in flight.")]


def serve(
    host: Host = "127.0.0.1",
    port: Port = PORT,
    graph: OnlyGraph = None,
    allow_cypher: AllowCypher = False,
    allow_host: AllowHost = None,
    timeout: Timeout = tuning.SERVICE_TIMEOUT,
    max_requests: MaxRequests = tuning.REQUESTS_IN_FLIGHT,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Answer requests over HTTP, and show the explorer. With STEINERDB_TOKEN set, they need it as a bearer token.

    Example: steinerdb serve --graph air-routes
    """
    if not all(map(importlib.util.find_spec, ["fastapi", "uvicorn"])):
        raise SteinerDBError("invalid_request", "`serve` needs the extra `server`: pip install fastapi uvicorn.")
    share_one_heap()
    load("steinerdb.database")
    from steinerdb.service import access, app, gate, listening  # noqa: PLC0415 (an extra)

    token = os.environ.get("STEINERDB_TOKEN") or None
    callers = access.Access(token, allow_host or (), own_host=host)
    rules = gate.Rules(graph_spec(graph), allow_cypher, timeout)
    with listening.listen(host, port, has_token=token is not None) as listener, database(uri, home) as db:
        its_gate = gate.Gate.of(db, rules)
        its_gate.warm_up()
        server = listening.server_of(app.application(its_gate, callers, max_requests), timeout)
        say(f"Serving on {listening.url_of(listener)}. Ctrl-C stops it.")
        listening.run(server, listener)
