"""Finding what has changed, repairing it, and knowing that nothing has."""

import json
import math
import shutil

import networkx as nx
import pytest
from commits import commit_nothing
from interception import intercept, refusal
from memos import refresh_without_memo
from oracle import grid, model, named

from steinerdb import SteinerDB
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph

EDGES = named(grid(12, 12))
TEXTS = {str(node): "inn" if node % 2 else "well" for node in range(144)}
CORNERS = ["0", "11", "143"]
NOTHING = {"nodes": 0, "keywords": 0}
SHORT_CUT = "MATCH (a:g {id: '0'}), (b:g {id: '143'}) CREATE (a)-[:LINK {weight: 1}]->(b)"
FIRST_EDGE = "MATCH (a:g {id: '0'})-[r]->(b:g {id: '1'})"


@pytest.fixture(autouse=True)
def _small_pages(monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.IDS_PER_DIGEST", 8)
    monkeypatch.setattr("steinerdb.tuning.PAGES_PER_TASK", 10)


def check_sketches(db, graph):
    """Every node's, against the graph as Cypher shows it."""
    ids = db.cypher("MATCH (n:g) RETURN collect(id(n)) AS ids")[0]["ids"]
    rows = db.cypher("MATCH (a:g)-[r]->(b:g) RETURN id(a), id(b), coalesce(r.weight, 1)")
    truth = model([tuple(row.values()) for row in rows], ids)
    sketches = open_graph(graph._store, Ledger()).index.sketches(ids)
    assert len(sketches) == len(ids)
    for number in range(len(sketches[ids[0]].landmarks)):
        true = nx.multi_source_dijkstra_path_length(truth, {one.landmarks[number] for one in sketches.values()})
        for node, (_, distances, paths) in sketches.items():
            assert distances[number] == pytest.approx(true[node], rel=1e-14, abs=0)
            assert nx.path_weight(truth, paths[number], "weight") == pytest.approx(true[node])


def kill(step, done, total):
    if step == "Writing sketches":
        raise KeyboardInterrupt


def nodes_read(db, monkeypatch, job):
    """The ids that it asked the server to send with their relationships."""
    asked = []

    def noting(run, text, parameters):
        if "AS degrees" in text and "stretches" in parameters:
            asked.extend(node for first, last in parameters["stretches"] for node in range(first, last + 1))
        return run(text, parameters)

    with monkeypatch.context() as patch:
        intercept(patch, db._connection.driver, noting)
        assert job().state == "current"
    return asked


CHANGES = [
    f"{FIRST_EDGE} SET r.weight = 0.3",
    f"{FIRST_EDGE} SET r.weight = {math.nextafter(0.3, 1)!r}",
    f"{FIRST_EDGE} SET r.weight = 0",
    f"{FIRST_EDGE} REMOVE r.weight",
    f"{FIRST_EDGE} CREATE (a)-[:LINK {{weight: 1}}]->(b)",
    SHORT_CUT,
    # Two relationships swap their ends, which changes no count and no degree.
    "MATCH (a:g {id: '50'})-[r]->(b:g {id: '51'}), (c:g {id: '52'})-[s]->(d:g {id: '53'}) "
    "CREATE (a)-[:LINK {weight: r.weight}]->(d), (c)-[:LINK {weight: s.weight}]->(b) DELETE r, s",
    "MATCH (n:g {id: '70'}) SET n.keywords = 'inn'",
    "MATCH (n:g {id: '70'}) SET n:Famous",
    "CREATE (:g {id: 'new', keywords: 'inn'})",
    "MATCH (a:g {id: 'new'}), (b:g {id: '77'}) CREATE (b)-[:LINK {weight: 2}]->(a)",
    "MATCH (n:g {id: '66'}) DETACH DELETE n",
    "MATCH (n:g {id: '90'}) REMOVE n:g",
    "MATCH (n {id: '90'}) SET n:g",
]


@pytest.mark.parametrize("apart", [False, True])
def test_each_kind_of_change_is_found_in_its_pages_and_repaired(db, load, monkeypatch, apart):
    graph = load(EDGES, TEXTS, index={"apart": apart})
    for change in CHANGES:
        db.cypher(change)
        assert 0 < len(nodes_read(db, monkeypatch, graph.index.refresh)) < 40, change
        check_sketches(db, graph)
    assert nodes_read(db, monkeypatch, graph.index.refresh) == []
    exact, listed = (graph.nearest("82", "inn", k=70, method=method) for method in ("exact", "pivot"))
    assert (listed.index, listed.stats.arcs_read < exact.stats.arcs_read) == ("current", True)
    assert {"70", "new"} <= {match.key for match in graph.nearest("82", "inn", k=80, method="pivot").matches}


@pytest.mark.parametrize(("before", "after"), [(0, 1e-300), (1e-300, 2e-300), (1e300, 2e300)])
def test_weights_that_no_digest_can_tell_apart_are_read_again(db, load, before, after):
    graph = load([("a", "b", before)], index=True)
    assert graph.index.refresh().state == "current"
    db.cypher("MATCH ()-[r]->() SET r.weight = $after", {"after": after})
    assert (graph.index.refresh().state, graph.distance("a", "b", method="gls").distance) == ("current", after)


def test_strengths_are_compared_as_they_are_stored(db, load, monkeypatch):
    graph = load([("a", "b", 4), ("b", "c", 0), ("c", "a", 0.1)], weight_as="strength", index=True)
    assert nodes_read(db, monkeypatch, graph.index.refresh) == []
    db.cypher("MATCH ()-[r {weight: 0}]->() SET r.weight = 2")
    assert (graph.index.refresh().state, graph.distance("a", "c", method="lls").distance) == ("current", 0.75)


def test_a_node_that_has_lost_its_values_gets_them_back(db, load):
    graph = load(EDGES, index=True)
    db.cypher("MATCH (n:g {id: '5'}) SET n = {id: n.id, _steinerdb_loaded: 'g'}")
    refreshed = graph.index.refresh()
    assert (refreshed.state, refreshed.written["nodes"]) == ("current", 1)


@pytest.mark.parametrize("loss", ["another home", "cut short"])
def test_without_a_memo_a_refresh_writes_the_same(db, load, home, loss):
    shutil.rmtree(home / "indexes", ignore_errors=True)
    graph = load(EDGES, TEXTS, index=True)
    db.cypher(SHORT_CUT)
    assert graph.index.refresh().written["nodes"] > 0
    [memo] = home.glob("indexes/*/memo.npz")
    memo.unlink() if loss == "another home" else memo.write_bytes(memo.read_bytes()[:-5000])
    refreshed = graph.index.refresh()
    assert (refreshed.state, refreshed.written) == ("current", NOTHING)
    graph.index.drop()
    assert list(home.glob("indexes/*")) == []


def test_a_killed_refresh_leaves_a_stale_index_that_the_next_one_repairs_even_if_the_change_is_undone(db, load):
    graph = load(EDGES, frozen=True, index=True)
    best = graph.distance("0", "143").distance
    db.cypher(f"{FIRST_EDGE} SET r.was = r.weight, r.weight = 0")

    with pytest.raises(KeyboardInterrupt):
        graph.index.refresh(progress=kill)
    db.cypher(f"{FIRST_EDGE} SET r.weight = r.was")
    answer = graph.distance("0", "143")
    assert (answer.index, answer.distance) == ("stale", best)
    refreshed = graph.index.refresh()
    assert (refreshed.state, refreshed.written["nodes"] > 0) == ("current", True)
    check_sketches(db, graph)


def test_an_index_is_current_for_the_clients_of_its_home_until_the_next_commit(db, load, server, tmp_path, monkeypatch):
    graph = load(named(grid(4, 150)), index=True)
    ends, login = ["0", "300", "149"], {"auth": ("neo4j", server.password)}
    with SteinerDB.open(server.uri.replace("127.0.0.1", "localhost"), **login) as same_home:
        monkeypatch.setenv("STEINERDB_HOME", str(tmp_path))
        with SteinerDB.open(server.uri, **login) as other_home:
            assert other_home.graph("g").connect(ends).index == "unverified"
        proved = same_home.graph("g").connect(ends, max_arcs=1500)
        commit_nothing(db)
        later = same_home.graph("g").connect(ends, max_arcs=1500)
    assert (proved.index, later.index, graph.index.status().state) == ("current", "unverified", "unverified")
    assert later.lower_bound < proved.lower_bound <= proved.trees[0].cost
    refreshed = graph.index.refresh()
    assert (refreshed.state, refreshed.written, graph.show().index) == ("current", NOTHING, "current")


def test_a_commit_during_a_request_ends_its_trust(db, load, plain, monkeypatch):
    load(EDGES, index=True)
    graph = plain.graph("g")
    assert graph.connect(CORNERS).index == "current"

    def overtaking(run, text, parameters):
        if "AS relationships" in text:  # the closing read
            commit_nothing(db)
        return run(text, parameters)

    intercept(monkeypatch, plain._connection.driver, overtaking)
    assert graph.connect(CORNERS).index == "unverified"


@pytest.mark.parametrize("step", ["Writing sketches", "Comparing the graph"])
def test_a_change_that_overtakes_a_build_leaves_it_unverified(db, load, step):
    graph = load(EDGES)

    def overtake(now, done, total):
        if (now, done) == (step, total):
            db.cypher(f"{FIRST_EDGE} SET r.weight = 0.5")

    assert graph.index.build(progress=overtake).state == graph.connect(CORNERS).index == "unverified"


@pytest.mark.parametrize("text", ["", "[]", "7", '{"start": 1}', "restarted"])
def test_a_proof_that_is_torn_or_from_before_a_restart_does_not_count(db, load, home, text):
    graph = load([("a", "b")], index=True)
    proof = max(home.glob("indexes/*/proof.json"), key=lambda file: file.stat().st_mtime_ns)
    terms = json.loads(proof.read_text())
    assert graph.distance("a", "b").index == "current"
    proof.write_text(json.dumps(terms | {"start": terms["start"] - 1}) if text == "restarted" else text)
    assert graph.distance("a", "b").index == "unverified"


def test_a_server_that_hides_its_start_gives_no_proof(db, load, plain, monkeypatch):
    load([("a", "b")], index=True)

    def refusing(run, text, parameters):
        if "queryJmx" in text:
            raise refusal("Procedure.ProcedureNotFound", "There is no such procedure.")
        return run(text, parameters)

    intercept(monkeypatch, plain._connection.driver, refusing)
    assert plain.graph("g").distance("a", "b").index == plain.graph("g").index.refresh().state == "unverified"


def test_a_home_that_cannot_be_written_costs_only_the_memo_and_the_proof(db, load, tmp_path, monkeypatch):
    graph, steps = load(EDGES), []
    (tmp_path / "file").write_text("")
    monkeypatch.setattr(db._connection, "home", tmp_path / "file")
    assert graph.index.build(progress=lambda step, *_: steps.append(step)).state == "unverified"
    assert any("no memo" in step for step in steps)
    assert graph.index.refresh().written == NOTHING


def test_weights_with_digits_take_fewer_bytes_and_a_finer_one_rewrites_only_its_own_runs(db, load):
    tenths = [(a, b, weight / 10) for a, b, weight in EDGES]
    thirds = load([(a, b, weight / 3) for a, b, weight in EDGES], TEXTS).index.build()
    graph = load(tenths, TEXTS)
    assert graph.index.build().bytes < 0.8 * thirds.bytes
    db.cypher(f"{FIRST_EDGE} SET r.weight = r.weight - 1.0 / 3000")
    assert 0 < graph.index.refresh().written["nodes"] < 100
    check_sketches(db, graph)
    assert refresh_without_memo(graph).written == NOTHING


@pytest.mark.parametrize("has_memo", [True, False])
def test_old_values_that_a_program_writes_back_are_found_and_repaired(db, load, has_memo):
    graph = load(EDGES, index=True)
    [saved] = db.cypher("MATCH (n:g {id: '143'}) RETURN properties(n) AS values")
    db.cypher(SHORT_CUT)
    graph.index.refresh()
    db.cypher("MATCH (n:g {id: '143'}) SET n += $values", saved)
    db.cypher("MATCH (n:g {id: '7'}) SET n._steinerdb_g_a_seal = 'junk'")
    refreshed = graph.index.refresh() if has_memo else refresh_without_memo(graph)
    assert (refreshed.state, refreshed.written["nodes"]) == ("current", 2)
    check_sketches(db, graph)


def test_a_refresh_clears_up_after_a_killed_build(db, load):
    graph = load(EDGES, index=True)

    with pytest.raises(KeyboardInterrupt):
        graph.index.build(progress=kill)
    debris = "MATCH (n:g) WHERE n._steinerdb_g_b_runs IS NOT NULL RETURN count(n) > 0 AS some"
    assert db.cypher(debris) == [{"some": True}]
    assert (graph.index.refresh().state, db.cypher(debris)) == ("current", [{"some": False}])
