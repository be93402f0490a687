"""`steinerdb bench`"""

import importlib.util
import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from steinerdb.cli.output import note, progress, say
from steinerdb.cli.session import GraphName, Home, Uri, database, graph_spec
from steinerdb.errors import SteinerDBError
from steinerdb.requests.kinds import one_of
from steinerdb.requests.parsing import checked

WAY = one_of("any", "out", "in").kind


def bench(
    graph: GraphName = None,
    verb: Annotated[str, typer.Option(help="connect, collect, distance or nearest.")] = "connect",
    direction: Annotated[str, typer.Option(metavar="WAY", help="any, or out or in from a root or source.")] = "any",
    method: Annotated[list[str] | None, typer.Option(help="Default: auto. May be repeated.")] = None,
    peer: Annotated[
        list[str] | None,
        typer.Option(help="networkx, rustworkx, pcst_fast, cypher, apoc, gds or gds-projected. May be repeated."),
    ] = None,
    questions: Annotated[int, typer.Option(min=1, metavar="N", help="How many to time.")] = 30,
    file: Annotated[Path | None, typer.Option(help="Lines of `batch` to ask, with any optima in `expect`.")] = None,
    terminals: Annotated[int | None, typer.Option(min=1, metavar="N", help="Or prizes. Default: 3 to 7.")] = None,
    top: Annotated[int, typer.Option(min=1, metavar="K", help="How many trees to ask for.")] = 1,
    seed: Annotated[int, typer.Option(min=0, help="For drawing the questions.")] = 0,
    warm_up: Annotated[int, typer.Option(min=0, metavar="N", help="Other questions, asked first and not timed.")] = 30,
    exact: Annotated[bool, typer.Option(help="Find unknown optima with exact. Else the best answer stands in.")] = True,
    without_index: Annotated[bool, typer.Option("--without-index", help="Also run each method with none.")] = False,
    without_buffer: Annotated[bool, typer.Option("--without-buffer", help="Also run each method with none.")] = False,
    delay: Annotated[float, typer.Option(min=0, metavar="MS", help="Add this to each round trip.")] = 0.0,
    cold: Annotated[bool, typer.Option("--cold", help="Restart the local server with nothing cached.")] = False,
    output: Annotated[Path | None, typer.Option(metavar="DIR", help="Write CSV files and plots there.")] = None,
    uri: Uri = None,
    home: Home = None,
) -> None:
    """Compare methods and peers on the same seeded questions.

    Example: steinerdb bench --graph slashdot --method auto --method sketchls --peer networkx
    """
    from steinerdb.bench import contenders, race, report, runner  # noqa: PLC0415 (start-up: the engine, pandas)
    from steinerdb.bench.drawing import Drawing  # noqa: PLC0415 (start-up: the engine)
    from steinerdb.bench.questions import WholeGraph, cursor_of, read  # noqa: PLC0415 (start-up: the engine)
    from steinerdb.query.batch import OPS  # noqa: PLC0415 (start-up: the engine)
    from steinerdb.server.local import LocalServer  # noqa: PLC0415 (start-up: the server)

    checked("verb", OPS, verb)
    checked("direction", WAY, direction)
    if cold and (uri or os.environ.get("NEO4J_URI")):
        raise typer.BadParameter("Only the local server can be restarted.", param_hint="--cold")
    if output and not importlib.util.find_spec("matplotlib"):
        raise SteinerDBError("invalid_request", "The plots of --output need the extra `bench`: pip install matplotlib.")
    if output:
        try:
            output.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise typer.BadParameter(f"{output}: {error.strerror}.", param_hint="--output") from error

    with database(uri, home) as db:
        opened = db.graph(spec := graph_spec(graph))
        index, definition = opened.index.status(), opened.show().definition
        progress("Choosing the questions", 0, 0)
        if cold:
            warm_up = 0
        timed, others = read(opened, file)[:questions] if file else [], []
        if timed:  # the warm-up is like the first of them
            verb = timed[0].request.get("op", verb)
            direction = timed[0].direction if timed[0].direction in ("out", "in") else direction
        if warm_up or not timed:
            drawing = Drawing(cursor_of(opened), verb, direction, terminals, seed)
            timed = timed or [drawing.question() for _ in range(questions)]
            others = [drawing.question() for _ in range(warm_up)]
    if top > 1:
        timed, others = ([replace(one, request=one.request | {"top": top}) for one in part] for part in (timed, others))
    for name in peer or ():
        contenders.check_peer(name, timed)

    def entrant(name: str) -> runner.Entrant:
        return runner.Entrant(name, partial(database, uri, home), spec, delay / 1e3)

    def read_whole() -> WholeGraph:
        with database(uri, home) as db:
            return WholeGraph(cursor_of(db.graph(spec)))

    entrants = {name: entrant(name) for name in method or ["auto"]}
    if without_index:
        entrants |= {f"{name}, no index": replace(one, graph=definition) for name, one in entrants.items()}
    if without_buffer:
        unbuffered = partial(database, uri, home, buffer_mb=0)
        entrants |= {f"{name}, no buffer": replace(one, open=unbuffered) for name, one in entrants.items()}
    if cold:
        LocalServer(home).restart_cold(progress)
    entrants |= {name: entrant(name) for name in peer or ()}
    judge = replace(entrant("exact"), delay=0) if exact else None
    runs = race.race(entrants, timed, others, judge, read_whole, progress)

    say(report.summary(runs).round(2).to_string(index_names=False, na_rep="-"))
    say(f"Index: {index.bytes / 1e6:,.1f} MB, built in {index.seconds:,.0f} s." if index.bytes else "Index: none.")
    if output:
        report.summary(runs).assign(index_bytes=index.bytes, index_seconds=index.seconds).to_csv(output / "summary.csv")
        runs.to_csv(output / "runs.csv", index=False)
        report.plot(runs, output / "plots.png")
        note(f"Wrote summary.csv, runs.csv and plots.png in {output}.")
