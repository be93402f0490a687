"""`steinerdb solve`"""

from pathlib import Path
from typing import Annotated

import typer

from steinerdb.cli.output import NO_ANSWER, announce_compiling, note, say
from steinerdb.cli.start_up import load, set_numba_up
from steinerdb.formats.writing.numbers import bound_text


def solve(
    file: Annotated[Path, typer.Argument(help="A PACE or SteinLib file; may be gzipped.")],
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop with the best tree so far. Default: at the optimum.")
    ] = None,
) -> None:
    """Solve a Steiner problem from a file, in memory, and print the tree in PACE's format.

    The problem may be directed or prize-collecting. With prizes, VALUE is the cost plus those that are left out.

    Example: steinerdb solve --timeout 5 instance001.gr
    """
    load("steinerdb.offline")
    from steinerdb import offline  # noqa: PLC0415 (start-up: the engine)

    announce_compiling()
    set_numba_up()
    solved = offline.solve(file, timeout=timeout)
    if solved.status == "disconnected":
        note(f"Not connected: no tree joins the terminals of {file}.")
        raise typer.Exit(NO_ANSWER)
    say(solved.to_text())
    bound = bound_text(solved.lower_bound, digits=10)
    verb = "costs" if solved.score is None else "scores"
    note("Optimal." if solved.status == "optimal" else f"Time is up. No tree {verb} less than {bound}.")
