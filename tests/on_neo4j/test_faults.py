"""Processes that are killed, connections that drop, and writers that get in each other's way."""

import gc
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import psutil
import pytest
from oracle import check_answer, check_distance, check_nearest, grid, model, named, three_terminal_optimum
from proxy import Proxy

from steinerdb import SteinerDB, SteinerDBError
from steinerdb.server.local import LocalServer
from steinerdb.store.neo4j.connection import Connection

EDGES = named(grid(7, 7))
TEXTS = {str(node): "inn" for node in range(9, 49)}


def in_child(job, before_write):
    """Run job(db) in another process, which calls `before_write` with the number of each write."""

    def run():
        writes, write = count(), Connection._write
        Connection._write = lambda *arguments: before_write(next(writes)) or write(*arguments)
        with SteinerDB.local() as db:
            job(db)

    child = multiprocessing.get_context("fork").Process(target=run)
    child.start()
    return child


def kills(db, job):
    """Kill `job` before each of its writes in turn. The dead one's lease is aged, to spare the wait."""
    for last in count(2):
        child = in_child(job, lambda number, last=last: number == last and os.kill(os.getpid(), signal.SIGKILL))
        child.join()
        assert child.exitcode in (0, -signal.SIGKILL)
        if not child.exitcode:
            assert last > 8
            return
        db.cypher("MATCH (lease:_steinerdb_lease) SET lease.renewed = 0")
        yield


def shape(db):
    """Which labels and properties there are how often, whatever the slot."""
    rows = db.cypher("MATCH (n) RETURN labels(n) AS labels, keys(n) AS keys")
    return sorted((sorted(row["labels"]), sorted(key.replace("_b_", "_a_") for key in row["keys"])) for row in rows)


def estimates(graph, factor):
    """The index's state, and its distances. A stale one has none, and its answers must fit weights times `factor`."""
    answers = [graph.distance("0", str(end), method="gls") for end in (20, 33, 48)]
    matches = graph.nearest("0", "inn", k=40, method="pivot")
    [state] = {answer.index for answer in [*answers, matches]}
    if state != "stale":
        return state, [answer.distance for answer in answers] + [match.distance for match in matches.matches]
    truth = model([(a, b, factor * weight) for a, b, weight in EDGES])
    for answer, end in zip(answers, (20, 33, 48), strict=True):
        check_distance(truth, ["0", str(end)], answer)
    check_nearest(truth, dict.fromkeys(truth, "") | TEXTS, "0", "inn", 40, matches)
    return state, None


@pytest.mark.parametrize("job", ["build", "refresh"])
def test_a_killed_indexer_leaves_one_whole_index_or_a_stale_one_and_a_rerun_clears_up(db, load, job):
    """Only a refresh, which writes in place, may leave it stale."""
    graph = load(EDGES, TEXTS, index=True)
    clean, (_, served), outcomes, factor = shape(db), estimates(graph, 1), set(), 2

    def double():
        db.cypher("MATCH ()-[r]->() SET r.weight = 2 * r.weight")

    double()
    for _ in kills(db, lambda db: getattr(db.graph("g").index, job)()):
        doubled = [2 * distance for distance in served]
        outcomes.add([("unverified", served), ("unverified", doubled), ("stale", None)].index(estimates(graph, factor)))
        getattr(graph.index, job)()
        assert (shape(db), estimates(graph, factor)) == (clean, ("current", doubled))
        served, factor = doubled, 2 * factor
        double()
    assert outcomes == {"build": {0, 1}, "refresh": {0, 1, 2}}[job]


def test_a_killed_replace_leaves_one_whole_graph_and_a_rerun_clears_up(db, load, write_csv):
    load(EDGES, TEXTS)
    edges = write_csv("new.csv", ["source", "target", "weight"], [("0", "m", 100), ("m", "48", 100)])

    def replace(db):
        db.load(edges, graph="g", replace=True)

    replace(db)
    clean, outcomes = shape(db), set()
    graph = load(EDGES, TEXTS, index=True)
    old = graph.distance("0", "48").distance
    for _ in kills(db, replace):
        outcomes.add((graph.distance("0", "48").distance, graph.show().nodes, graph.show().index))
        replace(db)
        assert shape(db) == clean
        load(EDGES, TEXTS, index=True)
    assert outcomes == {(old, 49, "unverified"), (200, 3, "none")}


def test_a_second_writer_is_refused_while_the_first_lives_and_takes_over_when_it_is_dead(db, load, monkeypatch):
    monkeypatch.setattr("steinerdb.store.neo4j.lease.RENEWAL_SECONDS", 0.05)
    graph = load(EDGES, TEXTS)
    clean = shape(db)

    def hang(step, done, total):
        time.sleep(100)

    first = in_child(lambda db: db.graph("g").index.build(progress=hang), lambda number: None)
    while not db.cypher("MATCH (lease:_steinerdb_lease) WHERE lease.renewals > 0 RETURN 1"):
        time.sleep(0.1)
    try:
        for second in (graph.index.build, graph.index.drop, graph.drop, lambda: load(EDGES)):
            with pytest.raises(SteinerDBError, match="Another `index build`"):
                second()
        assert load(EDGES, name="other", index=True).drop(delete_data=True) is None
    finally:
        first.kill()
    monkeypatch.setattr("steinerdb.store.neo4j.lease.LAPSE_SECONDS", 0.5)
    assert graph.index.build().state == "current"
    graph.index.drop()
    assert shape(db) == clean


