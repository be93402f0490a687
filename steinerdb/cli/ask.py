"""The commands that ask questions."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from steinerdb.cli import flags
from steinerdb.cli.display import show_connect, show_distance, show_nearest
from steinerdb.cli.output import ERROR, NO_ANSWER, note, print_json, warn
from steinerdb.cli.session import AsJson, GraphName, Home, Uri, database, graph_spec
from steinerdb.cli.start_up import load_engine
from steinerdb.errors import SteinerDBError


def connect(
    terminals: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", help=flags.NAME_HELP)] = None,
    keywords: Annotated[
        list[str] | None,
        typer.Option("--keyword", "--keywords", metavar="WORD", help="Join some node with this word. May be repeated."),
    ] = None,
    terminals_from: Annotated[
        str | None, typer.Option(metavar="CYPHER", help="A query that returns further terminals.")
    ] = None,
    graph: GraphName = None,
    method: Annotated[str, typer.Option(help="auto, sketch, sketchls, star, exact, dnh, banks1 or banks2.")] = "auto",
    top: Annotated[int, typer.Option(metavar="K", help="How many trees to give at most.")] = 1,
    timeout: flags.Timeout = None,
    max_arcs: flags.MaxArcs = None,
    epsilon: Annotated[float, typer.Option(help="star replaces a path only by one 1 + epsilon times lighter.")] = 0.0,
    taxonomy: Annotated[bool, typer.Option(help="star begins on the graph's taxonomy, if it has one.")] = True,
    as_printed: Annotated[bool, typer.Option("--as-printed", help="Run sketchls as its paper prints it.")] = False,
    properties: flags.Properties = None,
    on_unresolved: flags.OnUnresolved = "error",
    allow_scan: flags.AllowScan = False,
    avoid: flags.Avoid = None,
    avoid_label: flags.AvoidLabel = None,
    avoid_type: flags.AvoidType = None,
    node_where: flags.NodeWhere = None,
    relationship_where: flags.RelationshipWhere = None,
    max_degree: flags.MaxDegree = None,
    hub_penalty: flags.HubPenalty = 0.0,
    as_json: AsJson = False,
    output: flags.Output = None,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Find the cheapest tree that joins some nodes, or some keywords.

    Example: steinerdb connect AUS NAN OSL --graph air-routes
    """
    if not (terminals or keywords or terminals_from):
        raise typer.BadParameter("Name some nodes, or give --keyword.", param_hint="NAME")
    _ask("connect", show_connect, **locals())


