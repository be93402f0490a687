"""A server that is paused, restored from backup, or without a leader."""

import base64
import os
import re
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import neo4j
import pytest
from oracle import grid, named
from proxy import Proxy
from refusals import error_of

from steinerdb import SteinerDB
from steinerdb.ledger import BudgetExhausted, Ledger

EDGES = named(grid(4, 4))
SLACK = 2  # seconds, for a busy machine. The waits that these tests rule out take 30 and more.
COMMIT = b"\x00\x02\xb0\x12\x00\x00"
BOOKMARK = re.compile(rb"FB:[\w+/=]+")


@pytest.fixture
def proxy(server):
    with Proxy(server) as relay:
        yield relay


@contextmanager
def client(proxy, kind="bolt"):
    """By a URI of that scheme, or with a driver of the user's."""
    if kind == "driver":
        with neo4j.GraphDatabase.driver(proxy.uri, auth=proxy.auth, max_connection_pool_size=4) as driver:
            yield SteinerDB.open(driver)
    else:
        with SteinerDB.open(f"{kind}://{proxy.address}", auth=proxy.auth) as db:
            yield db


def read(db, timeout):
    (ledger := Ledger()).limit(timeout, None)
    return db._connection.read("RETURN 1 AS one", ledger)["one"]


def gives_up(db, timeout):
    began = time.monotonic()
    with pytest.raises(BudgetExhausted):
        read(db, timeout)
    assert time.monotonic() - began < timeout + SLACK


def threads():
    return sum(thread.name != "proxy" for thread in threading.enumerate())


@pytest.mark.parametrize("kind", ["bolt", "neo4j", "driver"])
@pytest.mark.parametrize("connected", [False, True])
def test_a_paused_server_keeps_no_read_past_its_timeout(proxy, kind, connected):
    with client(proxy, kind) as db:
        assert not connected or read(db, None)
        before = threads()
        proxy.flowing.clear()
        for timeout in [0.1] + [0.003] * 60:
            gives_up(db, timeout)
        assert threads() < before + 40
        proxy.flowing.set()
        assert read(db, 20) == read(db, None) == 1


def test_a_closing_read_that_gets_no_reply_exhausts_the_budget(proxy, shared):
    def pause_at_the_closing_read(data):
        if b"AS relationships" in data:
            proxy.flowing.clear()
        return data

    shared(EDGES)
    with client(proxy) as db:
        graph = db.graph("g")
        assert graph.connect(["0", "15"], timeout=60).status == "optimal"
        proxy.on_request = pause_at_the_closing_read
        answer = graph.connect(["0", "15"], timeout=1)
    assert (answer.status, answer.trees, proxy.flowing.is_set()) == ("budget_exhausted", (), False)
    assert "before it had been read live" in answer.warnings[-1]
    assert answer.stats.ms / 1e3 < 1.75 + SLACK


@pytest.mark.parametrize("flags", [[], ["--json"]], ids=["text", "json"])
def test_a_command_waits_for_the_catalog_only_within_its_timeout(proxy, cli, monkeypatch, flags):
    monkeypatch.setenv("NEO4J_PASSWORD", proxy.auth[1])
    proxy.flowing.clear()
    ran = cli("distance", "0", "15", "--graph", "g", "--uri", proxy.uri, "--timeout", 0.1, *flags)
    assert (ran.status, "budget" in ran.out + ran.err) == (3, True)


def test_a_condition_that_the_server_never_answers_ends_its_line(proxy, shared, monkeypatch):
    monkeypatch.setattr("steinerdb.store.neo4j.checks.CHECK_SECONDS", 0.2)
    shared(EDGES)
    proxy.on_request = lambda data: b"" if b"NOT NOT" in data else data
    request = {"op": "distance", "source": "0", "target": "15"}
    with client(proxy) as db:
        first, second = db.batch([request | {"node_where": "NOT NOT true"}, request], graph="g")
    assert (first["code"], second["status"]) == ("invalid_cypher", "optimal")


def test_the_pauses_between_retries_end_with_the_timeout(proxy, monkeypatch):
    monkeypatch.setattr("steinerdb.store.neo4j.connection.RETRY_PAUSES", (2 * SLACK,))
    with client(proxy) as db:
        proxy.go_away(100)
        gives_up(db, 0.2)


