import logging

import pytest
from memory import changed, load

from steinerdb.ledger import BudgetExhausted, Ledger


def test_the_limits_are_back_after_unlimited_work_that_fails():
    ledger = Ledger()
    ledger.limit(timeout=60, max_arcs=5)
    ledger.ceiling, deadline = 7, ledger.deadline
    with pytest.raises(KeyError), ledger.unlimited():
        ledger.require(10**9)
        raise KeyError
    assert (ledger.deadline, ledger.max_arcs, ledger.ceiling) == (deadline, 5, 7)


def test_a_budget_of_our_own_ends_only_its_work_and_that_of_the_user_ends_the_search():
    ledger = Ledger()
    ledger.limit(None, 100)
    with ledger.at_most(10):
        ledger.require(11)
        pytest.fail("It read past its budget.")
    assert ledger.arcs_left == 100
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
