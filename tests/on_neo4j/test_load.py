"""Loading, replacing and deleting, which must never touch what steinerdb did not create."""

import math
import re
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import pandas as pd
import pytest
from interception import intercept, refusal
from shuffled_ids import shuffle_ids

from steinerdb import SteinerDBError
from steinerdb.formats.reading.graph_data import read_graph
from steinerdb.formats.reading.sheet import LONGEST_KEY
from steinerdb.progress import silent
from steinerdb.store.neo4j.loader import Loader

LABELS = [("A", "B"), (), ("g", "x`) y:z"), ("B",), ("A", "B")]
TYPES = ["R", "$(x)`|y", "R", "S", "S"]


def contents(db, label="g"):
    rows = db.cypher(f"MATCH (n:{label}) OPTIONAL MATCH (n)-[r]->(m) RETURN n.id AS a, type(r) AS type, m.id AS b")
    return sorted((row["a"], row["type"] or "", row["b"] or "") for row in rows)


def count(db):
    return db.cypher("MATCH (n) RETURN count(n) AS n")[0]["n"]


def interrupt_at(name):
    def progress(step, done, total):
        if step == name:
            raise KeyboardInterrupt

    return progress


def ring(labels=LABELS, types=TYPES):
    """Node i has labels[i], and a relationship of types[i] and weight i to the next."""
    keys = [f"n{i}" for i in range(len(types))]
    edges = pd.DataFrame({"source": keys, "target": keys[1:] + keys[:1], "weight": range(len(keys))})
    return replace(read_graph(edges, None, {}, silent), labels=labels, types=types)


def write(db, data, name="g"):
    Loader(db._connection, name).load(data, data.definition(name, False), True, silent)


def assert_is_ring(db, labels=LABELS, types=TYPES):
    rows = db.cypher("MATCH (n)-[r]->() RETURN n.id AS key, labels(n) AS labels, type(r) AS type ORDER BY r.weight")
    expected = [(f"n{i}", {"g", *own}, kind) for i, (own, kind) in enumerate(zip(labels, types, strict=True))]
    assert [(row["key"], set(row["labels"]), row["type"]) for row in rows] == expected
    assert count(db) == len(labels) + 1  # with the definition


@pytest.mark.parametrize("trial", ["passes", "Statement.SyntaxError", "Security.Forbidden", "repeats the first type"])
def test_all_labels_and_types_are_written_and_replaced_with_or_without_dynamic_ones(db, monkeypatch, trial):
    def server(run, text, parameters):
        if trial == "passes" or "$(" not in re.sub("`.*`", "", text):
            return run(text, parameters)
        if trial == "repeats the first type":
            return run(text, parameters | {"types": parameters["types"][:1] * len(parameters["types"])})
        raise refusal(trial, "No.")

    monkeypatch.setattr("steinerdb.tuning.ROWS_PER_TRANSACTION", 3)
    intercept(monkeypatch, db._connection.driver, server)
    write(db, ring())
    assert_is_ring(db)
    write(db, ring(LABELS[::-1], TYPES[::-1]))
    assert_is_ring(db, LABELS[::-1], TYPES[::-1])


@pytest.mark.local
def test_many_labels_and_types_take_one_statement_each(db, monkeypatch):
    labels, types, ran = [(f"L{i}", f"M{i % 7}") for i in range(30)], [f"T{i}" for i in range(30)], []
    intercept(monkeypatch, db._connection.driver, lambda run, text, values: ran.append(text) or run(text, values))
    write(db, ring(labels, types))
    assert sum("$rows" in text for text in ran) == 2
    assert_is_ring(db, labels, types)


def test_a_node_labelled_as_its_graph_stays_hidden_until_the_swap(db):
    write(db, data := ring())
    with pytest.raises(KeyboardInterrupt):
        Loader(db._connection, "g").load(data, data.definition("g", False), True, interrupt_at("Writing relationships"))
    assert db.graph("g").show().nodes == len(LABELS)


