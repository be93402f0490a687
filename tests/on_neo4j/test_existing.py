"""Working with a database that is already there: logins, look-ups, proposals, and weights that are not costs."""

import json
import math

import py2neo
import pytest
from oracle import grid, named

from steinerdb import SteinerDB, SteinerDBError
from steinerdb.graphrag import SteinerRetriever

FILMS = """
CREATE (ada:Person {name: 'Ada Lovelace', born: 1815}), (bob:Person {name: 'Ada'}), (:Person {name: 'Zoë Adams'}),
  (film:Movie {title: 'Heat', tagline: 'Ada goes west', id: 7}), (:Movie {title: 'Heat', id: 8}),
  (ada)-[:IN {score: 0.5, year: 1990}]->(film), (bob)-[:IN {score: 0.25}]->(film), (ada)-[:KNOWS {score: 0.1}]->(bob)
"""


@pytest.fixture
def films(db):
    db.cypher(FILMS)
    return db


def test_a_credentials_file_is_read_as_aura_saves_it(server, db, load, cli, tmp_path, monkeypatch):
    load([("a", "b")])
    monkeypatch.setenv("NEO4J_DATABASE", "elsewhere")
    lines = ["# Wait a minute before connecting", f"NEO4J_URI={server.uri}", "NEO4J_USERNAME=neo4j"]
    lines += [f"NEO4J_PASSWORD={server.password}", "AURA_INSTANCENAME=Free instance", ""]
    (file := tmp_path / "Neo4j-1a2b.txt").write_bytes("\r\n".join(lines).encode("utf-8-sig"))
    with SteinerDB.open(file) as db:
        assert db.graphs() == ["g"]
    assert "distance 1" in cli("distance", "a", "b", "-g", "g", "--credentials", file).out
    assert server.uri in cli("index", "build", "-g", "g", "--credentials", file).err
    file.write_text("NEO4J_PASSWORD=secret")
    refused = cli("graph", "list", "--credentials", file)
    assert ("no line NEO4J_URI" in refused.err, "secret" in refused.err) == (True, False)


def test_a_py2neo_graph_opens(server, load):
    load([("a", "b", 4)])
    theirs = py2neo.Graph(server.uri, auth=("neo4j", server.password))
    with SteinerDB.open(theirs) as db:
        assert db.graph("g").distance("a", "b").distance == 4
    assert theirs.evaluate("MATCH (n:g) RETURN count(n)") == 2
    theirs.service.connector.close()
    with pytest.raises(SteinerDBError, match="Got a dict"):
        SteinerDB.open({"uri": server.uri})


def test_find_ranks_names_before_words_and_falls_back_on_near_misses(films, cli):
    def found(text, view=None):
        return [node.name for node in films.graph(view).find(text)]

    assert found("ada") == ["Ada", "Ada Lovelace"]
    assert found("ADAMS zoe") == found("Zoe Adam") == ["Zoë Adams"]
    assert found("heat") == ["Heat", "Heat"]
    assert found("7", {"key": "id"}) == found("west", {"text": "tagline"}) == found("Movie:id=7") == ["Heat"]
    assert found("x" * 99) == found("") == found("*") == []
    assert json.loads(cli("find", "lovelace", "--json", "--properties", "born").out)[0]["properties"] == {"born": 1815}
    assert cli("find", "quartz").status == 3


@pytest.mark.parametrize(
    ("view", "given", "meant"),
    [
        (None, "Person:name=ada lovelase", "Person:name=Ada Lovelace"),
        (None, "Zoe Adams", "Person:name=Zoë Adams"),
        ({"key": "name"}, "Ida Lovelace", "Ada Lovelace"),
    ],
)
def test_a_near_miss_suggests_a_name_that_works(films, view, given, meant):
    with pytest.raises(SteinerDBError, match=f"did you mean '{meant}'") as raised:
        films.graph(view).connect([given])
    assert films.graph(view).connect(raised.value.unresolved[0].candidates[:1]).status == "optimal"


