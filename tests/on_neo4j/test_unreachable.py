"""A server that cannot be used is reported with the real cause, in one line."""

import os
import socket
import ssl
import subprocess
import sys

import neo4j
import pytest
from proxy import Proxy
from refusals import error_of

from steinerdb import SteinerDB

BOLT = b"\x60\x60\xb0\x17"  # how a handshake begins


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr("steinerdb.store.neo4j.connection.RETRY_PAUSES", (0, 0))


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    """With a certificate that is signed by itself."""
    folder = tmp_path_factory.mktemp("tls")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out certificate"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "certificate", folder / "key")
    return context


def complaint(proxy, scheme, code="server_unreachable"):
    with SteinerDB.open(f"{scheme}://{proxy.address}", auth=proxy.auth) as db:
        error = error_of(lambda: (db.graphs(), db.cypher("RETURN 1")))
    assert error.code == code
    assert isinstance(error.__cause__, neo4j.exceptions.DriverError | neo4j.exceptions.Neo4jError)
    return str(error)


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_tls_on_one_side_alone_and_a_certificate_that_is_not_trusted(server, tls, scheme):
    with Proxy(server) as plain, Proxy(server, tls) as secure:
        assert "If the server has no TLS" in complaint(plain, f"{scheme}+s")
        assert "If the server requires TLS" in complaint(secure, scheme)
        assert "certificate of" in (untrusted := complaint(secure, f"{scheme}+s"))
        assert "signed" in untrusted
        with SteinerDB.open(f"{scheme}+ssc://{secure.address}", auth=secure.auth) as db:  # the remedy that it names
            assert db.cypher("RETURN 1 AS one") == [{"one": 1}]


def test_a_routing_table_that_leads_nowhere(server):
    with Proxy(server) as proxy, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nowhere = f"127.0.0.1:{closed.getsockname()[1]}"
        proxy.on_reply = lambda data: data.replace(proxy.address.encode(), nowhere.encode())
        assert "no server for reads that can be reached" in complaint(proxy, "neo4j")
        proxy.on_reply = lambda data: data.replace(b"WRITE", b"ROUTE")
        assert "no server for writes" in complaint(proxy, "neo4j")
        proxy.on_reply = lambda data: data.replace(b"ROUTE", b"WRITE")
        assert "no server for routing" in complaint(proxy, "neo4j")
        proxy.address = nowhere
        assert "Start it" in complaint(proxy, "neo4j")


def failure(code):
    """Bolt's FAILURE, in the fields of any version."""
    fields = [b"code", code, b"neo4j_code", code, b"message", b"No."]
    message = b"\xb1\x7f\xa3" + b"".join(b"\xd0" + bytes([len(field)]) + field for field in fields)
    return len(message).to_bytes(2) + message + b"\x00\x00"


@pytest.mark.parametrize(
    ("scheme", "sent", "code", "words"),
    [
        ("bolt", b"ClientError.Cluster.NotALeader", "server_unreachable", "not its cluster's leader"),
        ("neo4j", b"TransientError.General.DatabaseUnavailable", "server_unreachable", "gave no routing table"),
        ("bolt", b"ClientError.Security.Forbidden", "server_error", "Security.Forbidden"),
    ],
)
def test_a_member_that_refuses(server, scheme, sent, code, words):
    ignored = b"\x00\x02\xb0\x7e\x00\x00"
    with Proxy(server) as proxy:

        def refuse(data):
            if b"servers" in data:
                return failure(b"Neo." + sent)
            return failure(b"Neo." + sent) + ignored if b"t_first" in data else b"" if b"t_last" in data else data

        proxy.on_reply = refuse
        assert words in complaint(proxy, scheme, code)


def test_the_http_port(server):
    with Proxy(server) as proxy:
        proxy.on_reply = lambda data: b"HTTP/1.1 400 Bad Request\r\n\r\n"
        assert "speaks HTTP" in complaint(proxy, "bolt")


@pytest.mark.parametrize("version", [(4, 4), (5, 1)])
@pytest.mark.local
def test_a_server_before_5_7(server, version):
    """The server is made to speak the Bolt of Neo4j 4.4, or of 5.5 and 5.6."""
    with Proxy(server) as proxy:
        offer = BOLT + bytes([0, 0, *reversed(version)]) + bytes(12)
        proxy.on_request = lambda data: offer if data.startswith(BOLT) else data
        assert "needs Neo4j 5.7 or later" in complaint(proxy, "bolt", "server_error")


def test_no_line_of_the_drivers_log_reaches_the_terminal(server):
    with Proxy(server) as proxy:
        command = [sys.executable, "-m", "steinerdb", "graph", "list", "--uri", f"neo4j+s://{proxy.address}"]
        run = subprocess.run(command, env=os.environ | {"NEO4J_PASSWORD": "unused"}, capture_output=True, text=True)
    assert [line.partition(" with ")[0] for line in run.stderr.splitlines()] == ["error: The TLS handshake"]
