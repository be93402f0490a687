"""The options that commands share, and the database that they lead to."""

from __future__ import annotations

import json
import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from steinerdb.cli.output import announce_compiling, note, progress
from steinerdb.cli.start_up import load, set_numba_up
from steinerdb.errors import SteinerDBError

if TYPE_CHECKING:
    from steinerdb.database import SteinerDB

Uri = Annotated[
    str | None,
    typer.Option(
        "--uri",
        "--credentials",
        metavar="URI",
        help="A Neo4j server, or its credentials file. Default: NEO4J_URI, else the local server.",
    ),
]
Home = Annotated[
    Path | None,
    typer.Option(
        "--home",
        metavar="DIR",
        help="The folder of the local server and the indexer. Default: STEINERDB_HOME, else yours.",
    ),
]
GraphName = Annotated[
    str | None,
    typer.Option("--graph", "-g", metavar="NAME", help="A graph, or a JSON definition. Default: the whole database."),
]
WEIGHT_AS_HELP = "cost; strength, which costs 1/w; or confidence, which costs -ln w."
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Write = Annotated[
    bool, typer.Option("--write", help="Do not ask before writing to a server that is not the local one.")
]


def database(uri: str | None, home: Path | None, write: bool = False, buffer_mb: float | None = None) -> SteinerDB:
    load("steinerdb.database")
    from steinerdb.database import SteinerDB  # noqa: PLC0415 (start-up: the engine)
    from steinerdb.home import home_folder  # noqa: PLC0415 (start-up: platformdirs)

    announce_compiling()
    uri = uri or os.environ.get("NEO4J_URI")
    if not uri:
        return SteinerDB.local(home, progress=progress, buffer_mb=buffer_mb)
    opened = SteinerDB.open(uri, buffer_mb=buffer_mb)
    opened._connection.home = home_folder(home)
    opened._connection.guard = partial(_approve, opened._connection.address, opened._connection.database, write)
    return opened


def for_one_question(uri: str | None, home: Path | None) -> SteinerDB:
    """No later question would gain from a buffer."""
    opened = database(uri, home, buffer_mb=0)
    set_numba_up()
    return opened


def graph_spec(text: str | None) -> Any:
    if text is None or not text.lstrip().startswith("{"):
        return text
    try:
        return json.loads(text)
    except ValueError as error:
        problem = f"""--graph is not valid JSON ({error}). A definition looks like {{"labels": ["Person"]}}."""
        raise SteinerDBError("invalid_definition", problem) from error


def assignments(option: str, items: list[str] | None, form: str) -> dict[str, str]:
    """From ["a=b"] to {"a": "b"}."""
    for item in items or ():
        if "=" not in item:
            raise typer.BadParameter(f"{item!r} should look like {form}.", param_hint=option)
    return dict(item.split("=", 1) for item in items or ())


def _approve(uri: str, name: str | None, write: bool, change: str) -> None:
    where = f"{uri}, database {name}" if name else uri
    plan = f"On {where}, this will {change}."
    if not write and not sys.stdin.isatty():
        raise SteinerDBError("write_not_approved", f"{plan} Add --write to go ahead.")
    note(plan)
    if not write and not typer.confirm("Go ahead?", err=True):
        raise SteinerDBError("write_not_approved", "Nothing was written.")
