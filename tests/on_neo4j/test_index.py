"""The index as it lies in Neo4j."""

import json
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import pytest
from oracle import grid, hubs, model, named

from steinerdb import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph


def ids_by_key(db):
    return {row["key"]: row["id"] for row in db.cypher("MATCH (n:g) RETURN n.id AS key, id(n) AS id")}


def snapshot(db):
    return db.cypher("MATCH (n) RETURN labels(n), properties(n) ORDER BY id(n)")


@pytest.mark.parametrize(
    "edges",
    [[(a, b, 0.1) for a, b in pairwise(range(3000))], [*grid(20, 20), (500, 501, 0), (502, 502, 1)]],
    ids=["long line", "grid and islands"],
)
def test_stored_sketches_hold_whole_shortest_paths(db, load, edges):
    graph, truth = load(named(edges), index=True), model(named(edges))
    ids = ids_by_key(db)
    keys = {node: key for key, node in ids.items()}
    asked = [ids[key] for key in list(truth)[:: len(truth) // 10] + list(truth)[-3:]]
    opened = open_graph(graph._store, Ledger())
    sketches = opened.index.sketches(asked)
    assert set(sketches) == set(asked)
    assert opened.ledger.round_trips <= 5
    for node, sketch in sketches.items():
        true = nx.single_source_dijkstra_path_length(truth, keys[node])
        for landmark, distance, path in zip(*sketch, strict=True):
            assert (path[0], path[-1]) == (node, landmark)
            assert distance == true[keys[landmark]] or distance == pytest.approx(true[keys[landmark]], rel=1e-12)
            assert nx.path_weight(truth, [keys[step] for step in path], "weight") == pytest.approx(distance)


def test_hubs_store_their_links_to_each_other(db, load):
    edges = named(hubs(1200))
    graph, truth, ids = load(edges, index=True), model(edges), ids_by_key(db)
    links = open_graph(graph._store, Ledger()).index.hub_links([ids["0"], ids["700"]])
    stored = zip(links.tails, links.heads, links.weights, strict=True)
    assert sorted(stored) == sorted((ids["0"], ids[k], truth["0"][k]["weight"]) for k in "123")


def test_builds_alternate_between_slots_and_drop_leaves_no_trace(db, load):
    graph = load(named(grid(5, 5)))
    before = snapshot(db)
    assert graph.index.status().to_dict()["state"] == "none"
    for slot in "aba":
        status = graph.index.build(selection="sets", landmarks=7, seed=4)
        assert (status.state, status.nodes, status.rounds, status.format) == ("current", 25, 7, 2)
        [row] = db.cypher("MATCH (n:g {id: '3'}) RETURN properties(n) AS stored, id(n) AS id")
        fields = {f"_steinerdb_g_{slot}_{f}" for f in ("stamp", "seal", "runs", "lengths")}
        assert set(row["stored"]) == {"id", "_steinerdb_loaded", *fields}
        assert row["stored"][f"_steinerdb_g_{slot}_stamp"] == [2, status.build, row["id"]]
    graph.index.drop()
    assert snapshot(db) == before


def test_an_id_that_now_belongs_to_another_node_shows_the_index_to_be_stale(db, load):
    graph = load([("a", "b"), ("b", "c"), ("c", "d")], index=True)
    db.cypher("MATCH (b {id: 'b'})-[r]->(), (d {id: 'd'}) DELETE r SET b = {id: 'new'} CREATE (b)-[:LINK]->(d)")
    answer = graph.connect(["a", "c"], method="sketch")
    assert (answer.index, [node.key for node in answer.trees[0].nodes]) == ("stale", ["a", "new", "d", "c"])


def test_the_seed_decides_the_landmarks(db, load):
    graph, ids = load(named(grid(8, 8))), list(ids_by_key(db).values())

    def landmarks(seed):
        graph.index.build(seed=seed)
        sketches = open_graph(graph._store, Ledger()).index.sketches(ids)
        return [sketches[node].landmarks for node in ids]

    assert landmarks(1) == landmarks(1) != landmarks(2)


def test_a_failed_build_leaves_the_previous_one_serving(db, load):
    graph = load(named(grid(5, 5)))
    before = snapshot(db)
    serving = graph.index.build()

    def interrupt(step, done, total):
        if step == "Writing sketches":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        graph.index.build(progress=interrupt)
    assert graph.index.status() == replace(serving, state="unverified")
    assert graph.connect(["0", "24"], method="sketch").index == "unverified"
    graph.index.drop()
    assert snapshot(db) == before


def test_a_sketch_copied_to_another_node_is_not_believed(db, load):
    graph = load([("a", "b"), ("b", "c"), ("c", "d")], index=True, frozen=True)
    assert graph.connect(["a", "d"], method="sketch").index == "current"
    db.cypher("MATCH (a:g {id: 'a'}), (d:g {id: 'd'}) SET d += properties(a) SET d.id = 'd'")
    answer = graph.connect(["a", "d"], method="sketch")
    assert (answer.index, answer.trees[0].cost) == ("stale", 3)


def test_an_empty_graph_is_not_indexed(db):
    with pytest.raises(SteinerDBError, match="no nodes"):
        db.graph().index.build()


FORMAT_1 = """
CREATE (a:old {id: 'a'})-[:LINK {weight: 2}]->(b:old {id: 'b'})-[:LINK {weight: 3}]->(c:old {id: 'c'})
CREATE (:_steinerdb:_steinerdb_graph {name: 'old', format: 1, loaded: true, definition: $definition, index: $index,
  index_slot: 'b', index_build: 42})
WITH a, b, c UNWIND [[a, 2, [id(b)]], [b, 0, []], [c, 3, [id(b)]]] AS row
WITH row[0] AS n, row, b
SET n._steinerdb_loaded = 'old', n._steinerdb_old_b_stamp = [1, 42, id(n)], n._steinerdb_old_b_landmarks = [id(b)],
  n._steinerdb_old_b_distances = [row[1]], n._steinerdb_old_b_offsets = [0, size(row[2])],
  n._steinerdb_old_b_paths = row[2]
"""
SHAPE = {"labels": ["old"], "types": [], "weight": "weight"}
HEADER = {
    **{"format": 1, "slot": "b", "build": 42, "built": "2026-12-25T00:00:00+00:00", "shape": SHAPE, "counts": [3, 2]},
    **{"nodes": 3, "rounds": 1, "selection": "mixed", "seed": 0, "bytes": 300, "text": ["name"], "text_index": None},
    **{"seconds": 0.1, "revision": 42, "compressed": False, "labels": None, "lists": {"pivot": 256}, "keywords": 0},
    "written": {"nodes": 3, "keywords": 0},
}


def store_format_1(db, header=HEADER):
    definition = SHAPE | {"key": "id", "text": [], "frozen": False}
    db.cypher(FORMAT_1, {"definition": json.dumps(definition), "index": json.dumps(header)})
    return db.graph("old")


def test_format_1_written_by_hand_opens(db):
    graph = store_format_1(db)
    answer = graph.connect(["a", "c"], method="sketch")
    assert (answer.index, answer.trees[0].cost, answer.stats.round_trips) == ("unverified", 5, 3)
    graph.drop(delete_data=True)
    assert snapshot(db) == []


def test_later_formats_are_left_alone(db):
    graph = store_format_1(db, {"format": 3})
    answer = graph.connect(["a", "c"])
    assert (answer.index, answer.trees[0].cost) == ("none", 5)
    assert "newer steinerdb" in answer.warnings[0]
    with pytest.raises(SteinerDBError, match="newer steinerdb"):
        graph.index.build()
    db.cypher("MATCH (entry:_steinerdb_graph) SET entry.format = 2")
    with pytest.raises(SteinerDBError, match="format 2"):
        db.graph("old")
