"""Giants, scans and oversized requests."""

import json
import re

import pytest
from refusals import error_of

from steinerdb.store.neo4j.cursor import Cursor


@pytest.fixture
def giants(load, monkeypatch):
    """Two nodes that count as giants, joined by their last neighbour."""
    monkeypatch.setattr("steinerdb.tuning.MOST_ARCS_PER_TRIP", 500)
    monkeypatch.setattr("steinerdb.tuning.READ_AHEAD_ARCS", 300)
    monkeypatch.setattr("steinerdb.tuning.FIRST_PAGE", 100)
    edges = [("A", "m"), ("m", "B"), *((hub, f"{hub}{i}") for hub in "AB" for i in range(3000))]
    return load(edges, {"A7": "rare"} | {f"A{i}": "common" for i in range(10, 3000, 5)})


def test_a_giant_that_must_be_read_comes_in_bounded_pages(giants, monkeypatch):
    sizes, read_arcs = [], Cursor.read_arcs

    def recording(*arguments, **parameters):
        row, arcs = read_arcs(*arguments, **parameters)
        sizes.append(len(arcs.tails))
        return row, arcs

    monkeypatch.setattr(Cursor, "read_arcs", recording)
    for method in ("auto", "star", "exact"):
        assert giants.connect(["A1", "B1"], method=method).trees[0].cost == 4
    assert giants.distance("A1", "B1", method="exact").distance == 4
    assert giants.nearest("B1", "rare", method="exact").matches[0].distance == 4
    assert max(sizes) < 600


def test_a_large_scan_is_refused_with_the_statement_that_avoids_it(db, monkeypatch):
    monkeypatch.setattr("steinerdb.store.neo4j.scan_limit.LARGEST_SCAN", 10)
    db.cypher("UNWIND range(1, 11) AS i CREATE (:`Big one` {code: i, name: 'inn'})-[:AT]->(:Small {code: 0})")
    db.cypher("MATCH (n:Small) WITH n SKIP 1 DETACH DELETE n")
    graph = db.graph({"labels": ["Big one"], "key": "code"})
    assert db.graph().connect(["Small:code=0"]).status == "optimal"
    assert error_of(db.graph({"key": "code"}).connect, ["3"]).code == "scan_refused"
    try:
        for ask in (lambda **o: graph.connect(["3"], **o), lambda **o: graph.nearest("3", "inn", **o)):
            assert ask(allow_scan=True).status == "optimal"
            error = error_of(ask)
            assert (error.code, "11 nodes" in str(error)) == ("scan_refused", True)
            db.cypher(re.search("CREATE .*(?=;)", str(error))[0])
            db.cypher("CALL db.awaitIndexes()")
            assert (ask().status, ask().warnings) == ("optimal", ())
    finally:
        for row in db.cypher("SHOW INDEXES WHERE labelsOrTypes = ['Big one']"):
            db.cypher(f"DROP INDEX `{row['name']}`")


def test_an_oversized_request_is_refused_and_the_next_one_answered(load, cli):
    graph = load([("a", "b")])
    assert "10,000 characters" in str(error_of(graph.connect, ["a" * 10_001]))
    assert "100,000" in str(error_of(graph.nearest, "a", "inn", k=100_001))
    assert "10,000" in str(error_of(graph.connect, iter(int, 1)))
    lines = [b"[" + b"1," * 9_000_000 + b"1]", b"[" * 100_000, b'{"op": "distance", "source": "a", "target": "b"}']
    answers = [json.loads(line) for line in cli("batch", "-g", "g", stdin=b"\n".join(lines)).out.splitlines()]
    assert [answer["status"] for answer in answers] == ["error", "error", "optimal"]
    assert "8,000,000 bytes" in answers[0]["error"]
