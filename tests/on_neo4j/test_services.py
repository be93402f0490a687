"""The services on a real server, and `steinerdb serve` as a process."""

import asyncio
import re
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from mcp import Client
from proxy import Proxy
from serving import check_against_openapi, client_of, outcome, serving, untimed

from steinerdb import SteinerDB
from steinerdb.service.gate import Gate, Rules
from steinerdb.service.mcp import mcp_server

EDGES = [("ada", "bob", 1), ("bob", "cyd", 2), ("ada", "cyd", 9), ("xia", "zoë", 1)]
PAIR = {"source": "ada", "target": "cyd"}
QUESTIONS = [
    ("connect", {"terminals": ["ada", "cyd"], "top": 2, "properties": "all"}),
    ("connect", {"terminals": ["ada", "zoë"]}),
    ("collect", {"prizes": {"ada": 5, "cyd": 5}}),
    ("distance", PAIR),
    ("distance", PAIR | {"target": "cid"}),
    ("nearest", {"source": "ada", "keywords": "word"}),
    ("find", {"text": "ZOE"}),
    ("context", {"text": "what joins ada and cyd", "max_nodes": 3}),
]


@pytest.fixture(autouse=True)
def _graph(shared):
    shared(EDGES, {"cyd": "word"})


def test_every_door_gives_the_same_answers(module_db):
    lines = [{"op": op, **fields} for op, fields in QUESTIONS]
    list(module_db.batch(lines, graph="g"))  # a connection's first look-ups take a round trip more
    expected = [untimed(answer) for answer in module_db.batch(lines, graph="g")]
    assert {answer["status"] for answer in expected} >= {"optimal", "disconnected", "error"}
    gate = Gate.of(module_db, Rules("g"))

    async def through_mcp():
        async with Client(mcp_server(lambda: gate, gate.rules)) as client:
            return [untimed((await client.call_tool(*question)).structured_content) for question in QUESTIONS]

    assert asyncio.run(through_mcp()) == expected
    with serving(gate) as client:
        responses = [client.post(f"/v1/{op}", json=fields) for op, fields in QUESTIONS]
        assert [untimed(response.json()) for response in responses] == expected
        described = client.get("/v1/describe")
        assert untimed(described.json()) == untimed(module_db.describe("g"))
        for response in [*responses, described]:
            check_against_openapi(client, response)


def test_a_request_chooses_its_graph_and_its_cypher_cannot_write(module_db):
    with serving(Gate.of(module_db, Rules(allow_cypher=True))) as client:

        def ask(**fields):
            return client.post("/v1/distance", json=PAIR | {"graph": "g"} | fields)

        assert client.get("/v1/graphs").json() == {"graphs": ["g"]}
        assert client.get("/v1/describe?graph=g").json()["nodes"] == 5
        assert ask(graph={"labels": ["g"], "key": "id"}).json()["distance"] == 1
        assert ask(node_where="n.id <> $not", parameters={"not": "bob"}).json()["distance"] == 9
        assert outcome(ask(graph="h")) == outcome(client.get("/v1/describe?graph=h")) == (404, "unknown_graph")
        assert outcome(ask(graph=7)) == (400, "invalid_name")
        assert outcome(ask(node_where="n.id <>")) == (400, "invalid_cypher")
        written = client.post("/v1/connect", json={"terminals_from": "CREATE (n:Written) RETURN n"})
        assert outcome(written) == (403, "read_only")
    assert module_db.cypher("MATCH (n:Written) RETURN n") == []


def test_an_outage_is_503_and_the_service_outlives_it(server, monkeypatch):
    monkeypatch.setattr("steinerdb.store.neo4j.connection.RETRY_PAUSES", (0.0,))
    monkeypatch.setattr("steinerdb.service.health.PROBE_SECONDS", 0.1)
    with (
        Proxy(server) as proxy,
        SteinerDB.open(proxy.uri, auth=proxy.auth) as db,
        serving(Gate.of(db, Rules("g"))) as client,
    ):
        proxy.go_away(600)
        for response in [client.post("/v1/distance", json=PAIR), client.get("/v1/graphs"), client.get("/healthz")]:
            assert (*outcome(response), response.headers["retry-after"]) == (503, "server_unreachable", "10")
        proxy.go_away(0)
        assert client.post("/v1/distance", json=PAIR).json()["distance"] == 3
        proxy.flowing.clear()
        assert client.get("/healthz").status_code == 503
        proxy.flowing.set()


def test_it_does_not_start_for_a_graph_that_is_not_there(cli):
    run = cli("serve", "--port", 0, "--graph", "h")
    assert (run.status, run.out, "No graph is named 'h'" in run.err) == (1, "", True)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_lets_a_running_request_finish(server, monkeypatch, stop):
    monkeypatch.setenv("NEO4J_PASSWORD", server.password)
    monkeypatch.setenv("STEINERDB_TOKEN", "s3cret")
    command = [sys.executable, "-m", "steinerdb", "serve", "--port", "0", "--graph", "g"]
    is_running = threading.Event()

    def hold(data):
        proxy.flowing.clear()
        proxy.on_request = lambda later: later
        is_running.set()
        return data

    with Proxy(server) as proxy, ThreadPoolExecutor() as pool:
        process = subprocess.Popen([*command, "--uri", proxy.uri], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        try:
            with client_of(re.search(r"http://[\d.]+:\d+", process.stdout.readline().decode())[0]) as client:
                assert client.get("/v1/graphs").status_code == 401
                proxy.on_request = hold
                asked = pool.submit(client.post, "/v1/distance", json=PAIR, headers={"authorization": "Bearer s3cret"})
                assert is_running.wait(60)
                process.send_signal(stop)
                with suppress(ConnectionError):
                    while True:  # until it takes no new connection
                        socket.create_connection(("127.0.0.1", client.base_url.port)).close()
                proxy.flowing.set()
                assert asked.result().json()["distance"] == 3
            assert (*process.communicate(), process.returncode) == (b"", b"", 0)
        finally:
            process.kill()
