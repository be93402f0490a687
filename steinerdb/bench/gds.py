"""Neo4j's Graph Data Science library, whose algorithms run on a copy of the graph in the server's memory."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from steinerdb.bench.measured import Ask, Measured
from steinerdb.bench.questions import Question
from steinerdb.store.neo4j.cursor import Cursor

PROJECTION = f"steinerdb_bench_{secrets.token_hex(4)}"  # each contender has a process, and so a name, of its own
ORIENTATIONS = {"any": "UNDIRECTED", "out": "NATURAL", "in": "REVERSE"}
# GDS knows no terminals beside prizes, so each gets this many times all prizes. A tree that lacks one does not count.
TERMINAL_PRIZE_FACTOR = 1_000


@contextmanager
def projection(cursor: Cursor, question: Question) -> Iterator[None]:
    if question.request["op"] == "collect":
        _project_with_prizes(cursor, question)
    else:
        _project(cursor, ORIENTATIONS[question.direction])
    try:
        yield
    finally:
        cursor.read("bench/gds_drop", name=PROJECTION)


@contextmanager
def algorithm(cursor: Cursor) -> Iterator[Ask]:
    """It needs the question's `projection`."""
    options = {"relationshipWeightProperty": "weight"} if cursor.definition.weight else {}

    def ask(question: Question) -> Measured:
        if question.request["op"] == "collect":
            return cursor.read("bench/gds_prizes", name=PROJECTION)
        file = "bench/gds_dijkstra" if question.request["op"] == "distance" else "bench/gds_steiner"
        return cursor.read(file, name=PROJECTION, ids=question.nodes, options=options)

    yield ask


@contextmanager
def projection_and_algorithm(cursor: Cursor) -> Iterator[Ask]:
    """It projects for every question, as it must to be true of the live graph."""
    with algorithm(cursor) as projected:

        def ask(question: Question) -> Measured:
            with projection(cursor, question):
                return projected(question)

        yield ask


def _project(cursor: Cursor, orientation: str) -> None:
    view = cursor.definition
    weight = {"weight": {"property": view.weight, "defaultValue": 1.0}} if view.weight else {}
    types = {
        f"type{number}": {"type": kind, "orientation": orientation, "properties": weight}
        for number, kind in enumerate(view.types or ["*"])
    }
    cursor.read("bench/gds_project", name=PROJECTION, labels=list(view.labels) or "*", types=types)


def _project_with_prizes(cursor: Cursor, question: Question) -> None:
    """In Cypher, since a native projection could take the prizes only from the database."""
    required = TERMINAL_PRIZE_FACTOR * (sum(question.prizes.values()) + 1.0)
    prizes = question.prizes | dict.fromkeys(question.nodes, required)
    by_text = {str(node): float(prize) for node, prize in prizes.items()}  # the keys of a Cypher map
    cursor.read("bench/gds_project_prizes", name=PROJECTION, prizes=by_text)
