"""`steinerdb index ...`"""

from typing import Annotated

import typer

from steinerdb.cli.output import print_fields, progress, say
from steinerdb.cli.session import AsJson, GraphName, Home, Uri, Write, database, graph_spec

app = typer.Typer(name="index", help="Build, refresh, inspect and drop a graph's index.")
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Compute on this Dask cluster.")]


@app.command("build")
def build(
    graph: GraphName = None,
    selection: Annotated[str, typer.Option(help="Landmarks: mixed, sets, random or centrality.")] = "mixed",
    landmarks: Annotated[int | None, typer.Option(help="How many a node gets. Default: log2 of the nodes.")] = None,
    seed: Annotated[int, typer.Option(help="For the random choices.")] = 0,
    compress: Annotated[bool, typer.Option(help="Let the nodes of trees and chains borrow their sketches.")] = False,
    exact: Annotated[bool, typer.Option("--exact", help="Store labels that make distance and nearest exact.")] = False,
    max_gb: Annotated[float, typer.Option(help="Refuse exact labels that would take more gigabytes.")] = 2.0,
    lists: Annotated[
        list[str] | None, typer.Option(metavar="METHOD", help="Build the lists of boundk, or of pmi. May be repeated.")
    ] = None,
    max_k: Annotated[int, typer.Option(metavar="K", help="How many carriers a list of boundk holds.")] = 8,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
    write: Write = False,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Read the graph once, and store a sketch on each node, and lists for its keywords.

    Example: steinerdb index build --graph air-routes
    """
    with database(uri, home, write) as db:
        index = db.graph(graph_spec(graph)).index
        built = index.build(
            selection=selection,
            landmarks=landmarks,
            seed=seed,
            compress=compress,
            exact=exact,
            max_gb=max_gb,
            lists=lists or (),
            max_k=max_k,
            scheduler=scheduler,
            progress=progress,
        )
    print_fields(built.to_dict(), as_json)


@app.command("refresh")
def refresh(
    graph: GraphName = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
    write: Write = False,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Bring the index up to date, and write only what has changed.

    Example: steinerdb index refresh --graph air-routes
    """
    with database(uri, home, write) as db:
        refreshed = db.graph(graph_spec(graph)).index.refresh(scheduler=scheduler, progress=progress)
    print_fields(refreshed.to_dict(), as_json)


@app.command("status")
def status(graph: GraphName = None, as_json: AsJson = False, uri: Uri = None, home: Home = None) -> None:
    """Show what was built, when, and whether the graph has changed since.

    Example: steinerdb index status --graph air-routes
    """
    with database(uri, home) as db:
        print_fields(db.graph(graph_spec(graph)).index.status().to_dict(), as_json)


@app.command("drop")
def drop(graph: GraphName = None, write: Write = False, uri: Uri = None, home: Home = None) -> None:
    """Remove all that the index has stored.

    Example: steinerdb index drop --graph air-routes
    """
    with database(uri, home, write) as db:
        db.graph(graph_spec(graph)).index.drop()
    say("Dropped the index.")
