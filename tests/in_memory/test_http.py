"""The HTTP service, over real sockets on loopback."""

import json
import re
import socket
import sys
import threading
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPResponse
from pathlib import Path
from unittest.mock import Mock

import pytest
from fastapi.openapi.models import OpenAPI
from jsonschema import Draft202012Validator
from memory import load
from refusals import error_of
from serving import check_against_openapi, outcome, serving, untimed
from starlette.datastructures import Headers

from steinerdb.errors import SteinerDBError
from steinerdb.query.batch import VERBS, answer_json
from steinerdb.query.lines import LONGEST_LINE
from steinerdb.service import guard
from steinerdb.service.access import Access
from steinerdb.service.gate import Gate, Rules
from steinerdb.service.listening import listen
from steinerdb.service.replies import STATUS_OF

STORE = load([("a", "b", 1), ("b", "c", 2), ("x", "é", 1)], {"c": "word"})._store
PAIR = {"source": "a", "target": "c"}
ANSWERED = (200, None)


def gate_of(store=STORE, names=lambda _: ["g"], **rules):
    return Gate(lambda _: store, names, Rules(**rules))


@pytest.fixture(scope="module")
def client():
    with serving(gate_of(), Access(allowed_hosts=["Graph.example:443"])) as client:
        yield client


def begun(client, *headers):
    """A connection that has sent the head of a request."""
    connection = socket.create_connection(("127.0.0.1", client.base_url.port))
    connection.sendall("\r\n".join(["POST /v1/distance HTTP/1.1", "Host: localhost", *headers, "", ""]).encode())
    return connection


def outcome_on(connection):
    with connection, HTTPResponse(connection) as response:
        response.begin()
        return response.status, json.load(response).get("code")


@pytest.mark.parametrize(
    ("op", "fields", "status"),
    [
        ("connect", {"terminals": ["a", "c"], "other_edges": True, "id": [1]}, 200),
        ("connect", {"terminals": ["a", "é"]}, 200),
        ("collect", {"prizes": {"a": 5, "c": 5}}, 200),
        ("distance", PAIR, 200),
        ("distance", PAIR | {"max_arcs": 0}, 200),
        ("nearest", {"source": "a", "keywords": "word", "paths": True}, 200),
        ("distance", {"source": "a"}, 400),
        ("distance", PAIR | {"target": "nobody", "id": "mine"}, 422),
    ],
)
def test_an_answer_is_that_of_batch_and_fits_its_schema(client, op, fields, status):
    response = client.post(f"/v1/{op}", json=fields)
    assert (response.status_code, response.headers["content-type"]) == (status, "application/json")
    assert untimed(response.json()) == untimed(answer_json({"op": op, **fields}, lambda _: STORE))
    check_against_openapi(client, response)


def test_an_id_beyond_floats_comes_back_as_json(client):
    assert client.post("/v1/distance", content='{"id": [1e999]}').json()["id"] == ["Infinity"]


@pytest.mark.parametrize("stated", [{}, {"content-type": "application/x-www-form-urlencoded"}])
def test_json_needs_no_content_type(client, stated):
    assert client.post("/v1/distance", content=json.dumps(PAIR), headers=stated).json()["distance"] == 3


@pytest.mark.parametrize(
    ("method", "path", "options", "expected"),
    [
        ("POST", "/v1/distance", {}, (400, "invalid_request")),
        ("POST", "/v1/distance", {"content": b"\xff{"}, (400, "invalid_request")),
        ("POST", "/v1/distance", {"json": [PAIR]}, (400, "invalid_request")),
        ("POST", "/v1/distance?graph=g", {"json": PAIR}, (400, "invalid_request")),
        ("GET", "/v1/describe?name=g", {}, (400, "invalid_request")),
        ("POST", "/v1/distance", {"json": PAIR | {"node_where": "true"}}, (403, "cypher_not_allowed")),
        ("POST", "/v1/cypher", {"json": {}}, (404, "unknown_route")),
        ("GET", "/docs", {}, (404, "unknown_route")),
        ("GET", "/v1/distance", {}, (405, "method_not_allowed")),
        ("POST", "/v1/distance", {"files": {"request": b"{}"}}, (415, "body_not_json")),
        ("POST", "/v1/distance", {"headers": {"content-encoding": "gzip"}}, (415, "body_not_json")),
    ],
)
def test_every_refusal_has_the_json_of_an_error(client, method, path, options, expected):
    response = client.request(method, path, **options)
    assert outcome(response) == expected
    assert response.json().keys() == answer_json("", None).keys()
    assert response.headers.get("allow") == ("POST" if response.status_code == 405 else None)