def test_a_query_supplies_terminals_and_cannot_write(films):
    graph = films.graph()
    for query in ("MATCH (p:Person)-[:IN]->() RETURN p", "RETURN ['Person:name=Ada', null], 'Person:born=1815'"):
        assert graph.connect(["Movie:id=7"], terminals_from=query).trees[0].cost == 2
    for query, mention in [
        ("MATCH (n) DETACH DELETE n", "read-only"),
        ("MATCH (n:Nothing) RETURN n", "returned nothing"),
        ("MATCH ()-[r]->() RETURN r", "must be a name"),
        ("UNWIND range(1, 1000000) AS i RETURN i", "10,000"),
    ]:
        with pytest.raises(SteinerDBError, match=mention):
            graph.connect(terminals_from=query)


def test_a_definition_is_proposed_and_taken_only_on_request(films, cli):
    proposed = (
        "--key Movie=id --key Person=name --text name --text tagline --text title --weight score --weight-as conf"
    )
    assert proposed in cli("graph", "define", "v").err
    assert films.graph("v").show().definition["weight"] is None
    graph = films.define("v", text=["title"], as_proposed=True)
    assert (graph.show().definition["text"], graph.propose()) == (["title"], {})
    assert graph.distance("Person:name=Ada", "Person:name=Ada Lovelace").path[1] == "Movie:id=7"
    assert films.graph({"labels": ["Person"]}).propose()["key"] == "name"


@pytest.mark.parametrize(
    ("meaning", "best", "missing"), [("strength", 1 / 0.5 + 1 / 0.25, 7), ("confidence", math.log(8), 1 + math.log(8))]
)
def test_a_strength_or_a_confidence_becomes_a_cost(db, load, meaning, best, missing):
    load(
        [("a", "m", 0.5), ("m", "b", 0.25), ("m", "b", 0.2), ("a", "b", 0.1), ("b", "c", ""), ("c", "z", 0)], index=True
    )
    graph = db.define("g", weight_as=meaning)
    assert graph.index.status().state == "stale"
    graph.index.refresh()
    for method in ("auto", "lls"):
        assert graph.distance("a", "b", method=method).distance == pytest.approx(best)
    answer = graph.connect(["a", "c"])
    assert (answer.trees[0].cost, answer.index) == (pytest.approx(missing), "current")
    assert graph.distance("a", "z").status == "disconnected"


def test_a_confidence_above_1_is_refused(db, load):
    with pytest.raises(SteinerDBError, match="at most 1, not 870"):
        load([("a", "b", 870), ("b", "c", "")], weight_as="confidence")
    load([("a", "b", 870)])
    with pytest.raises(SteinerDBError, match=r"= 870\. A confidence is"):
        db.define("g", weight_as="confidence").distance("a", "b")
    with pytest.raises(SteinerDBError, match="no weight"):
        db.graph({"weight_as": "strength"})


def test_a_costly_search_says_what_an_index_would_gain(load):
    graph = load(named(grid(60, 60)))
    assert "index build --graph g" in graph.distance("0", "3599").warnings[0]
    assert graph.distance("0", "1").warnings == ()


def test_the_retriever_leaves_out_what_is_unknown_and_gives_each_part(load):
    retriever = SteinerRetriever(load([("a", "m"), ("m", "b"), ("x", "y")], {"y": "inn"}), str.split)
    result = retriever.search(query_text="a and b")
    assert ([item.content.count("\n") for item in result.items], result.metadata["unresolved"]) == ([2], ["and"])
    assert [item.metadata["terminals"] for item in retriever.search(query_text="a x b").items] == [["a", "b"], ["x"]]
    assert retriever.search(entities=["x"], keywords=["inn"]).items[0].metadata["cost"] == 1
    assert retriever.search(query_text="nothing known").items == []