def test_a_writer_that_has_lost_its_lease_writes_no_more(db, load, monkeypatch):
    graph = load(EDGES)
    clean = shape(db)

    def stall(step, done, total):
        db.cypher("MATCH (lease:_steinerdb_lease) DELETE lease")
        monkeypatch.setattr("steinerdb.store.neo4j.lease.LAPSE_SECONDS", 0)

    with pytest.raises(SteinerDBError, match="took the graph over"):
        graph.index.build(progress=stall)
    assert shape(db) == clean


def test_a_dropped_connection_is_tried_again_a_few_times(server, load):
    load(EDGES)

    def cut(data):
        if b"MATCH" in data and proxy.cuts:
            proxy.cuts -= 1
            return None
        return data

    with Proxy(server) as proxy, SteinerDB.open(proxy.uri, auth=proxy.auth) as db:
        graph = db.graph("g")
        proxy.cuts, proxy.on_request = 3, cut
        assert graph.distance("0", "48").status == "optimal"
        graph.index.build(progress=lambda step, *_: setattr(proxy, "cuts", 1))
        proxy.cuts = 100
        with pytest.raises(SteinerDBError) as raised:
            graph.distance("0", "48")
        assert (raised.value.code, proxy.cuts) == ("server_unreachable", 95)
        with pytest.raises(SteinerDBError):
            db.cypher("MATCH (n) DETACH DELETE n")
        assert proxy.cuts == 94  # a user's write is never repeated


@pytest.mark.local
def test_ctrl_c_leaves_no_query_running_and_no_password_in_sight(db, server):
    def running():
        return db.cypher("SHOW TRANSACTIONS WHERE currentQuery STARTS WITH 'UNWIND range(1, 2000000000)'")

    endless = "UNWIND range(1, 2000000000) AS i UNWIND range(1, 1000) AS j RETURN count(*)"
    env = os.environ | {"NEO4J_URI": server.uri, "NEO4J_PASSWORD": server.password}
    with subprocess.Popen(
        [sys.executable, "-m", "steinerdb", "cypher", endless],
        env=env,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as command:
        while not running():
            time.sleep(0.1)
        visible = [*psutil.Process(command.pid).cmdline(), *psutil.Process(server.pid).cmdline()]
        command.send_signal(signal.SIGINT)
        assert "Traceback" not in command.stderr.read()
    assert command.returncode == 130
    assert any(time.sleep(0.1) or not running() for _ in range(100))
    logs = [path.read_text() for path in LocalServer().home.rglob("*.log")]
    assert logs
    assert not [text for text in [*visible, *logs, repr(server), repr(db.graph())] if server.password in text]


def test_readers_stay_true_beside_a_writer_and_rebuilds(db, load):
    """The writer adds and removes detours that are dearer than any path, so the right answers do not change."""
    truth = model(edges := named(grid(20, 20)))
    texts = {key: "inn" for key in truth if int(key) % 7 == 0}
    graph, rounds = load(edges, texts, index=True), int(os.environ.get("STEINERDB_SOAK_ROUNDS", 8))
    done, answered, memory = threading.Event(), count(), []

    def with_its_detours(shown):
        """A detour can be a landmark, and so lie on a tree or path that is true, though dear."""
        return model(
            edges + [(e.source, e.target, 1000) for e in shown if not (e.source in truth and e.target in truth)]
        )

    def read(seed):
        chance = random.Random(seed)
        for _ in range(rounds):
            ends = chance.sample(sorted(truth), 3)
            answer = graph.connect(ends, method=chance.choice(["auto", "sketchls"]))
            live = with_its_detours(answer.trees[0].edges)
            check_answer(live, [[end] for end in ends], answer, three_terminal_optimum(truth, ends))
            answer = graph.distance(*ends[:2], method=chance.choice(["auto", "lls", "ls"]))
            check_distance(with_its_detours(answer.edges), ends[:2], answer)
            answer = graph.nearest(ends[0], "inn", k=20, method=chance.choice(["auto", "pivot"]))
            assert check_nearest(truth, texts, ends[0], "inn", 20, answer) < 2
            if next(answered) % rounds == rounds - 1:
                gc.collect()
                memory.append(psutil.Process().memory_info().rss >> 20)

    def write():
        chance = random.Random(0)
        detour = "CREATE (a)-[:LINK {weight: 1000}]->(:g {id: 'detour', keywords: 'none'})-[:LINK {weight: 1000}]->(b)"
        writes = 0
        while not done.wait(0.02):
            ends = {"ends": chance.sample(sorted(truth), 2)}
            db._connection.write(f"MATCH (a:g {{id: $ends[0]}}), (b:g {{id: $ends[1]}}) {detour}", **ends)
            db._connection.write("MATCH (n:g {id: 'detour'}) WITH n SKIP 5 DETACH DELETE n")
            writes += 1
        return writes

    def rebuild():
        builds = 0
        while not done.is_set():
            [graph.index.refresh, graph.index.build][builds % 2]()
            builds += 1
        return builds

    with ThreadPoolExecutor(10) as pool:
        others = [pool.submit(write), pool.submit(rebuild)]
        try:
            list(pool.map(read, range(8)))
        finally:
            done.set()
    writes, builds = (job.result() for job in others)
    print(f"{8 * 3 * rounds} answers, {writes} writes, {builds} builds; resident MB: {memory}")
    assert min(writes, builds) >= 2
    assert memory[-1] < memory[len(memory) // 2] + 30