def test_every_code_has_its_status_and_the_docs_give_it():
    root = Path(__file__).parents[2]
    rows = re.findall(r"^\| (\d{3}) \| (.*?) \|", (root / "docs/services.md").read_text("utf-8"), re.MULTILINE)
    documented = {code: int(status) for status, codes in rows for code in re.findall(r"`(\w+)`", codes)}
    assert documented == STATUS_OF | {"internal_error": 500}
    source = "".join(file.read_text("utf-8") for file in (root / "steinerdb").rglob("*.py"))
    of_writing = {"graph_busy", "graph_exists", "index_too_large", "invalid_file", "label_in_use", "not_loaded"}
    of_starting = {"download_failed", "invalid_uri", "java_missing", "maven_missing", "server_failed"}
    raised = set(re.findall(r'SteinerDBError\(\s*"(\w+)"', source))
    assert raised - documented.keys() <= {*of_writing, *of_starting, "write_not_approved"}


def test_faults_have_their_statuses_and_health_tells_no_secret():
    store, names = Mock(), Mock(side_effect=SteinerDBError("login_failed", "bolt://inside refused the login."))
    with serving(gate_of(store, names)) as client:
        for fault, expected in [
            (SteinerDBError("graph_changing", ""), (409, "graph_changing", "1")),
            (KeyError(), (500, "internal_error", None)),
        ]:
            store.open.side_effect = fault
            response = client.post("/v1/distance", json=PAIR)
            assert (*outcome(response), response.headers.get("retry-after")) == expected
        assert outcome(client.get("/v1/graphs")) == (502, "login_failed")
        assert outcome(health := client.get("/healthz")) == (503, "server_unreachable")
        assert "inside" not in health.text
        names.side_effect = KeyError()
        assert outcome(client.get("/v1/graphs")) == (500, "internal_error")


def test_the_openapi_document_is_whole(client):
    document = client.get("/openapi.json").json()
    OpenAPI.model_validate(document)
    assert document["paths"].keys() == {"/healthz", "/v1/graphs", "/v1/describe", *(f"/v1/{op}" for op in VERBS)}
    for kind, name in re.findall(r'"\$ref": "#/components/(\w+)/(\w+)"', text := json.dumps(document)):
        assert name in document["components"][kind]
    assert text.count('"$ref"') == text.count('"$ref": "#/components/')
    for schema in document["components"]["schemas"].values():
        Draft202012Validator.check_schema(schema)
    request = Draft202012Validator(document["components"]["schemas"]["DistanceRequest"])
    assert request.is_valid(PAIR | {"graph": {"labels": ["L"]}, "id": 1})
    assert not request.is_valid(PAIR | {"node_where": "true"})
    for path in ("/healthz", "/v1/graphs"):
        check_against_openapi(client, client.get(path))


def test_a_token_guards_all_under_v1_and_nothing_else():
    with serving(gate_of(), Access("s3cret")) as client:
        for given in [b"", b"Bearer", b"Bearer s3cre", b"Bearer s3crets", b"Basic s3cret", b"s3cret", b"Bearer \xe9"]:
            response = client.post("/v1/distance", json=PAIR, headers={b"authorization": given})
            assert (*outcome(response), response.headers["www-authenticate"]) == (401, "unauthorized", "Bearer")
        for path in ["/v1/graphs", "/v1/describe", "/v1/nothing", "/%761/graphs", "/v1%2Fgraphs"]:
            assert outcome(client.get(path)) == (401, "unauthorized")
        assert client.get("/v1/graphs", headers={"authorization": "bearer s3cret"}).json() == {"graphs": ["g"]}
        assert client.get("/healthz").json() == {"status": "ok"}
        assert client.get("/openapi.json").json()["security"] == [{"token": []}]


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"host": "localhost:PORT", "origin": "http://localhost:PORT"}, None),
        ({"host": "[::1]:9", "origin": "http://[::1]:9"}, None),  # through a tunnel
        ({"host": "GRAPH.example"}, None),
        ({"origin": "https://graph.example"}, None),  # through a proxy that sets the Host
        ({"sec-fetch-site": "same-origin"}, None),
        ({"host": "other.example:PORT"}, "host_not_allowed"),
        ({"host": "localhost.other.example"}, "host_not_allowed"),
        ({"host": "localhost@other.example"}, "host_not_allowed"),
        ({"host": ""}, "host_not_allowed"),
        ({"origin": "http://other.example:PORT"}, "origin_not_allowed"),
        ({"origin": "http://localhost:9"}, "origin_not_allowed"),
        ({"origin": "null"}, "origin_not_allowed"),
        ({"sec-fetch-site": "cross-site"}, "origin_not_allowed"),
    ],
)
def test_only_our_own_names_and_pages_are_served(client, headers, code):
    headers = {name: value.replace("PORT", str(client.base_url.port)) for name, value in headers.items()}
    response = client.post("/v1/distance", json=PAIR, headers=headers)
    assert outcome(response) == (403 if code else 200, code)
    assert "access-control-allow-origin" not in response.headers
    if "sec-fetch-site" not in headers:
        assert client.get("/healthz", headers=headers).status_code == response.status_code


