"""`steinerdb index ...`"""

import signal
import sys
import time
from contextlib import suppress
from typing import Annotated

import typer

from steinerdb.cli.fields import Fields, with_fields
from steinerdb.cli.output import print_fields, print_json, progress, say
from steinerdb.cli.session import AsJson, GraphName, Home, Uri, Write, database, graph_spec
from steinerdb.requests.indexing import SCHEDULER_HELP, BuildRequest

app = typer.Typer(name="index", help="Build, refresh, watch, inspect and drop a graph's index.")
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help=SCHEDULER_HELP)]


@app.command("build")
@with_fields(BuildRequest)
def build(
    fields: Fields,
    graph: GraphName = None,
    as_json: AsJson = False,
    write: Write = False,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Read the graph once, and store a sketch on each node, and lists for its keywords.

    Example: steinerdb index build --graph air-routes
    """
    with database(uri, home, write) as db:
        built = db.graph(graph_spec(graph)).index.build(**fields, progress=progress)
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


@app.command("watch")
def watch(
    graph: GraphName = None, as_json: AsJson = False, write: Write = False, uri: Uri = None, home: Home = None
) -> None:
    """Keep the index in step with the graph until stopped, and print a line each time it has caught up.

    Example: steinerdb index watch --graph air-routes
    """
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # so that it gives the lease back
    with suppress(KeyboardInterrupt), database(uri, home, write) as db:
        for status in db.graph(graph_spec(graph)).index.watch(progress=progress):
            if as_json:
                print_json(status.to_dict())
            else:
                written = "{nodes:,} nodes and {keywords:,} keywords written".format_map(status.written or {})
                say(f"{time.strftime('%Y-%m-%d %H:%M:%S')}  {status.state}  {written} in {status.seconds} s")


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
