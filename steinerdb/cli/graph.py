"""`steinerdb graph ...`"""

import shlex
from typing import Annotated, Any

import typer

from steinerdb.cli.output import note, print_fields, print_json, print_table, say
from steinerdb.cli.session import WEIGHT_AS_HELP, AsJson, GraphName, Home, Uri, Write, assignments, database, graph_spec

app = typer.Typer(name="graph", help="Define, list, show and drop graphs.")
GraphArgument = Annotated[str | None, typer.Argument(metavar="NAME", help="The graph; or give --graph.")]


@app.command("define")
def define(
    name: GraphArgument = None,
    graph: GraphName = None,
    label: Annotated[list[str] | None, typer.Option(help="A node label. May be repeated. Default: all.")] = None,
    types: Annotated[
        list[str] | None, typer.Option("--type", help="A relationship type. May be repeated. Default: all.")
    ] = None,
    key: Annotated[
        list[str] | None,
        typer.Option(help="The property that names nodes, or LABEL=PROPERTY for each label."),
    ] = None,
    weight: Annotated[str | None, typer.Option(help="The relationship property that holds the cost.")] = None,
    weight_as: Annotated[str | None, typer.Option(help=WEIGHT_AS_HELP)] = None,
    text: Annotated[list[str] | None, typer.Option(help="A property that holds keywords. May be repeated.")] = None,
    taxonomy: Annotated[
        list[str] | None, typer.Option(help="A type that leads from a node up to its class. May be repeated.")
    ] = None,
    frozen: Annotated[bool | None, typer.Option(help="Promise that the graph will not change.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Keep nothing of an earlier definition.")] = False,
    as_proposed: Annotated[
        bool, typer.Option("--as-proposed", help="Take the key, text and weight that the schema suggests.")
    ] = False,
    write: Write = False,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Name a view of existing data, or change fields of its definition. Nothing is copied.

    Example: steinerdb graph define films --label Person --label Movie --key Person=name --key Movie=title
    """
    keys = _keys(key)
    with database(uri, home, write) as db:
        defined = db.define(
            _required(name or graph),
            labels=label or None,
            types=types or None,
            key=keys,
            weight=weight,
            weight_as=weight_as,
            text=text or None,
            taxonomy=taxonomy or None,
            frozen=frozen,
            replace=replace,
            as_proposed=as_proposed,
        )
        print_fields(defined.show().to_dict(), as_json=False)
        if proposed := defined.propose():
            note(f"The schema suggests: {_as_flags(proposed)}. Add --as-proposed to take that.")


@app.command("list")
def list_graphs(as_json: AsJson = False, uri: Uri = None, home: Home = None) -> None:
    """List the named graphs.

    Example: steinerdb graph list
    """
    with database(uri, home) as db:
        graphs = [db.graph(name).show() for name in db.graphs()]
    if as_json:
        print_json([one.to_dict() for one in graphs])
    elif graphs:
        rows = [[one.name, f"{one.nodes:,}", f"{one.relationships:,}", one.index] for one in graphs]
        print_table([["name", "nodes", "relationships", "index"], *rows])
    else:
        note("There are no graphs yet. Make one with `steinerdb load` or `steinerdb graph define`.")


@app.command("show")
def show(
    name: GraphArgument = None, graph: GraphName = None, as_json: AsJson = False, uri: Uri = None, home: Home = None
) -> None:
    """Show a graph's definition and size.

    Example: steinerdb graph show films
    """
    with database(uri, home) as db:
        print_fields(db.graph(graph_spec(name or graph)).show().to_dict(), as_json)


@app.command("drop")
def drop(
    name: GraphArgument = None,
    graph: GraphName = None,
    delete_data: Annotated[bool, typer.Option("--delete-data", help="Also delete what `load` created.")] = False,
    write: Write = False,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Forget a graph and drop its index. Its data stays, unless --delete-data.

    Example: steinerdb graph drop films
    """
    name = _required(name or graph)
    with database(uri, home, write) as db:
        db.graph(name).drop(delete_data=delete_data)
    if delete_data:
        say(f"Dropped graph {name!r} and its data.")
    else:
        say(f"Dropped graph {name!r}. Its nodes and relationships stay.")


def _keys(given: list[str] | None) -> str | dict[str, str] | None:
    if not given:
        return None
    if len(given) == 1 and "=" not in given[0]:
        return given[0]
    return assignments("--key", given, "Person=name")


def _as_flags(fields: dict[str, Any]) -> str:
    words = []
    for field, value in fields.items():
        for one in _flag_values(value):
            words += [f"--{field.replace('_', '-')}", one]
    return shlex.join(words)


def _flag_values(value: Any) -> list[str]:
    if isinstance(value, dict):
        return [f"{label}={key}" for label, key in value.items()]
    return value if isinstance(value, list) else [value]


def _required(name: str | None) -> str:
    if name is None:
        raise typer.BadParameter("Give the graph's name.", param_hint="NAME")
    return name