def test_a_service_goes_by_the_address_at_which_it_was_reached():
    headers = Headers({"host": "192.0.2.1:8467"})
    Access().check_site(headers, local_address="192.0.2.1")
    assert error_of(Access().check_site, headers, local_address="127.0.0.1").code == "host_not_allowed"


def test_a_body_may_be_as_long_as_a_line_of_batch_and_no_longer(client):
    longest = json.dumps(PAIR).encode().ljust(LONGEST_LINE)
    assert outcome(client.post("/v1/distance", content=iter([longest[:9], longest[9:]]))) == ANSWERED
    assert outcome(client.post("/v1/distance", content=iter([longest, b" "]))) == (413, "body_too_large")
    assert outcome_on(begun(client, f"Content-Length: {10**15}")) == (413, "body_too_large")
    with pytest.raises(urllib.error.HTTPError, match="413"):  # it sends all before it reads
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{client.base_url}/v1/distance", longest * 2)


def test_a_client_that_stalls_or_leaves_gives_its_place_back(monkeypatch):
    with serving(gate_of(), None, 1) as client:
        with begun(client, "Content-Length: 9", "Expect: 100-continue") as leaving:
            assert b"100 Continue" in leaving.recv(99)
            assert outcome(client.get("/v1/graphs")) == (429, "too_many_requests")
        while client.get("/v1/graphs").status_code == 429:
            pass
        monkeypatch.setattr(guard, "BODY_SECONDS", 0.05)
        assert outcome_on(begun(client, "Content-Length: 9")) == (408, "body_too_slow")
        assert outcome(client.get("/v1/graphs")) == ANSWERED


def test_all_requests_in_flight_run_at_once_and_one_more_is_refused():
    most = 50  # more than the framework has threads
    all_in, go_on = threading.Barrier(most + 1, timeout=60), threading.Event()

    def held_open(*arguments):
        all_in.wait()
        go_on.wait(60)
        return STORE.open(*arguments)

    with (
        serving(gate_of(Mock(open=held_open, buffer=STORE.buffer)), None, most) as client,
        ThreadPoolExecutor(most) as pool,
    ):
        asked = [pool.submit(client.post, "/v1/distance", json=PAIR) for _ in range(most)]
        all_in.wait()
        extra, health = client.post("/v1/distance", json=PAIR), client.get("/healthz")
        go_on.set()
        assert (*outcome(extra), extra.headers["retry-after"]) == (429, "too_many_requests", "1")
        assert outcome(health) == ANSWERED
        assert [one.result().json()["distance"] for one in asked] == [3] * most


def test_a_reply_waits_for_no_acknowledgement():
    with (
        listen("localhost", 0, has_token=False) as listener,
        socket.create_connection(listener.getsockname()),
        listener.accept()[0] as accepted,
    ):
        assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1"])
def test_beyond_loopback_it_listens_only_with_a_token(cli, monkeypatch, host):
    monkeypatch.setattr(socket, "create_server", bind := Mock())  # so nothing listens there
    monkeypatch.setenv("STEINERDB_TOKEN", "")
    run = cli("serve", "--host", host)
    assert (run.status, "Set STEINERDB_TOKEN" in run.err, bind.called) == (1, True, False)
    assert listen(host, 0, has_token=True) is bind.return_value


def test_a_start_that_cannot_work_says_why_in_one_line(cli, client, monkeypatch):
    def error(*words):
        run = cli("serve", "--port", client.base_url.port, *words)
        assert (run.status, run.err.count("\n")) == (1, 1)
        return run.err

    monkeypatch.delenv("STEINERDB_TOKEN", raising=False)
    assert f"Port {client.base_url.port} of 127.0.0.1 is in use" in error()
    assert "one name or address" in error("--allow-host", "https://graph.example")
    monkeypatch.setenv("STEINERDB_TOKEN", "two words")
    assert "cannot be sent in a header" in error()
    monkeypatch.setitem(sys.modules, "fastapi", None)
    assert "the extra `server`" in error()