PAUSING_PROGRAM = """
import os, signal, sys
from steinerdb import SteinerDB
from steinerdb.ledger import BudgetExhausted, Ledger

with SteinerDB.local() as db:
    db.graphs()
    os.kill(int(sys.argv[1]), signal.SIGSTOP)
    for db, size in [(db, 30_000_000), (SteinerDB.local(), 1)]:  # the first jams its connection
        (ledger := Ledger()).limit(0.3, None)
        try:
            db._connection.read("RETURN size($text)", ledger, text="x" * size)
        except BudgetExhausted:
            print("gave up")
"""


@pytest.mark.local
def test_a_program_opens_closes_and_exits_while_the_server_is_stopped(server):
    try:
        command = [sys.executable, "-c", PAUSING_PROGRAM, str(server.pid)]
        run = subprocess.run(command, capture_output=True, text=True, timeout=25)
    finally:
        os.kill(server.pid, signal.SIGCONT)
    assert (run.returncode, run.stdout, run.stderr) == (0, "gave up\n" * 2, "")


def test_ctrl_c_ends_a_timed_read_on_the_server(db):
    def running():
        return db.cypher("SHOW TRANSACTIONS WHERE currentQuery STARTS WITH 'UNWIND range(1, 2000000000)'")

    def interrupt():
        while not running():
            time.sleep(0.05)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    (ledger := Ledger()).limit(60, None)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        db._connection.read("UNWIND range(1, 2000000000) AS i UNWIND range(1, 1000) AS j RETURN count(*)", ledger)
    signal.signal(signal.SIGINT, handler)
    assert any(time.sleep(0.1) or not running() for _ in range(100))


def commit(db, transactions):
    db.cypher("UNWIND range(1, $n) AS i CALL { CREATE (:filler) } IN TRANSACTIONS OF 1 ROW", {"n": transactions})


def ahead(bookmark):
    """What it would be after ten more transactions. Their number follows the database's id."""
    raw = bytearray(base64.b64decode(bookmark[0][3:]))
    assert raw[19] == 0xC9  # a number of two bytes, as it is from 128 on
    raw[20:22] = (int.from_bytes(raw[20:22]) + 10).to_bytes(2)
    return b"FB:" + base64.b64encode(raw)


@pytest.mark.local
@pytest.mark.parametrize(("kind", "first"), [("bolt", "read"), ("neo4j", "timed"), ("driver", "write")])
def test_a_bookmark_from_before_a_restore_is_forgotten(db, proxy, kind, first):
    commit(db, 128)
    with client(proxy, kind) as restored:
        proxy.on_reply = lambda data: BOOKMARK.sub(ahead, data)
        restored.cypher("RETURN 1")
        sent = []
        proxy.on_reply, proxy.on_request = lambda data: data, lambda data: sent.extend(BOOKMARK.findall(data)) or data
        time.sleep(1.1)  # the restore
        began = time.monotonic()
        if first == "read":
            assert restored.graphs() == []
        elif first == "timed":  # each is too short to find the bookmark stale
            assert any(answers_within(restored, 0.1) for _ in range(100))
            assert sent.count(sent[0]) < 6  # each keeps a thread of the server busy
        restored.cypher("CREATE (:once)")
        restored._connection.driver.execute_query("RETURN 1")
        assert time.monotonic() - began < 15
        commit(db, 10)  # which lets go whatever still waits
        assert db.cypher("MATCH (n:once) RETURN count(*) AS n") == [{"n": 1}]


def answers_within(db, timeout):
    try:
        return read(db, timeout)
    except BudgetExhausted:
        return False


def test_a_bookmark_that_the_server_refuses_is_forgotten(db, proxy):
    with client(proxy, "driver") as opened:
        real = neo4j.Session.run

        def run(session, *arguments):
            if "refused" in session._get_bookmarks():
                raise neo4j.exceptions.Neo4jError._hydrate_neo4j(code="Neo.TransientError.Transaction.BookmarkTimeout")
            return real(session, *arguments)

        manager = opened._connection.driver.execute_query_bookmark_manager
        manager.update_bookmarks([], ["refused"])
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(neo4j.Session, "run", run)
            assert opened.graphs() == []
        assert "refused" not in manager.get_bookmarks()


def test_a_driver_that_is_passed_in_shares_its_bookmarks_and_a_slow_read_keeps_them(db, proxy):
    with client(proxy, "driver") as opened:
        driver, sent = opened._connection.driver, []
        held = driver.execute_query_bookmark_manager.get_bookmarks
        driver.execute_query("CREATE (:mine)")
        [users] = held()
        db.cypher("CREATE (:others)")

        def delay(data):
            if b"slow" in data:
                sent.append(data)
                time.sleep(1)
            return data

        proxy.on_request = delay
        opened._connection.read("RETURN 1 AS slow")
        assert [users.encode() in data for data in sent] == [True]
        before = held()
        opened.cypher("CREATE (:ours)")
        assert held() != before


