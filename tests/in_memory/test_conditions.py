"""What `where`, `parameters` and `in_order_of` accept, as far as no server is needed to tell."""

import itertools
from datetime import UTC, date, datetime, time

import neo4j.time
import numpy as np
import pandas as pd
import pytest
from refusals import error_of

from steinerdb.ledger import Ledger
from steinerdb.requests.parsing import parsed
from steinerdb.requests.shared import Filters
from steinerdb.requests.verbs import DistanceRequest
from steinerdb.store.neo4j import user_cypher
from steinerdb.store.neo4j.moments import moments_of
from steinerdb.store.neo4j.temporal import from_iso
from steinerdb.store.scope import Scope

CONDITION = {"type": "PAID", "property": "amount", "op": "=", "value": 1}
MAY_DAY = 1_714_521_600  # 2024-05-01 in seconds


def request(**fields):
    return parsed(DistanceRequest, {"source": "a", "target": "b", **fields})


@pytest.mark.parametrize(
    ("op", "value", "checked"),
    [
        ("==", np.int64(3), ("=", 3)),
        ("!=", np.True_, ("<>", True)),
        ("Starts  WITH", "a", ("starts with", "a")),
        ("NOT IN", np.array([1.5, 2]), ("not in", [1.5, 2.0])),
        ("in", (date(2024, 5, 1), np.datetime64("2024-05-02")), ("in", ["2024-05-01", "2024-05-02"])),
        ("<", datetime(2024, 5, 1, 9, tzinfo=UTC), ("<", "2024-05-01T09:00:00+00:00")),
        (">", neo4j.time.DateTime(2024, 5, 1, 0, 0, 0, 7), (">", "2024-05-01T00:00:00.000000007")),
    ],
)
def test_a_condition_gets_one_spelling_and_plain_values(op, value, checked):
    [condition] = request(where=[CONDITION | {"op": op, "value": value}]).where
    assert repr((condition["op"], condition["value"])) == repr(checked)


@pytest.mark.parametrize(
    ("where", "told"),
    [
        (CONDITION, "must be a list"),
        (["r.amount > 1"], "a list of objects"),
        ([CONDITION | {"label": "Bank"}], "either a `type`"),
        ([{"property": "amount", "op": "=", "value": 1}], "either a `type`"),
        ([{"type": "PAID", "property": "amount", "op": "="}], "lacks `where.value`"),
        ([CONDITION | {"propery": "x"}], "no field 'propery'. Did you mean 'property'?"),
        ([CONDITION | {"op": "=~"}], "`where.op` is '=~', but must be one of =, <>"),
        ([CONDITION | {"property": "_steinerdb_x"}], "reserved"),
        ([CONDITION | {"op": "contains"}], "text, since the op is `contains`"),
        ([CONDITION | {"op": "in", "value": "ab"}], "a list, since the op is `in`"),
        ([CONDITION | {"op": "in", "value": itertools.count()}], "at most 10,000 values"),
        *(([CONDITION | {"value": bad}], "one finite number") for bad in (None, [1], np.nan, pd.NaT, np.eye(2))),
        ([CONDITION | {"value": 2**63}], "64 bits"),
        ([CONDITION] * 101, "The limit is 100."),
    ],
)
def test_a_bad_condition_is_refused_with_its_cause(where, told):
    assert told in str(error_of(request, where=where))


def test_parameters_lose_their_arrays_and_keep_their_dates():
    given = {"a": np.eye(2, dtype=np.float32), "b": {"c": (np.int8(1), None, date(2024, 5, 1))}, "d": pd.Series([3])}
    plain = {"a": [[1.0, 0.0], [0.0, 1.0]], "b": {"c": [1, None, date(2024, 5, 1)]}, "d": [3]}
    assert repr(request(parameters=given).parameters) == repr(plain)


def holding_itself():
    values = []
    values.append(values)
    return values


