import pytest

from steinerdb.server.local import LocalServer


@pytest.fixture(autouse=True)
def _no_server(monkeypatch):
    monkeypatch.setattr(LocalServer, "start", lambda *_: pytest.fail("A test that needs a server goes in on_neo4j/."))
