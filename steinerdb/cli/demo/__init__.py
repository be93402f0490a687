"""`steinerdb demo`: a small graph of facts from the history of science and art, and one question."""

import shlex
from pathlib import Path

from steinerdb.cli.display import show_connect
from steinerdb.cli.output import progress, say
from steinerdb.cli.session import Home

GRAPH = "steinerdb-demo"
TERMINALS = ["Frankenstein", "Alan Turing", "Mount Tambora", "Jacquard loom"]


def demo(home: Home = None) -> None:
    """Load a small graph of facts into the local server, index it, and ask it a question.

    Example: steinerdb demo
    """
    from steinerdb.database import SteinerDB

    folder = Path(__file__).parent
    with SteinerDB.local(home, progress=progress) as db:
        report = db.load(folder / "facts.csv", nodes=folder / "things.csv", graph=GRAPH, replace=True)
        progress("Indexing", 0, 0)
        graph = db.graph(GRAPH)
        graph.index.build()
        graph.connect(TERMINALS)  # the server plans its statements, which is no part of a query's time
        answer = graph.connect(TERMINALS)

    options = ["--graph", GRAPH, *(["--home", str(home)] if home else [])]
    say(f"Among {report.relationships} facts, what joins a novel, a mathematician, a volcano and a loom?\n")
    say(f"$ steinerdb connect {shlex.join(TERMINALS + options)}\n")
    show_connect(answer)
    say(f"\nTry: steinerdb connect {shlex.join(['Beethoven', 'Radium', 'Evolution', *options])}")
    say(f"The server keeps running until: steinerdb server stop {shlex.join(options[2:])}".rstrip())
