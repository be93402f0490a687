"""`steinerdb demo`: a small graph of facts from the history of science and art, and one question."""

import shlex
from pathlib import Path

from steinerdb.cli.display import show
from steinerdb.cli.output import announce_compiling, progress, say
from steinerdb.cli.session import Home

GRAPH = "steinerdb-demo"
TERMINALS = ["Frankenstein", "Alan Turing", "Mount Tambora", "Jacquard loom"]


def demo(home: Home = None) -> None:
    """Load a small graph of facts into the local server, index it, and ask it a question.

    Example: steinerdb demo
    """
    from steinerdb.database import SteinerDB  # noqa: PLC0415 (start-up: the engine)

    announce_compiling()
    folder = Path(__file__).parent
    with SteinerDB.local(home, progress=progress) as db:
        report = db.load(folder / "facts.csv", nodes=folder / "things.csv", graph=GRAPH, replace=True)
        progress("Indexing", 0, 0)
        graph = db.graph(GRAPH)
        graph.index.build()
        graph.connect(TERMINALS)  # the server plans its statements, which is no part of a request's time
        answer = graph.connect(TERMINALS)

    at_home = ["--home", str(home)] if home else []
    options = ["--graph", GRAPH, *at_home]
    say(f"Among {report.relationships} facts, what joins a novel, a mathematician, a volcano and a loom?\n")
    say(f"$ steinerdb connect {shlex.join(TERMINALS + options)}\n")
    show(answer)
    say(f"\nTry: steinerdb connect {shlex.join(['Beethoven', 'Radium', 'Evolution', *options])}")
    say(f"The server keeps running until: {shlex.join(['steinerdb', 'server', 'stop', *at_home])}")
