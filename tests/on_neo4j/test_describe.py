"""What `describe` tells of a graph, in a database that holds others."""

import json

import pytest

from steinerdb import SteinerDBError, tuning
from steinerdb.formats.writing.description_text import description_text
from steinerdb.store.neo4j.connection import Connection
from steinerdb.store.neo4j.rights import Sight

FILMS = """
CREATE (a:Person {name: 'Ada', born: date('1970-01-02'), tags: ['x']}), (b:Person:Critic {name: 'Bob', born: 1960}),
  (m:Film {title: 'Heat', seen: true, at: point({x: 1, y: 2})}), (s:`Odd `` {0}` {name: 'Studio'}),
  (a)-[:ACTED_IN {pay: 1.5}]->(m), (b)-[:ACTED_IN]->(m), (a)-[:KNOWS]->(b), (s)-[:`MADE {1}`]->(m), (a)-[:LINK]->(s)
"""


@pytest.fixture(scope="module")
def database(module_db, tmp_path_factory):
    """Two loaded graphs share a label and a type with each other, and with the user's own data."""
    folder = tmp_path_factory.mktemp("graphs")
    for name, size in [("other", 30), ("g", 3)]:
        (folder / "edges.csv").write_text("source,target\n" + "".join(f"{name}{i},{name}0\n" for i in range(1, size)))
        (folder / "nodes.csv").write_text("id,label\n" + "".join(f"{name}{i},Thing\n" for i in range(size)))
        module_db.load(folder / "edges.csv", nodes=folder / "nodes.csv", graph=name)
    module_db.graph("g").index.build()
    module_db.cypher(FILMS)
    module_db.define("films", labels=["Person", "Film"])
    return module_db


def counts(entries):
    return {entry["name"]: entry["count"] for entry in entries}


def test_a_loaded_graph_shows_nothing_of_others_nor_of_its_index(database):
    described = database.describe("g")
    assert (described["graph"], described["nodes"], described["relationships"]) == ("g", 3, 2)
    assert (counts(described["labels"]), counts(described["types"])) == ({"g": 3, "Thing": 3}, {"LINK": 2})
    assert described["types"][0]["joins"] == [{"source": "Thing", "target": "Thing"}]
    assert sorted(described["examples"]) == ["g0", "g1", "g2"]
    assert described["stats"]["round_trips"] == 5
    assert "graphs" not in described
    assert "_steinerdb" not in json.dumps([described, database.describe()])


def test_a_view_has_kinds_joins_and_examples_that_are_accepted_as_names(database):
    described = database.describe("films")
    assert counts(described["labels"]) == {"Person": 2, "Film": 1, "Critic": 1}
    assert counts(described["types"]) == {"ACTED_IN": 2, "KNOWS": 1}
    properties = {entry["name"]: entry["properties"] for entry in described["labels"] + described["types"]}
    assert properties["Person"] == {"born": "date or integer", "name": "text", "tags": "list"}
    assert properties["Film"] == {"at": "point", "seen": "boolean", "title": "text"}
    assert properties["ACTED_IN"] == {"pay": "float"}
    assert len(database.graph("films").connect(described["examples"]).trees[0].nodes) == 3
    assert '- KNOWS: 1; (Person)->(Person), (Person)->(Critic); as "Ada"->"Bob"' in description_text(described)


def test_the_whole_database_names_the_stored_graphs(database):
    described = database.describe()
    assert (described["graphs"], described["nodes"]) == (["films", "g", "other"], 37)
    assert (counts(described["labels"])["Odd ` {0}"], counts(described["types"])["MADE {1}"]) == (1, 1)
    assert '["films", "g", "other"]' in description_text(described)


def test_beyond_its_windows_it_estimates_and_says_so(database, monkeypatch):
    monkeypatch.setattr(tuning, "NODE_WINDOW", 10)
    monkeypatch.setattr(tuning, "RELATIONSHIP_WINDOW", 1)
    small, large = database.describe("g"), database.describe("other")
    assert [(label["count"], label["estimated"]) for label in small["labels"]] == [(3, False)] * 2
    assert small["types"][0]["joins"]
    thing = next(label for label in large["labels"] if label["name"] == "Thing")
    assert thing["estimated"]
    assert 10 <= thing["count"] <= 30
    assert "Thing: about" in description_text(large)


@pytest.fixture
def no_count_store(monkeypatch):
    """As on a server that withholds the procedure."""
    read_rows = Connection.read_rows
    monkeypatch.setattr(
        Connection, "read_rows", lambda self, text, *rest: read_rows(self, text.replace("db.stats", "no.such"), *rest)
    )


@pytest.mark.parametrize("graph", ["g", "films"])
def test_a_login_without_the_count_store_learns_the_same(database, request, graph):
    expected = database.describe(graph)
    request.getfixturevalue("no_count_store")
    described = database.describe(graph)
    assert described["stats"]["round_trips"] == 6
    assert described | {"stats": None} == expected | {"stats": None}


def test_a_login_that_counts_by_scanning_stops_early(database, monkeypatch):
    monkeypatch.setattr(Sight, "counts_cheaply", False)
    monkeypatch.setattr(tuning, "NODE_WINDOW", 10)
    described = database.describe("other")
    assert (described["nodes"], described["types"][0]["count"], described["types"][0]["estimated"]) == (None, 10, True)


def test_with_too_many_to_count_it_still_leaves_out_other_graphs_and_gives_no_wrong_sum(
    database, no_count_store, monkeypatch
):
    monkeypatch.setattr(tuning, "MOST_COUNTS", 8)
    assert counts(database.describe("films")["types"]) == {"ACTED_IN": 2, "KNOWS": 1}
    monkeypatch.setattr(tuning, "MOST_COUNTS", 2)
    described = database.describe("films")
    assert (described["relationships"], len(described["warnings"])) == (None, 1)


def test_a_timeout_gives_a_part_and_bad_arguments_an_error(database):
    described = database.describe("g", timeout=0)
    assert (described["status"], described["labels"]) == ("budget_exhausted", [])
    assert "Give a longer timeout" in description_text(described)
    with pytest.raises(SteinerDBError, match="There are 'films'"):
        database.describe("flims")
    with pytest.raises(SteinerDBError, match="timeout"):
        database.describe("g", timeout="soon")
