"""Loosely typed names and contexts, from the full-text index and from a scan."""

import json
import random

import memory
import pytest
from films import FILMS, NamesContract, found, keys, taken_for
from refusals import error_of
from roles import Role, login_fixture  # noqa: F401 (a fixture)

from steinerdb.arrays import as_ids
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph
from steinerdb.requests.shared import Filters, Prices
from steinerdb.store.scope import Scope

TOWNS = """
CREATE (ada:Person:g {id: 'p1', name: 'Ada Lovelace', keywords: 'mathematics'}), (far:Person:g {id: 'p2', name: 'Bob'}),
  (one:Town:g {id: 't1', name: 'Springfield'}), (two:Town:g {id: 't2', name: 'Springfield'}), (:Other {name: 'Ada'}),
  (ada)-[:AT {since: 1840}]->(two), (ada)-[:AT {since: 1820}]->(far), (far)-[:AT]->(one)
"""


class TestByScan(NamesContract):
    @pytest.fixture
    def films(self, shared):
        return shared(FILMS)


class TestByIndex(NamesContract):
    @pytest.fixture
    def films(self, shared, monkeypatch):
        monkeypatch.setattr("steinerdb.tuning.MOST_SCANNED_NAMES", 0)
        return shared(FILMS, index=True)


def test_a_scan_sends_a_few_names_and_is_refused_when_too_large(shared, monkeypatch):
    graph = shared(FILMS)
    [lookalikes] = open_graph(graph._store, Ledger()).reader.lookalikes(["film 12"], None, 5)
    assert len(lookalikes.nodes) == 5
    monkeypatch.setattr("steinerdb.tuning.MOST_SCANNED_NAMES", 100)
    monkeypatch.setattr("steinerdb.tuning.SLOW_NAME_SCAN", 10**9)
    assert graph.connect(["big", "Drama"], match="closest").trees
    error = error_of(graph.connect, ["big", "drama"], match="closest")
    assert (error.code, "index build --graph g" in str(error)) == ("scan_refused", True)
    assert graph.connect(["big", "drama"], match="closest", allow_scan=True).trees

    monkeypatch.setattr("steinerdb.tuning.MOST_SCANNED_NAMES", 10)
    answer = found(graph, "Big")
    assert ([match["key"] for match in answer["matches"]], "would scan" in answer["warnings"][0]) == (["Big"], True)
    assert error_of(graph.context, "who is in big").code == "scan_refused"
    assert graph.context("who is in big", entities=["Big"]).edges


def test_a_large_graph_uses_the_users_own_index(shared, monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.MOST_SCANNED_NAMES", 0)
    monkeypatch.setattr("steinerdb.tuning.SLOW_NAME_SCAN", 0)
    assert shared(FILMS).find("colateral")[0].key == "Collateral"


@pytest.mark.parametrize("role", [Role(is_blind=True), Role(may_not="queryNodes")])
def test_a_login_that_cannot_use_the_index_scans(shared, login, role):
    shared(FILMS, index=True)
    assert login(role).graph("g").find("colateral")[0].key == "Collateral"


def test_the_commands_say_what_they_took_a_name_for(shared, cli):
    shared(FILMS, index=True)
    ran = cli("context", "who directed", "--entity", "bigg", "--match", "closest", "--max-nodes", 2, "-g", "g")
    assert (ran.status, ran.out.splitlines()[0]) == (0, "Big -[directedBy]-> Penny Marshall")
    assert "Took 'bigg' for 'Big'" in ran.err
    assert "'bigg' (like 'Big')" in cli("connect", "bigg", "It", "--on-unresolved", "skip", "-g", "g").err
    assert json.loads(cli("context", "--prize", "It=1", "--json", "-g", "g").out)["nodes"][0]["key"] == "It"
    assert cli("context", "-g", "g").status == 2


@pytest.mark.parametrize("index", [False, True])
def test_names_texts_labels_and_conditions(db, index):
    db.cypher(TOWNS)
    graph = db.define("g", labels=["g"], key="id", text=["name", "keywords"])
    if index:
        graph.index.build()
    for text in ("ada", "lovelase", "mathematics", "mathematisc", "Person:name=ada lovelase"):
        assert [node.key for node in graph.find(text)] == ["p1"]
    for name in ("springfeld", "Town:name=Springfield"):
        assert taken_for(graph.connect([name, "p1"], match="closest"))[name] == "t2"
    assert error_of(graph.connect, ["mathematics"]).unresolved[0].candidates == ("Person:name=Ada Lovelace",)
    for word, meant in [("town", "t2"), ("person", "p2")]:
        assert keys(graph.context(f"which {word} is ada lovelace at", max_nodes=2)) == ["p1", meant]
    early = [{"type": "AT", "property": "since", "op": "<", "value": 1830}]
    answer = graph.context("Ada Lovelace", where=early, properties=["since"])
    assert answer.text == "Ada Lovelace -[AT since=1820]-> Bob"
    prized = graph.context(prizes_from="MATCH (n:Town) RETURN n, $prize", parameters={"prize": 9}, max_nodes=4)
    assert "Bob -[AT]-> Springfield (t1)" in prized.text


@pytest.mark.parametrize("direction", ["any", "in", {"A": "out"}])
def test_facts_are_those_of_the_graph_in_memory(module_db, shared, direction):
    chance = random.Random(0)
    edges = [(chance.randrange(9), chance.randrange(9), chance.randrange(9), chance.choice("ABC")) for _ in range(60)]
    scope = Scope(Filters(direction=direction, avoid={"types": ["C"]}), Prices(type_costs={"A": 0.5}))
    stores = shared(edges)._store, memory.load(edges)._store
    ids = {row["key"]: row["id"] for row in module_db.cypher("MATCH (n:g) RETURN n.id AS key, id(n) AS id")}

    def read(store, ids, most_walked, most_alike):
        reader, key = open_graph(store, Ledger()).reader.within(scope), {id: key for key, id in ids.items()}
        facts = reader.facts(as_ids([ids["0"], ids["1"]]), most_walked, most_alike)
        columns = map(key.get, facts.arcs.tails), (kind[:2] for kind in facts.kinds), facts.fans
        ends = map(key.get, facts.arcs.heads), facts.arcs.weights, facts.degrees
        return sorted(zip(*columns, *ends, strict=True)), reader.ledger.arcs_read

    sides = [(stores[0], ids), (stores[1], stores[1].graph.ids)]
    live, modelled = (read(*side, 99, 99) for side in sides)
    assert live == modelled
    assert live[0]
    live, modelled = ([fact[:3] for fact in read(*side, 99, 1)[0]] for side in sides)  # which one is sent is open
    assert live == modelled
    assert [read(*side, 3, 99)[1] for side in sides] == [6, 6]


def test_each_of_a_list_of_names_is_a_name_and_the_header_stays_as_released(db):
    db.cypher("CREATE (:g {id: 'a', name: ['Bob Smith', 'Bobby']})-[:KNOWS]->(:g {id: 'b', name: 'Rob Smith'})")
    graph = db.define("g", labels=["g"], key="id")
    graph.index.build()
    assert [graph.find("bob smith")[0].key, *taken_for(graph.context("who is bobby")).values()] == ["a", "a"]
    [entry] = db.cypher("MATCH (n:_steinerdb_graph) RETURN n.index AS header, n.name_index AS name")
    assert (entry["name"] is None, "name_index" in entry["header"]) == (False, False)
    db.define("g", key="name")
    assert open_graph(graph._store, Ledger()).name_index is None