def edges_of(db):
    rows = db.cypher("MATCH (a)-[r]->(b) RETURN a.id AS a, b.id AS b, r.weight AS weight")
    assert db.cypher("MATCH (n) WHERE NOT n:_steinerdb_graph RETURN count(n) AS n") == [{"n": 16}]
    return sorted(tuple(row.values()) for row in rows)


@pytest.fixture
def edges(write_csv):
    return write_csv("edges.csv", ["source", "target", "weight"], EDGES)


def test_a_load_rides_out_a_cluster_without_a_leader(db, proxy, edges):
    """The routing table is made to name no writer, and the old leader's connections are cut."""
    steps = []

    def lose_the_leader(step, done, total):
        steps.append(step)
        if step == "Writing nodes":
            until = time.monotonic() + 1.5
            proxy.on_reply = lambda data: data.replace(b"WRITE", b"ROUTE") if time.monotonic() < until else data
            proxy.go_away(0.1)

    with client(proxy, "neo4j") as opened:
        opened.load(edges, graph="g", progress=lose_the_leader)
    assert steps.count("Waiting for the server") == 1
    assert edges_of(db) == sorted(EDGES)


@pytest.mark.parametrize("lost", ["statement", "commit", "reply"])
def test_each_write_of_a_load_happens_once_wherever_its_connection_is_lost(db, proxy, edges, lost):
    db.load(edges, graph="g")
    doomed, cuts = [b"CREATE (n", b"CREATE (a)", b"REMOVE old"], []
    relay = threading.local()  # each connection has a thread

    def on_request(data):
        if doomed and doomed[0] in data:
            relay.write = doomed.pop(0)
            return cuts.append(data) if lost == "statement" else data
        if data == COMMIT and hasattr(relay, "write"):
            relay.has_committed = True
            return cuts.append(data) if lost == "commit" else data
        return data

    def on_reply(data):
        return cuts.append(data) if hasattr(relay, "has_committed") else data

    proxy.on_request, proxy.on_reply = on_request, on_reply
    with client(proxy) as opened:
        opened.load(edges, graph="g", replace=True)
    assert len(cuts) == 3
    assert edges_of(db) == sorted(EDGES)


def test_a_build_keeps_its_lease_through_an_outage_that_is_longer_than_the_lapse(db, load, proxy, monkeypatch):
    monkeypatch.setattr("steinerdb.store.neo4j.lease.RENEWAL_SECONDS", 0.1)
    graph, away, refused = load(EDGES), threading.Event(), threading.Event()

    def outage(step, done, total):
        if not away.is_set():
            proxy.go_away(1.5)
            away.set()
        if step == "Clearing up":
            refused.wait(20)

    with client(proxy) as opened, ThreadPoolExecutor() as pool:
        build = pool.submit(opened.graph("g").index.build, progress=outage)
        away.wait()
        db.cypher("MATCH (lease:_steinerdb_lease) SET lease.renewed = timestamp() - 30000")
        try:
            assert "Another `index build`" in str(error_of(graph.index.drop))
        finally:
            refused.set()
        assert build.result().state == "current"


def test_a_job_gives_up_on_a_server_that_stays_away_and_at_once_on_one_that_never_was_there(db, proxy, edges):
    def outage(step, done, total):
        if step == "Writing nodes":
            proxy.go_away(100)

    with client(proxy) as opened:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("steinerdb.store.neo4j.connection.OUTAGE_SECONDS", 1)
            assert error_of(opened.load, edges, graph="g", progress=outage).code == "server_unreachable"
        steps = []
        error = error_of(opened.load, edges, graph="g", progress=lambda step, *_: steps.append(step))
    assert error.code == "server_unreachable"
    assert "Waiting for the server" not in steps


@pytest.mark.parametrize("kind", ["bolt", "neo4j"])
def test_a_write_of_the_user_that_was_never_sent_is_repeated(db, proxy, kind):
    with client(proxy, kind) as opened:
        proxy.go_away(0.1)
        opened.cypher("CREATE (:once)")
    assert db.cypher("MATCH (n:once) RETURN count(*) AS n") == [{"n": 1}]
