"""`steinerdb server ...`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from steinerdb.cli.output import print_fields, progress, say
from steinerdb.cli.resident.sockets import end_residents
from steinerdb.cli.session import AsJson, Home

if TYPE_CHECKING:
    from steinerdb.server.local import LocalServer

app = typer.Typer(name="server", help="Start, stop and inspect the local Neo4j server.")


@app.command("start")
def start(as_json: AsJson = False, home: Home = None) -> None:
    """Start the local server, unless it runs. Other commands do this for you.

    Example: steinerdb server start --home ./graphs
    """
    _server(home).start(progress)
    status(as_json, home)


@app.command("stop")
def stop(home: Home = None) -> None:
    """Shut the local server down, and the process that keeps the engine loaded. The data stays.

    Example: steinerdb server stop
    """
    end_residents()
    say("Stopped the local server." if _server(home).stop() else "The local server was not running.")


@app.command("status")
def status(as_json: AsJson = False, home: Home = None) -> None:
    """Show whether the local server runs, and how other programs can log in.

    Example: steinerdb server status --json
    """
    server = _server(home)
    fields: dict[str, Any] = {"status": "stopped", "home": str(server.home)}
    fields |= dict.fromkeys(["uri", "pid", "username", "password_file"])
    if running := server.status():
        fields.update(
            status="running",
            uri=running.uri,
            pid=running.pid,
            username=server.user,
            password_file=str(server.password_file),
        )
    elif death := server.cause_of_death():
        fields["cause"] = death
    print_fields(fields, as_json)


def _server(home: Path | None) -> LocalServer:
    from steinerdb.server.local import LocalServer  # noqa: PLC0415 (start-up: the server)

    return LocalServer(home)
