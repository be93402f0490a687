"""Giants, and requests that go too far or ask too little."""

import pytest
from memory import load
from oracle import grid, named
from refusals import error_of


@pytest.fixture(params=[False, True], ids=["no index", "index"])
def giants(request, monkeypatch):
    """Two nodes that count as giants, joined by their last neighbour."""
    monkeypatch.setattr("steinerdb.tuning.MOST_ARCS_PER_TRIP", 500)
    monkeypatch.setattr("steinerdb.tuning.FIRST_PAGE", 100)
    edges = [("A", "m"), ("m", "B"), *((hub, f"{hub}{i}") for hub in "AB" for i in range(3000))]
    return load(edges, {"A7": "rare"} | {f"A{i}": "common" for i in range(10, 3000, 5)}, index=request.param)


def test_a_giant_is_not_read_when_there_is_another_way(giants):
    for answer in (
        *(giants.connect(["A1", "A2", "A"], method=method) for method in ("auto", "star", "exact")),
        *(giants.distance("A", "A1", method=method) for method in ("auto", "exact")),
        giants.nearest("A1", "common", k=3),
    ):
        assert answer.status in ("optimal", "feasible")
        assert answer.stats.arcs_read < 1000


def test_auto_gives_up_at_its_ceiling_unless_it_has_a_budget(monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.CEILING", 300)
    graph = load(named(grid(30, 30)))
    assert graph.distance("0", "899").status == graph.connect(["0", "899"]).status == "budget_exhausted"
    assert (
        graph.distance("0", "899", max_arcs=10**6).status
        == graph.distance("0", "899", method="exact").status
        == "optimal"
    )


def test_a_timeout_before_the_search_leaves_every_pair_of_a_table_open():
    table = load([("a", "b")]).distances([("a", "b"), ("b", "a")], timeout=0)
    assert (table.status.tolist(), table.lower_bound.tolist()) == (["budget_exhausted"] * 2, [0, 0])


def test_an_error_lists_five_unknown_names_and_counts_the_rest():
    error = error_of(load([("a", "b")]).connect, list("stuvwxy"))
    assert ("'w' or 2 more." in str(error), len(error.unresolved)) == (True, 7)


def test_a_connect_of_nothing_is_wrong_usage(cli):
    assert cli("connect").status == cli("connect", "--top", 2).status == 2
