"""Text that no database can hold, through each door."""

import json

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from json_lines import HARD_LINES, requests
from refusals import error_of

EDGES, TEXTS = [("a", "b"), ("b", "c")], {"c": "word"}


def test_a_batch_outlives_hard_lines(shared, cli):
    shared(EDGES, TEXTS)
    lines, codes = zip(*HARD_LINES.values(), strict=True)
    good = json.dumps({"op": "distance", "source": "a", "target": "c"})
    ran = cli("batch", "--graph", "g", stdin="\n".join([*lines, good]))
    *errors, last = map(json.loads, ran.out.splitlines())
    assert (ran.status, tuple(error["code"] for error in errors), last["distance"]) == (0, codes, 2)


@settings(max_examples=4 * settings().max_examples)
@given(requests())
def test_no_line_meets_a_fault_of_ours(shared, module_db, line):
    shared(EDGES, TEXTS)
    [answer] = module_db.batch([line], graph="g")
    assert answer.get("code") not in ("internal_error", "server_error"), answer["error"]


@pytest.mark.parametrize(
    ("source", "told"),
    [
        (pd.DataFrame({"source": ["a", "\ud800"], "target": ["b", "c"]}, dtype=object), "row 2"),
        (pd.DataFrame({"source": ["a"], "target": ["b"], "note": ["x\udfff"]}, dtype=object), "'note'"),
        (pd.DataFrame([["a", "b", 1]], columns=pd.Index(["source", "target", "\ud800"], dtype=object)), "Unicode"),
        (nx.Graph([("a", "\ud800")]), "Unicode"),
    ],
    ids=["key", "property", "header", "networkx"],
)
def test_a_load_refuses_a_lone_surrogate_before_it_writes(db, source, told):
    assert told in str(error_of(db.load, source, graph="g"))
    assert db.cypher("MATCH (n) RETURN count(n) AS nodes") == [{"nodes": 0}]


def test_a_statement_with_a_lone_surrogate_is_refused(module_db):
    assert error_of(module_db.cypher, "RETURN '\ud800'").code == "invalid_request"
    assert error_of(module_db.cypher, "RETURN $text", {"text": "\ud800"}).code == "invalid_request"
    assert module_db.cypher("RETURN 1 AS one") == [{"one": 1}]
