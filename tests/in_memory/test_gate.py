"""What both services do with a request."""

import json

import pytest
from hypothesis import given
from json_lines import HARD_LINES, requests
from memory import load
from refusals import error_of
from serving import untimed

from steinerdb.query.batch import VERBS, answer_json
from steinerdb.requests.schemas import cypher_fields
from steinerdb.service import gate as gates
from steinerdb.service.gate import Gate, Rules
from steinerdb.service.replies import reply

STORE = load([("a", "b", 1), ("b", "c", 2)], {"c": "word"})._store
PAIR = {"source": "a", "target": "c"}


def gate_of(looked_up=None, **rules):
    def new_store(spec):
        if looked_up is not None:
            looked_up.append(spec)
        return STORE

    return Gate(new_store, lambda _: ["g", "other"], Rules(**rules), lambda spec: {"graph": spec})


@given(requests())
def test_any_line_gets_the_answer_of_batch_and_no_fault(line):
    fields = json.loads(line)
    if isinstance(op := fields.pop("op"), str) and "timeout" not in fields:
        answer = gate_of(allow_cypher=True).answer(op, json.dumps(fields))
        assert untimed(answer) == untimed(answer_json(line, lambda _: STORE))
        assert reply(answer).status_code < 500


@pytest.mark.parametrize("name", [name for name in HARD_LINES if "graph" not in name])
def test_a_hard_line_is_the_callers_error(name):
    line, code = HARD_LINES[name]
    response = reply(gate_of(allow_cypher=True).answer("connect", line))
    assert (response.status_code, json.loads(response.body)["code"]) == (400, code)


@pytest.mark.parametrize(("op", "field"), [(op, field) for op in VERBS for field in cypher_fields(VERBS[op][0])])
def test_cypher_is_refused_before_any_store_is_asked(op, field):
    looked_up = []
    answer = gate_of(looked_up).answer(op, {field: "true", "id": 7})
    assert (answer["code"], answer["id"], looked_up) == ("cypher_not_allowed", 7, [])
    assert field in answer["error"]
    assert field not in gate_of().schema(op)["properties"]
    assert field in gate_of(allow_cypher=True).schema(op)["properties"]


def test_null_is_no_cypher_and_another_op_is_no_way_round():
    assert gate_of().answer("distance", PAIR | {"node_where": None, "op": "distance"})["distance"] == 3
    assert gate_of().answer("distance", {"op": "connect", "terminals_from": "RETURN 1"})["code"] == "invalid_request"


def test_a_service_of_one_graph_answers_for_no_other():
    looked_up = []
    gate = gate_of(looked_up, graph="g")
    for own in ["other", "", {}, {"labels": ["g"]}, ["g"], 0]:
        assert gate.answer("distance", PAIR | {"graph": own})["code"] == "graph_not_allowed"
        assert gate.describe(own)["code"] == "graph_not_allowed"
    assert [gate.answer("distance", PAIR | {"graph": own})["distance"] for own in (None, "g")] == [3, 3]
    assert (looked_up, gate.graphs(), gate.describe(None)) == (["g"], ["g"], {"graph": "g"})
    assert gate_of().graphs() == ["g", "other"]


def test_only_the_latest_stores_are_kept_and_no_large_one():
    looked_up, large = [], {"labels": ["x" * 20_000]}
    gate, names = gate_of(looked_up), [f"g{n}" for n in range(gates.MOST_STORES + 1)]
    for spec in [*names, names[-1], names[0], large, large]:
        gate.store(spec)
    assert looked_up == [*names, names[0], large, large]


@pytest.mark.parametrize(("asked", "applied"), [(None, 30), (2, 2), (31, 30), (10**400, 30), ("9", "9"), (True, True)])
def test_the_timeout_is_the_default_and_the_most(monkeypatch, asked, applied):
    monkeypatch.setattr(gates, "answer_json", lambda line, _: line | {"stats": {"ms": 0}})
    assert gate_of(timeout=30).answer("distance", {"timeout": asked})["timeout"] == applied


def test_an_answer_says_if_the_services_timeout_ended_it():
    answer = gate_of(timeout=1e-9).answer("distance", PAIR | {"timeout": 1e6})
    assert answer["status"] == "budget_exhausted"
    assert "--timeout" in answer["warnings"][-1]
    assert "--timeout" not in str(gate_of().answer("distance", PAIR | {"timeout": 0})["warnings"])


@pytest.mark.parametrize("timeout", [0, float("inf"), float("nan")])
def test_a_service_must_have_a_timeout(timeout):
    assert "--timeout" in str(error_of(Rules, timeout=timeout))
