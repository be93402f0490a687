"""`index watch`."""

import json
import signal
import subprocess
import sys

import pytest
from interception import intercept
from oracle import grid, named
from proxy import Proxy
from refusals import error_of

from steinerdb import SteinerDB
from steinerdb.upkeep.comparing import DatabaseState

EDGES = named(grid(10, 10))
SHORT_CUT = "MATCH (a:g {id: '0'}), (b:g {id: '99'}) CREATE (a)-[:LINK {weight: 1}]->(b)"
NOTHING = {"nodes": 0, "keywords": 0}


@pytest.fixture(autouse=True)
def _brisk(monkeypatch):
    monkeypatch.setattr("steinerdb.upkeep.watching.POLL_SECONDS", 0.01)
    monkeypatch.setattr("steinerdb.upkeep.watching.FIRST_PAUSE", 0.01)


def test_it_repairs_each_change_and_writes_nothing_for_other_commits(db, load):
    graph = load(EDGES, index=True)
    watch = graph.index.watch()
    assert (first := next(watch)).state == "current"
    db.cypher(SHORT_CUT)
    assert (repaired := next(watch)).state == "current"
    assert (first.written, repaired.written["nodes"] > 0) == (NOTHING, True)
    assert graph.distance("0", "99", method="lls").distance == 1

    db.cypher("CREATE (:Other)")
    before = DatabaseState.now(graph._store)
    assert (next(watch).written, graph.connect(["0", "9"]).index) == (NOTHING, "current")
    assert DatabaseState.now(graph._store) == before


def test_while_idle_it_only_looks_at_the_bookmark(db, load, plain, monkeypatch):
    load(EDGES, index=True)
    watch, sent = plain.graph("g").index.watch(), []
    next(watch)

    def counting(run, text, parameters):
        sent.append(text)
        if len(sent) == 5:
            raise KeyboardInterrupt
        return run(text, parameters)

    intercept(monkeypatch, plain._connection.driver, counting)
    with pytest.raises(KeyboardInterrupt):
        next(watch)
    assert set(sent) == {"RETURN 1 AS nothing"}


def test_it_waits_for_a_bad_weight_to_be_corrected(db, load):
    graph, told = load(EDGES, index=True), []

    def correct(step, done, total):
        told.append(step)
        db.cypher("MATCH ()-[r {weight: 'heavy'}]->() SET r.weight = 0")

    watch = graph.index.watch(progress=correct)
    db.cypher("MATCH (:g {id: '0'})-[r]->(:g {id: '1'}) SET r.weight = 'heavy'")
    assert next(watch).state == "current"
    assert ["'heavy'" in step for step in told] == [True]
    assert graph.distance("0", "1", method="lls").distance == 0


def test_it_does_not_write_while_it_waits_for_an_empty_graph_to_get_nodes(db, load, plain, monkeypatch):
    load([("a", "b")], index=True)
    watch, sent = plain.graph("g").index.watch(), []
    db.cypher("MATCH (n:g) DETACH DELETE n")

    def refilling(run, text, parameters):
        sent.append(text)
        if sent[-20:] == 20 * ["RETURN 1 AS nothing"]:
            db.cypher("MERGE (:g {id: 'c'})")
        assert sum("MERGE (lease" in text for text in sent) <= 2
        return run(text, parameters)

    intercept(monkeypatch, plain._connection.driver, refilling)
    assert ((status := next(watch)).state, status.nodes) == ("current", 1)


def test_it_reports_on_a_graph_that_changes_faster_than_it_can_follow(db, load, plain, monkeypatch):
    load(EDGES, index=True)
    watch = plain.graph("g").index.watch()

    def overtaking(run, text, parameters):
        if "AS stretches" in text:
            db.cypher("MATCH (:g {id: '0'})-[r]->() SET r.weight = r.weight + 1")
        return run(text, parameters)

    with monkeypatch.context() as patch:
        intercept(patch, plain._connection.driver, overtaking)
        behind = next(watch)
    assert (behind.state, behind.written["nodes"] > 0, next(watch).state) == ("unverified", True, "current")


def test_it_outlasts_an_absent_server(db, load, server):
    load(EDGES, index=True)
    with Proxy(server) as proxy, SteinerDB.open(proxy.uri, auth=proxy.auth) as far:
        told = []

        def come_back(step, done, total):
            told.append(step)
            proxy.go_away(0)

        watch = far.graph("g").index.watch(progress=come_back)
        next(watch)
        proxy.go_away(1_000)
        db.cypher(SHORT_CUT)
        assert next(watch).written["nodes"] > 0
    assert "No Neo4j server answers" in told[0]


def test_watchers_in_two_homes_come_to_rest(db, load, plain, tmp_path):
    load(EDGES, index=True)
    plain._connection.home = tmp_path
    graphs = [db.graph("g"), plain.graph("g")]
    one, other = (graph.index.watch() for graph in graphs)
    db.cypher(SHORT_CUT)
    assert [next(watch).written["nodes"] > 0 for watch in (one, other, one)] == [True, False, False]
    assert [graph.index.status().state for graph in graphs] == ["current", "current"]


def test_it_needs_an_index(load):
    assert error_of(load(EDGES).index.watch).code == "index_missing"


@pytest.mark.local
def test_the_command_prints_a_line_each_time_and_stops_cleanly(db, load):
    load(EDGES, index=True)
    command = [sys.executable, "-m", "steinerdb", "index", "watch", "-g", "g", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as watcher:
        try:
            first = json.loads(watcher.stdout.readline())
            db.cypher(SHORT_CUT)
            second = json.loads(watcher.stdout.readline())
        finally:
            watcher.send_signal(signal.SIGTERM)
        assert (watcher.wait(), watcher.stdout.read(), watcher.stderr.read()) == (0, "", "")
    assert (first["state"], second["state"], second["written"]["nodes"] > 0) == ("current", "current", True)
