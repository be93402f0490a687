"""Directions, prices, orders and prizes, alone and with filters, against brute force."""

import random

import pytest
from brute_force import random_graph
from hypothesis import settings
from memory import load
from random_requests import VERBS

from steinerdb import tuning

SEEDS = range(2 * settings().max_examples)
# So that a tiny graph is read a few arcs at a time, and outlasts the budgets.
SMALL_STEPS = {
    "TINY_GRAPH": 0,
    "HUB_DEGREE": 2,
    "DIRECTED_FIRST_ARCS": 1,
    "MEETING_FIRST_ARCS": 1,
    "EXACT_FIRST_ARCS": 1,
    "NEAREST_FIRST_ARCS": 1,
    "ISLAND_CHECK": 3,
    "MOST_PAIRED_NODES": 2,
    "DIRECTED_DISTANCE_ARCS": 3,
    "DIRECTED_TREE_ARCS": 3,
    "ARCS_BY_PRIZES": {0: 3},
    "NEAREST_ARCS_WITHOUT_INDEX": 3,
}


def ask_on_each_graph(ask, effort_of, is_exact):
    for seed in SEEDS:
        rows, texts = random_graph(seed)
        chance = random.Random(f"{ask.__name__} {seed} {is_exact}")
        graph = load(rows, texts, index=seed % 4 == 0, frozen=True)
        print("seed", seed)
        ask(chance, graph, rows, texts, effort_of(chance), is_exact)


@pytest.fixture
def small_steps(monkeypatch):
    for name, value in SMALL_STEPS.items():
        monkeypatch.setattr(tuning, name, value)


@pytest.mark.parametrize("ask", VERBS)
def test_auto_is_exact_on_a_tiny_graph(ask):
    ask_on_each_graph(ask, lambda _: {}, is_exact=True)


@pytest.mark.parametrize("ask", VERBS)
def test_exact_is_exact_however_little_it_reads_at_a_time(ask, small_steps, monkeypatch):
    def effort_of(chance):
        monkeypatch.setattr(tuning, "THIN_DEGREE", chance.choice([0, 0, 9]))
        monkeypatch.setattr(tuning, "MOST_ARCS_PER_TRIP", chance.choice([2, 1_000]))
        return {"method": "exact"}

    ask_on_each_graph(ask, effort_of, is_exact=True)


@pytest.mark.parametrize("ask", VERBS)
def test_what_an_answer_claims_is_true_under_any_budget(ask, small_steps, monkeypatch):
    def effort_of(chance):
        monkeypatch.setattr(tuning, "MOST_CARRIERS", chance.choice([1, 100]))
        return {"method": chance.choice(["auto", "auto", "exact"]), "max_arcs": chance.choice([None, *range(0, 30, 3)])}

    ask_on_each_graph(ask, effort_of, is_exact=False)
