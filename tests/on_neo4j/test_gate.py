"""A service's own timeout."""

import threading

from proxy import Proxy

from steinerdb import SteinerDB
from steinerdb.service.gate import Gate, Rules
from steinerdb.store.neo4j import background, sessions

PAIR = {"source": "a", "target": "c", "id": 7}


def test_one_thread_makes_all_reads_and_a_silent_server_still_ends_the_request(server, load, monkeypatch):
    load([("a", "b"), ("b", "c")])
    threads, closing = [], sessions._closing
    monkeypatch.setattr(background, "FAR_SECONDS", 0)
    monkeypatch.setattr("steinerdb.store.neo4j.bookmarks.Bookmarks._in_doubt", lambda *_: False)
    monkeypatch.setattr(sessions, "_closing", lambda *given: threads.append(threading.get_ident()) or closing(*given))
    with Proxy(server) as proxy, SteinerDB.open(proxy.uri, auth=proxy.auth) as db:
        gate = Gate.of(db, Rules(graph="g", timeout=200))
        gate.warm_up()
        threads.clear()
        answering = []
        monkeypatch.setattr(gate, "_check", lambda *_: answering.append(threading.get_ident()))
        assert gate.answer("distance", PAIR)["distance"] == 2
        assert (len(threads) > 2, set(threads)) == (True, set(answering))

        gate.rules = Rules(graph="g", timeout=0.2)
        proxy.flowing.clear()
        answer = gate.answer("distance", PAIR)
        assert (answer["status"], answer["id"], "--timeout" in answer["warnings"][-1]) == ("budget_exhausted", 7, True)
