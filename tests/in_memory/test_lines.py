"""No line ends a batch, and none that a user can write meets a fault of ours."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from json_lines import HARD_LINES, requests
from memory import load

from steinerdb.formats.plain import plain
from steinerdb.query.batch import answer_json
from steinerdb.store.memory.store import MemoryReader

STATUSES = {"optimal", "feasible", "disconnected", "budget_exhausted", "error"}
GOOD = {"op": "distance", "source": "a", "target": "c", "id": 7}


@pytest.fixture(scope="module")
def answer():
    store = load([("a", "b"), ("b", "c"), ("x", "y")], {"c": "word"}, index=True)._store
    return lambda line: json.loads(json.dumps(plain(answer_json(line, lambda _: store))))


@settings(max_examples=10 * settings().max_examples)
@given(requests() | st.binary(max_size=30))
def test_any_line_gets_an_answer_or_an_error_that_names_its_cause(answer, line):
    found = answer(line)
    assert found["status"] in STATUSES
    assert found.get("code") != "internal_error", found["error"]


@pytest.mark.parametrize("name", [name for name in HARD_LINES if "graph" not in name])
def test_a_hard_line_is_refused_by_name(answer, name):
    line, code = HARD_LINES[name]
    assert answer(line)["code"] == code


def test_an_id_comes_back_as_deep_as_the_limit_and_beside_a_field_that_is_too_deep(answer):
    deep = json.loads("[" * 400 + "]" * 400)
    assert answer(json.dumps(GOOD | {"id": deep}))["id"] == deep
    refused = answer(json.dumps(GOOD | {"source": [deep]}))
    assert (refused["id"], refused["error"]) == (7, "'source' is nested too deeply. The limit is 400 levels.")


def test_a_fault_of_ours_is_the_error_of_its_line(answer, monkeypatch):
    monkeypatch.setattr(MemoryReader, "details", lambda *_: 1 / 0)
    found = answer(json.dumps(GOOD))
    assert (found["code"], found["id"], "ZeroDivisionError" in found["error"]) == ("internal_error", 7, True)