def distance(
    source: Annotated[str, typer.Argument(help=flags.NAME_HELP)],
    target: Annotated[str, typer.Argument(help=flags.NAME_HELP)],
    graph: GraphName = None,
    method: Annotated[str, typer.Option(help="auto, gls, lls, ls, treesketch or exact.")] = "auto",
    timeout: flags.Timeout = None,
    max_arcs: flags.MaxArcs = None,
    hops: Annotated[int | None, typer.Option(metavar="C", help="How far ls searches around its paths.")] = None,
    properties: flags.Properties = None,
    on_unresolved: flags.OnUnresolved = "error",
    allow_scan: flags.AllowScan = False,
    avoid: flags.Avoid = None,
    avoid_label: flags.AvoidLabel = None,
    avoid_type: flags.AvoidType = None,
    node_where: flags.NodeWhere = None,
    relationship_where: flags.RelationshipWhere = None,
    max_degree: flags.MaxDegree = None,
    hub_penalty: flags.HubPenalty = 0.0,
    as_json: AsJson = False,
    output: flags.Output = None,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Find how far apart two nodes are, and by which path.

    Example: steinerdb distance AUS OSL --graph air-routes
    """
    _ask("distance", show_distance, **locals())


def nearest(
    source: Annotated[str, typer.Argument(help=flags.NAME_HELP)],
    keywords: Annotated[str, typer.Argument(help="Words or a :Label, with AND and OR.")],
    k: Annotated[int, typer.Option("-k", "--k", metavar="K", help="How many matches to give at most.")] = 10,
    graph: GraphName = None,
    method: Annotated[str, typer.Option(help="auto, boundk, pivot, pmi or exact.")] = "auto",
    timeout: flags.Timeout = None,
    max_arcs: flags.MaxArcs = None,
    properties: flags.Properties = None,
    on_unresolved: flags.OnUnresolved = "error",
    allow_scan: flags.AllowScan = False,
    avoid: flags.Avoid = None,
    avoid_label: flags.AvoidLabel = None,
    avoid_type: flags.AvoidType = None,
    node_where: flags.NodeWhere = None,
    relationship_where: flags.RelationshipWhere = None,
    max_degree: flags.MaxDegree = None,
    hub_penalty: flags.HubPenalty = 0.0,
    as_json: AsJson = False,
    output: flags.Output = None,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Find the nodes with a keyword that are closest to a node.

    Example: steinerdb nearest 30106281 'school AND pool OR library' -k 8 --graph toronto
    """
    _ask("nearest", show_nearest, **locals())


def batch(graph: GraphName = None, uri: Uri = None, home: Home = None) -> None:
    """Answer JSON lines from standard input, one line each, in order.

    Example: echo '{"op": "connect", "terminals": ["AUS", "OSL"]}' | steinerdb batch --graph air-routes
    """
    with database(uri, home) as db:
        for answer in db.batch(_lines(), graph=graph_spec(graph)):
            print_json(answer)


def _lines() -> Iterator[bytes]:
    """One that is too long is cut just past the limit, and so refused without being held."""
    from steinerdb.verbs.batch import LONGEST_LINE

    read = partial(sys.stdin.buffer.readline, LONGEST_LINE + 1)
    for line in iter(read, b""):
        rest = line
        while len(rest) > LONGEST_LINE and not rest.endswith(b"\n"):
            rest = read()
        if line.strip():
            yield line


def _ask(op: str, show: Callable[[Any], None], *, graph: Any, as_json: bool, uri: Any, home: Any, **given: Any) -> None:
    """A command's other flags are the fields of its request."""
    output = given.pop("output")
    request = {name: value for name, value in given.items() if value is not None}
    parts = {"nodes": "avoid", "labels": "avoid_label", "types": "avoid_type"}
    request["avoid"] = {part: request.pop(flag, []) for part, flag in parts.items()}
    if request.get("properties") == ["all"]:
        request["properties"] = "all"
    if as_json:
        status = _answer_as_json({"op": op, **request}, graph, uri, home, output)
    else:
        save = _saver(output)
        with database(uri, home) as db:
            answer = getattr(db.graph(graph_spec(graph)), op)(**request)
        save(answer.to_dict())
        show(answer)
        status = answer.status
    raise typer.Exit({"optimal": 0, "feasible": 0, "error": ERROR}.get(status, NO_ANSWER))


def _answer_as_json(request: dict[str, Any], graph: str | None, uri: str | None, home: Any, output: Path | None) -> str:
    """Errors are JSON too. Returns the status."""
    load_engine()
    from steinerdb.verbs.batch import error_json

    try:
        save = _saver(output)
        with database(uri, home) as db:
            [answer] = db.batch([request], graph=graph_spec(graph))
        if answer["status"] != "error":
            save(answer)
    except SteinerDBError as error:
        answer = error_json(error)
    print_json(answer)
    warn(answer["warnings"])
    if answer["status"] == "error":
        note(f"error: {answer['error']}")
    return str(answer["status"])


def _saver(output: Path | None) -> Callable[[dict[str, Any]], None]:
    """A file that cannot be written is refused now, before the search."""
    if output is None:
        return lambda answer: None
    from steinerdb.formats.writing.files import check_destination, save

    check_destination(output)
    return partial(save, path=output)
