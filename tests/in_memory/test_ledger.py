import logging

import pytest
from memory import changed, load

from steinerdb.ledger import BudgetExhausted, Ledger


def test_the_closing_read_has_what_was_kept_for_it_and_the_limits_are_back_after_it():
    ledger = Ledger()
    ledger.limit(timeout=60, max_arcs=100)
    ledger.arcs_used, deadline = 70, ledger.deadline
    assert ledger.arcs_left == 20
    edges = [(0, node) for node in range(1, 32)]
    assert ledger.reserve_for([edges[:20], edges[10:20], edges]) == 2
    with pytest.raises(BudgetExhausted), ledger.closing():
        assert deadline < ledger.deadline < deadline + 15.5
        ledger.require(30)
        ledger.require(31)
    assert (ledger.deadline, ledger.arcs_left) == (deadline, 8)


def test_a_budget_of_our_own_ends_only_its_work_and_that_of_the_user_ends_the_search():
    ledger = Ledger()
    ledger.limit(None, 100)
    with ledger.at_most(10):
        ledger.require(11)
        pytest.fail("It read past its budget.")
    assert ledger.arcs_left == 90
    with pytest.raises(BudgetExhausted), ledger.at_most(1_000):
        ledger.require(101)


@pytest.mark.parametrize(("before", "after"), [("none", "none"), ("current", "stale"), ("unverified", "stale")])
def test_the_verdict_turns_only_to_stale_and_warns_once(before, after):
    ledger = Ledger()
    ledger.open_index(before, "Refresh it.")
    ledger.find_index_stale("one sign")
    ledger.find_index_stale("another")
    accounts = ledger.accounts()
    assert (accounts["index"], accounts["warnings"]) == (after, ("Refresh it.",) if after == "stale" else ())


def test_a_verdict_is_logged_with_its_evidence_and_does_not_outlive_its_request(caplog, capsys):
    indexed = load([("a", "b"), ("b", "c"), ("x", "y")], index=True)
    graph = changed(indexed, [("a", "c"), ("b", "c"), ("x", "y")])
    with caplog.at_level(logging.INFO, "steinerdb"):
        assert graph.connect(["a", "c"], method="sketch").index == "stale"
    assert caplog.messages == ["The index is stale: a hop of a stored path is gone."]
    assert graph.connect(["x", "y"], method="sketch").index == "unverified"
    assert capsys.readouterr() == ("", "")
