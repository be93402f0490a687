"""Damaged index data is a stale index: answers stay true, and `build` and `drop` work."""

import json
from itertools import product

import pytest
from damage import JUNK, SETTING, as_nans, damaged, junk_for
from memos import refresh_without_memo
from oracle import check_answer, check_distance, check_nearest, model, named, shortest, suburbs

from steinerdb.index.layout import FIELDS
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph

SPOKES = [(hub, leaf, 3) for hub in (0, 5) for leaf in range(500, 510)]
EDGES = named([*suburbs(4), *SPOKES, (0, 5, 7)])  # only hubs that are linked store their links
TRUTH = model(EDGES)
TEXTS = {key: "inn" if int(key) % 2 else "" for key in TRUTH}
ENDS = ["3", "12"]
OPTIONS = {"exact": True, "compress": True, "lists": ["pmi", "boundk"], "landmarks": 3}
COLUMNS = ["anchors", "counts", "members", "nodes", "distances"]
SHARD_FIELDS = [*COLUMNS, "fences", "carriers", "since", "until", "digest", "key", "format"]
OURS = "MATCH (n) WHERE n:_steinerdb_g_lists OR any(name IN keys(n) WHERE name STARTS WITH '_steinerdb_g_') RETURN n"


@pytest.fixture
def graph(load, small_lists, monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.HUB_DEGREE", 8)
    return load(EDGES, TEXTS, index=OPTIONS, frozen=True)


def verdicts(graph):
    """Of answers that use each part of the index, which must all be true."""
    found = [graph.connect([*ENDS, "500"], method=method) for method in ("auto", "sketchls")]
    for answer in found:
        check_answer(TRUTH, [[key] for key in [*ENDS, "500"]], answer, best=found[0].trees[0].cost)
    for method in ("auto", "lls"):
        found.append(graph.distance(*ENDS, method=method))
        check_distance(TRUTH, ENDS, found[-1])
    for method in ("auto", "pivot", "pmi", "boundk"):
        found.append(graph.nearest("12", "inn", k=3, method=method))
        check_nearest(TRUTH, TEXTS, "12", "inn", 3, found[-1])
    return {answer.index for answer in found}


def verdicts_with(db, graph, nodes, name, junk):
    with damaged(db, nodes, name, junk):
        return verdicts(graph)


def test_damaged_values_of_nodes_give_true_answers(graph, module_db):
    assert verdicts(graph) == {"current"}
    nodes, on_the_way = "(n:g) WHERE true", f"(n:g) WHERE NOT n.id IN {ENDS}"
    for place, field in enumerate([*FIELDS, "stamp"]):
        name = f"_steinerdb_g_a_{field}"
        for junk in junk_for(place):
            verdicts_with(module_db, graph, nodes, name, lambda _, junk=junk: junk)
            if field in ("runs", "lengths", "pivots", "onward"):  # the server follows these
                verdicts_with(module_db, graph, on_the_way, name, lambda _, junk=junk: junk)
        assert "stale" in verdicts_with(module_db, graph, nodes, name, as_nans), field


def test_damaged_lists_give_true_answers(graph, module_db):
    nodes = "(n:_steinerdb_g_lists) WHERE true"
    for place, field in enumerate(SHARD_FIELDS):
        for junk in junk_for(place):
            verdicts_with(module_db, graph, nodes, field, lambda _, junk=junk: junk)
    for field in COLUMNS:
        assert "stale" in verdicts_with(module_db, graph, nodes, field, lambda column: column[:-1])
    assert "stale" in verdicts_with(module_db, graph, nodes, "format", lambda _: 1)


def test_a_build_repairs_all_and_a_drop_leaves_nothing(graph, module_db):
    def damage():
        slot = module_db.cypher("MATCH (n) WHERE n.index_slot IS NOT NULL RETURN n.index_slot AS slot")[0]["slot"]
        prefix = f"n._steinerdb_g_{slot}_"
        module_db.cypher(f"MATCH (n:g) SET {prefix}runs = 'junk', {prefix}lengths = [9], {prefix}pivots = 1")
        module_db.cypher(f"MATCH (n:g {{id: '500'}}) REMOVE {prefix}stamp")
        module_db.cypher("MATCH (n:_steinerdb_g_lists) SET n.members = 'junk', n.fences = 1")
        module_db.cypher("MATCH (n:_steinerdb_g_lists) WITH n LIMIT 2 SET n.since = 'junk'")

    damage()
    assert "index build --graph g" in graph.distance(*ENDS).warnings[0]
    assert (graph.index.status().state, graph.show().index) == ("stale", "stale")
    graph.index.build(**OPTIONS)
    assert verdicts(graph) == {"current"}
    damage()
    graph.index.refresh()
    verdicts(graph)
    graph.index.drop()
    assert module_db.cypher(OURS) == []


def test_a_refresh_from_a_home_with_no_memo_repairs_the_values_of_nodes(graph, module_db):
    """A landmark that is damaged may give way to another."""

    def sketches():
        return open_graph(graph._store, Ledger()).index.sketches(list(keys))

    keys = {row["id"]: row["key"] for row in module_db.cypher("MATCH (n:g) RETURN id(n) AS id, n.id AS key")}
    harms = list(product(JUNK, [*FIELDS, "stamp"]))
    for first in range(0, len(harms), len(keys)):  # one to a node, so that none hides another
        pairs = zip(keys, harms[first:], strict=False)
        rows = [{"id": node, "values": {f"_steinerdb_g_a_{field}": junk}} for node, (junk, field) in pairs]
        module_db.cypher(SETTING, {"rows": rows})
        assert len(sketches()) < len(keys)
        assert refresh_without_memo(graph).state == "current"
        found = sketches()
        assert (verdicts(graph), set(found)) == ({"current"}, set(keys))
        for node, (landmarks, distances, _) in found.items():
            assert distances == [shortest(TRUTH, keys[node], keys[landmark]) for landmark in landmarks]
    assert refresh_without_memo(graph).written == {"nodes": 0, "keywords": 0}


def test_a_damaged_header_is_a_stale_index(graph, module_db, cli):
    entry = "MATCH (n:_steinerdb {name: 'g'}) WHERE n.definition IS NOT NULL"
    header = json.loads(module_db.cypher(f"{entry} RETURN n.index AS index")[0]["index"])
    changes = [{"slot": "z"}, {"rounds": None}, {"shape": 1}, {"build": 2**64}, {"lists": []}, {"format": "one"}]
    changes += [{"selection": "junk"}, {"seed": -1}, {"lists": {"junk": 1}}, {"bytes": 10**400}, {"nodes": 2**62}]
    changes += [{"memo": "../junk"}, {"mending": "junk"}]
    for junk in ["junk", '"junk"', '{"format":2}', "{}", "[1]", 5, *(json.dumps(header | one) for one in changes)]:
        module_db.cypher(f"{entry} SET n.index = $junk", {"junk": junk})
        assert (verdicts(graph), graph.index.status().state) == ({"stale"}, "stale"), junk
    assert "stale" in cli("index", "status", "--graph", "g").out
    assert graph.index.build(**OPTIONS).state == "current"
    module_db.cypher(f"{entry} SET n.index = 'junk'")
    graph.index.drop()
    assert (graph.index.status().state, module_db.cypher(OURS)) == ("none", [])


def test_a_frozen_graph_whose_ids_were_renumbered_is_not_current(load, module_db):
    graph = load([("a", "b"), ("b", "c")], index=True, frozen=True)
    assert (graph.index.status().state, graph.show().index) == ("current", "current")
    module_db.cypher(
        "MATCH (b:g)-[r]->(old:g {id: 'c'}) CREATE (b)-[:LINK]->(new:g) SET new = properties(old) DETACH DELETE old"
    )
    assert (graph.index.status().state, graph.show().index) == ("stale", "stale")
    graph.index.refresh()
    assert graph.index.status().state == "current"