def test_the_objections_to_a_load_are_found_without_a_write(db, monkeypatch):
    write(db, data := ring())
    monkeypatch.setattr(db._connection, "_write", lambda *_: pytest.fail("It wrote."))
    assert Loader(db._connection, "g").objections(data, replace=True) == []
    for name, cause in [("g", "--replace"), ("B", "3 nodes"), ("h", "The label 'g'")]:
        [objection] = Loader(db._connection, name).objections(ring([("A", "g")] * 5), replace=False)
        assert cause in objection


def test_a_load_stores_labels_types_and_properties_and_defines_the_graph(db, write_csv, monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.ROWS_PER_TRANSACTION", 2)
    edges = [("a", "b", "x y", 1.5, 7), ("b", "c", "", "", ""), ("c", "a", "x y", 0, 8), ("c", "c", "x y", 2, 9)]
    report = db.load(
        write_csv("e.csv", ["source", "target", "type", "weight", "year"], edges),
        nodes=write_csv("n.csv", ["id", "label", "name", "keywords"], [("b", "Item", "Bee", "k"), ("z", "", "", "")]),
        graph="g",
    )
    assert (report.nodes, report.relationships, len(report.warnings)) == (4, 4, 2)
    assert contents(db) == [("a", "x y", "b"), ("b", "LINK", "c"), ("c", "x y", "a"), ("c", "x y", "c"), ("z", "", "")]
    [row] = db.cypher("MATCH ()-[r]->(n:Item:g) RETURN properties(r) AS r, n.name, n.keywords")
    assert row == {"r": {"weight": 1.5, "year": 7}, "n.name": "Bee", "n.keywords": "k"}
    shown = db.graph("g").show()
    assert (shown.loaded, shown.nodes, shown.relationships) == (True, 4, 4)
    assert [shown.definition[field] for field in ("key", "weight", "text")] == ["id", "weight", ["keywords"]]


def test_shuffled_ids_give_the_same_graph_in_another_order(db, load, monkeypatch):
    """No other test uses --shuffle-ids, so nothing else would show that it no longer fits the loader."""
    shuffle_ids(monkeypatch)
    keys = [f"n{i:02}" for i in range(30)]
    graph = load([(a, b, 1) for a, b in pairwise(keys)])
    by_id = [row["key"] for row in db.cypher("MATCH (n:g) RETURN n.id AS key ORDER BY id(n)")]
    assert sorted(by_id) == keys != by_id
    assert graph.connect([keys[0], keys[-1]]).trees[0].cost == 29


def test_graphs_with_the_same_keys_share_a_database(db, load):
    one, other = load([("a", "b", 1)], index=True), load([("a", "b", 2)], name="other", index=True)
    assert [graph.connect(["a", "b"]).trees[0].cost for graph in (one, other)] == [1, 2]
    one.drop(delete_data=True)
    assert other.connect(["a", "b"]).index == "unverified"


def test_a_name_in_use_is_refused(db, load, write_csv):
    edges = write_csv("e.csv", ["source", "target"], [("a", "b")])
    load([("a", "b")])
    db.cypher("CREATE (:Person {id: 'mine'})")
    db.define("view", labels=["Person"])
    before = count(db)
    for options, code in [
        ({"graph": "g"}, "graph_exists"),
        ({"graph": "view", "replace": True}, "graph_exists"),
        ({"graph": "Person", "replace": True}, "label_in_use"),
        ({"graph": "h", "nodes": write_csv("n.csv", ["id", "label"], [("a", "g")])}, "label_in_use"),
    ]:
        with pytest.raises(SteinerDBError) as raised:
            db.load(edges, **options)
        assert raised.value.code == code
    assert count(db) == before


def test_replace_and_delete_go_by_the_mark_not_the_label(db, load):
    load([("a", "b")], index=True)
    db.cypher("MATCH (a:g {id: 'a'}) CREATE (:g {id: 'mine'})-[:MINE]->(a)")
    graph = load([("c", "d")])
    assert contents(db) == [("c", "LINK", "d"), ("d", "", ""), ("mine", "", "")]
    assert graph.index.status().state == "none"
    graph.drop(delete_data=True)
    assert (contents(db), count(db)) == ([("mine", "", "")], 1)


def test_a_dropped_graph_keeps_its_data_and_a_later_load_does_not_delete_it(db, load):
    load([("a", "b")]).drop()
    with pytest.raises(SteinerDBError) as raised:
        load([("c", "d")], replace=False)
    assert raised.value.code == "label_in_use"
    assert (db.graphs(), contents(db)) == ([], [("a", "LINK", "b"), ("b", "", "")])


@pytest.mark.parametrize("step", ["Writing nodes", "Writing relationships"])
def test_a_failed_replace_leaves_the_old_graph_whole_and_a_rerun_clears_up(db, load, step):
    graph = load([("a", "b")], index=True)
    with pytest.raises(KeyboardInterrupt):
        load([("a", "c"), ("c", "b")], progress=interrupt_at(step))
    answer = graph.connect(["a", "b"], method="sketch")
    assert (answer.trees[0].cost, answer.index, db.graph().show().nodes) == (1, "unverified", 2)
    load([("a", "c"), ("c", "b")])
    assert (graph.connect(["a", "b"]).trees[0].cost, count(db)) == (2, 4)


def test_a_failed_first_load_defines_nothing_and_a_rerun_clears_up(db, load):
    with pytest.raises(KeyboardInterrupt):
        load([("a", "b")], progress=interrupt_at("Writing relationships"))
    assert db.graphs() == []
    load([("a", "b")], replace=False)
    assert contents(db) == [("a", "LINK", "b"), ("b", "", "")]


def test_dataframes_and_networkx_graphs_load(db):
    frame = pd.DataFrame({"from": [1, 2], "to": [2, 3], "weight": [0.5, 2], "ok": [True, False]})
    db.load(frame, nodes=pd.DataFrame({"id": [1, 2, 3], "name": list("abc")}), graph="frame")
    db.load(nx.from_pandas_edgelist(frame, "from", "to", True), graph="nx")
    assert db.graph("frame").distance("1", "3").distance == db.graph("nx").distance("1", "3").distance == 2.5


def test_a_dry_run_reports_what_a_load_does_and_writes_nothing(db, tmp_path):
    (file := tmp_path / "net.txt").write_text("Ada Lovelace\tmet\tBabbage\tFaraday\n\nDarwin\n")
    dry = db.load(file, graph="g", format="sif", dry_run=True).to_dict()
    assert (count(db), db.graphs()) == (0, [])
    assert dry == db.load(file, graph="g", format="sif").to_dict() | {"dry_run": True}
    [account] = dry["files"]
    assert (account["rows"], account["became"], account["left_out"]) == (
        3,
        {"relationships": 1, "nodes": 1},
        {"empty": 1},
    )
    assert "Add --replace" in db.load(file, graph="g", format="sif", dry_run=True).warnings[0]
    assert [match.key for match in db.graph("g").nearest("Faraday", "lovelace").matches] == ["Ada Lovelace"]
    db.define("g", frozen=True)


def test_the_longest_key_fits_the_index(db):
    key = "é" * (LONGEST_KEY // 2)
    db.load(pd.DataFrame({"source": ["a"], "target": [key]}), graph="g")
    assert db.graph("g").distance("a", key).distance == 1


def test_scores_are_scaled_and_clamped_to_confidences(db):
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [500, 1018]})
    for options in ({"weight_divisor": 1000}, {"weight_divisor": 0}):
        with pytest.raises(SteinerDBError, match=r"row 2: a confidence|weight_divisor"):
            db.load(frame, graph="g", weight_as="confidence", **options)
    db.load(frame, graph="g", weight_as="confidence", weight_divisor=1000, max_weight=1)
    assert db.graph("g").distance("a", "c").distance == pytest.approx(math.log(2))