@pytest.mark.parametrize(
    ("value", "told"),
    [
        *((bad, "must be a number, text") for bad in ({1}, {1: 2}, [1j], np.timedelta64(3, "D"), np.datetime64("NaT"))),
        (time(1, tzinfo=UTC), "neo4j.time.Time"),
        ([-(2**63) - 1], "64 bits"),
        ({"\ud800": 1}, "Unicode"),
        (holding_itself(), "nested too deep"),
    ],
)
def test_a_parameter_that_cannot_be_sent_is_named(value, told):
    error = error_of(request, parameters={"least": value})
    assert (error.code, "`parameters.least`" in str(error), told in str(error)) == ("invalid_request", True, True)


def test_parameters_are_bounded_together(monkeypatch):
    monkeypatch.setattr("steinerdb.requests.values.MOST_VALUES", 10)
    assert "too many values" in str(error_of(request, parameters={"a": range(6), "b": range(6)}))


def test_only_real_parameters_are_renamed_and_only_they_are_sent():
    untouched = """ AND n.`$a` = '\\'$b' + "$c" + n.d$e /* $f */ // $g"""
    cypher = "$ids + $`x``y` > $0" + untouched
    assert user_cypher.prefixed(cypher) == "$`given ids` + $`given x``y` > $`given 0`" + untouched
    scope = Scope(Filters(node_where=cypher), parameters={"ids": 1, "x`y": 2, "0": 3, "unused": 4})
    assert user_cypher.parameters(scope) == {"given ids": 1, "given x`y": 2, "given 0": 3}


@pytest.mark.parametrize(
    ("texts", "kind", "key"),
    [
        (["2024-05-01", "20240501", "2024-05", "2024-W18-3", "2024-05-01 00:00"], "date", [MAY_DAY, 0]),
        (["2024-05-01T02:00+02", "2024-05-01T02:00[Europe/Berlin]", "2024-04-30T19:00-0500"], "date", [MAY_DAY, 0]),
        (["2024-05-01T00:00:01.000000007Z", "20240501T000001,000000007"], "date", [MAY_DAY + 1, 7]),
        (["1969-12-31T23:59:59.5"], "date", [-1, 500_000_000]),
        (["10:00", "T10", "12:00:00+02:00"], "time", [36_000, 0]),
        (["P1D", "PT24H"], "duration", [86_400, 0]),
    ],
)
def test_iso_text_is_read_to_the_nanosecond(texts, kind, key):
    assert list(map(from_iso, texts)) == [(kind, *key)] * len(texts)


@pytest.mark.parametrize(
    "text",
    ["", "5", "17010101123", "5/1/2024", "2024-02-30", "2024-05-01T10.5", "2024-05-01T10:00[Mars]", "Paris", "P"],
)
def test_other_text_is_no_date(text):
    assert from_iso(text) is None


def test_moments_are_exact():
    assert moments_of([2**62 + 1, {}, 0.5], "at", Ledger()) == [2**62 + 1, None, 0.5]
    assert moments_of(["9999-01-01T00:00:00.000000001"], "at", Ledger()) == [253_370_764_800 * 10**9 + 1]


@pytest.mark.parametrize(
    ("first", "second", "told"),
    [
        (5, "2024-05-01", "both the value 5 and the text '2024-05-01'"),
        (["date", MAY_DAY, 0], "2024-05-01", "both the date 2024-05-01T00:00:00+00:00 and the text"),
        (["date", 10**15, 0], ["time", 60, 0], "and the time of day 00:01:00"),
        ("2024-05-01", "10:00", "and the text '10:00'"),
        ({}, "May 1", "has the text 'May 1'."),
        ({}, np.nan, "has the value NaN."),
        ({}, True, "has the value True."),
    ],
)
def test_moments_are_of_one_kind_in_all_reads_of_a_request(first, second, told):
    ledger = Ledger()
    moments_of([first], "at", ledger)
    assert told in str(error_of(moments_of, [second], "at", ledger))
