"""`steinerdb serve`"""

from typing import Annotated

import typer

from steinerdb import tuning
from steinerdb.cli.session import Home, Uri, database, graph_spec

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


def serve(
    port: Annotated[int, typer.Option(min=0, max=65_535, metavar="N", help="0 takes any that is free.")] = 8467,
    graph: OnlyGraph = None,
    allow_cypher: AllowCypher = False,
    timeout: Timeout = tuning.SERVICE_TIMEOUT,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Answer requests over HTTP, and show the explorer.

    Example: steinerdb serve --graph air-routes
    """
    with database(uri, home) as db:
        import uvicorn  # noqa: PLC0415 (an extra)

        from steinerdb.service.app import application  # noqa: PLC0415 (an extra)
        from steinerdb.service.gate import Gate, Rules  # noqa: PLC0415 (start-up: the engine)

        uvicorn.run(application(Gate.of(db, Rules(graph_spec(graph), allow_cypher, timeout))), port=port)
