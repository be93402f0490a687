"""A request's first round trip brings the index values that its search begins with."""

import pytest
from commits import commit_nothing
from interception import intercept
from oracle import grid, named
from twins import content_of, stats_of

from steinerdb import SteinerDB, tuning

GRID = named(grid(8, 8))
QUESTIONS = [
    ("connect", [["0", "27", "63"]], {}),
    ("connect", [["0", "27", "63"]], {"method": "sketch"}),
    ("collect", [{"0": 90, "63": 90}], {}),
    ("distance", ["0", "63"], {}),
    ("distance", ["0", "63"], {"max_degree": 4}),
    ("distance", ["0", "63"], {"method": "gls"}),
    ("distances", [[("0", "63"), ("7", "63")]], {}),
]


@pytest.fixture
def brought(plain, monkeypatch):
    """For each opening, how many nodes came with values."""
    counts = []

    def count(run, text, parameters):
        if "AS counts" in text and "AS found" in text:
            counts.append(len(run(text, parameters).single()["index_values"] or ()))
        return run(text, parameters)

    intercept(monkeypatch, plain._connection.driver, count)
    return counts


@pytest.mark.parametrize("options", [True, {"compress": True}, {"exact": True}], ids=str)
def test_it_saves_a_round_trip_and_changes_nothing_else(shared, plain, monkeypatch, options):
    shared(GRID, index=options, unverified=True)
    graph = plain.graph("g")
    answers = [getattr(graph, verb)(*arguments, **fields) for verb, arguments, fields in QUESTIONS]
    monkeypatch.setattr(tuning, "NAMES_WITH_VALUES", 0)
    for answer, (verb, arguments, fields) in zip(answers, QUESTIONS, strict=True):
        without = getattr(graph, verb)(*arguments, **fields)
        assert content_of(answer) == content_of(without)
        assert stats_of(answer)["index_entries"] == stats_of(without)["index_entries"] > 0
        assert stats_of(answer)["round_trips"] == stats_of(without)["round_trips"] - 1


def test_nothing_comes_that_would_be_of_no_use_or_large(load, plain, brought, monkeypatch):
    load(GRID, then="MATCH (n:g) SET n.kind = 'cell'", index=True)
    graph = plain.graph("g")
    ends = [{"element_id": node.element_id} for node in graph.connect(["0", "63"]).trees[0].nodes[:3]]
    graph.connect(ends)
    assert brought == [2, 3]
    graph.connect(["0", "63"], method="star")
    graph.distance("0", "63", method="exact")
    graph.distance("0", "63", direction="out")
    graph.connect(["g:kind=cell", "g:kind=none"], keywords=[":g"], on_unresolved="skip")
    graph.connect([{"label": "g", "property": "kind", "value": "cell"}], keywords=[":g"], on_unresolved="skip")
    monkeypatch.setattr(tuning, "NAMES_WITH_VALUES", 2)
    graph.connect(["0", "27", "63"])
    assert brought[2:] == [0] * 6


def test_what_came_of_another_build_is_dropped(db, load, plain):
    builder = load(GRID, index=True)
    graph = plain.graph("g")
    for change in (builder.index.refresh, lambda: builder.index.build(seed=7)):
        graph.distance("0", "63", method="gls")
        change()
        commit_nothing(db)
        first, again = (graph.distance("0", "63", method="gls") for _ in range(2))
        assert (content_of(first), first.index) == (content_of(again), "unverified")
        assert first.stats.round_trips == again.stats.round_trips + 1


def test_values_that_a_commit_may_have_overtaken_are_not_kept(db, load, home):
    load(GRID, index=True)
    with SteinerDB.local(home) as client:
        graph = client.graph("g")
        db.cypher("CREATE (:Other)")  # the client cannot tell whether this came before its next read, or during it
        entries = [graph.distance("0", "1", method="gls").stats.index_entries for _ in range(3)]
    assert entries[0] == entries[1] > entries[2] == 0
