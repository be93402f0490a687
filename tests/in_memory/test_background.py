"""The threads in which timed reads wait."""

import threading
from unittest.mock import MagicMock

import pytest

from steinerdb.store.neo4j import background
from steinerdb.store.neo4j.background import in_background
from steinerdb.store.neo4j.sessions import Sessions


def test_a_thread_serves_call_after_call_and_a_stuck_one_holds_up_no_other(monkeypatch):
    monkeypatch.setattr(background, "_idle", [])
    thread = in_background(threading.current_thread).result()
    assert isinstance(in_background(lambda: 1 / 0).exception(), ZeroDivisionError)
    assert in_background(threading.current_thread).result() is thread
    go_on = threading.Event()
    stuck = in_background(go_on.wait)
    assert in_background(threading.current_thread).result() is not thread
    go_on.set()
    assert stuck.result()


def test_an_idle_thread_ends_and_loses_no_call(monkeypatch):
    monkeypatch.setattr(background, "IDLE_SECONDS", 1e-6)
    threads = [in_background(threading.current_thread).result(60) for _ in range(500)]
    threads[-1].join(60)
    assert not threads[-1].is_alive()


def test_closing_beside_a_statement_that_a_bookmark_held_back_raises_nothing():
    driver, go_on = MagicMock(), threading.Event()
    driver.close.side_effect = BufferError  # as the driver's does, while another thread sends
    sessions = Sessions(driver, None)
    held_back = sessions._bookmarks._started(go_on.wait)
    sessions.close_driver()
    go_on.set()
    held_back.result()
    with pytest.raises(BufferError):
        sessions.close_driver()
