"""The commands that ask questions."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from steinerdb.cli.display import show_connect
from steinerdb.cli.output import ERROR, NO_ANSWER, note, print_json, warn
from steinerdb.cli.session import AsJson, GraphName, Home, Uri, database, graph_spec
from steinerdb.errors import SteinerDBError


def connect(
    terminals: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="Keys, Label:property=value, or element ids.")
    ] = None,
    keywords: Annotated[
        list[str] | None,
        typer.Option("--keyword", "--keywords", metavar="WORD", help="Join some node with this word. May be repeated."),
    ] = None,
    graph: GraphName = None,
    method: Annotated[str, typer.Option(help="auto, sketch, sketchls, star or exact.")] = "auto",
    top: Annotated[int, typer.Option(metavar="K", help="How many trees to give at most.")] = 1,
    timeout: Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop with the best so far.")] = None,
    max_arcs: Annotated[int | None, typer.Option(metavar="N", help="Read no more arcs than this.")] = None,
    epsilon: Annotated[float, typer.Option(help="star replaces a path only by one 1 + epsilon times lighter.")] = 0.0,
    taxonomy: Annotated[bool, typer.Option(help="star begins on the graph's taxonomy, if it has one.")] = True,
    as_printed: Annotated[bool, typer.Option("--as-printed", help="Run sketchls as its paper prints it.")] = False,
    properties: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A property to show, or all. May be repeated.")
    ] = None,
    on_unresolved: Annotated[str, typer.Option(help="error or skip, for a name that fits no single node.")] = "error",
    as_json: AsJson = False,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Find the cheapest tree that joins some nodes, or some keywords.

    Example: steinerdb connect AUS NAN OSL --graph air-routes
    """
    if not (terminals or keywords):
        raise typer.BadParameter("Name some nodes, or give --keyword.", param_hint="NAME")
    request: dict[str, Any] = {
        "terminals": terminals or (),
        "keywords": keywords or (),
        "method": method,
        "top": top,
        "timeout": timeout,
        "max_arcs": max_arcs,
        "epsilon": epsilon,
        "taxonomy": taxonomy,
        "as_printed": as_printed,
        "properties": "all" if properties == ["all"] else properties or (),
        "on_unresolved": on_unresolved,
    }
    if as_json:
        raise typer.Exit(_answer_as_json({"op": "connect", **request}, graph, uri, home))
    with database(uri, home) as db:
        answer = db.graph(graph_spec(graph)).connect(**request)
    show_connect(answer)
    raise typer.Exit(0 if answer.trees else NO_ANSWER)


def batch(graph: GraphName = None, uri: Uri = None, home: Home = None) -> None:
    """Answer JSON lines from standard input, one line each, in order.

    Example: echo '{"op": "connect", "terminals": ["AUS", "OSL"]}' | steinerdb batch --graph air-routes
    """
    with database(uri, home) as db:
        for answer in db.batch((line for line in sys.stdin.buffer if line.strip()), graph=graph_spec(graph)):
            print_json(answer)


def _answer_as_json(request: dict[str, Any], graph: str | None, uri: str | None, home: Path | None) -> int:
    """Errors are JSON too. Returns the exit status."""
    from steinerdb.verbs.batch import error_json

    try:
        with database(uri, home) as db:
            [answer] = db.batch([request], graph=graph_spec(graph))
    except SteinerDBError as error:
        answer = error_json(error)
    print_json(answer)
    warn(answer["warnings"])
    if answer["status"] == "error":
        note(f"error: {answer['error']}")
        return ERROR
    return 0 if answer["status"] in ("optimal", "feasible") else NO_ANSWER
