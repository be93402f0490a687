"""Directions, prices, orders and prizes, alone and with filters, against brute force."""

import random

import networkx as nx
import pandas as pd
import pytest
from brute_force import random_graph
from hypothesis import settings
from memory import load
from oracle import subset_optima
from random_requests import PATH_VERBS, VERBS
from refusals import error_of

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
    """Paths can be checked on graphs of which a search leaves most unread."""
    is_lazy = not tuning.TINY_GRAPH
    for seed in SEEDS:
        rows, texts = random_graph(seed, (20, 40) if seed % 2 and ask in PATH_VERBS and is_lazy else (3, 7))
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


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_bounds_of_trees_hold_on_graphs_that_are_partly_read(small_steps, seed):
    chance, arrows = random.Random(seed), nx.DiGraph()
    weights = chance.choice([[1], [0, 1, 2, 5]])
    ends = [*nx.cycle_graph(40, nx.DiGraph).edges, *nx.gnm_random_graph(40, 100, seed, directed=True).edges]
    arrows.add_weighted_edges_from((str(a), str(b), chance.choice(weights)) for a, b in ends)
    prizes = {key: chance.randint(1, 6) for key in chance.sample(sorted(arrows), 4)}
    optima = subset_optima(arrows, [[key] for key in prizes])
    left_out = {held: sum(prize for at, prize in enumerate(prizes.values()) if at not in held) for held in optima}
    of_tree, of_prizes = optima[frozenset(range(4))].min(), min(optima[held].min() + left_out[held] for held in optima)

    graph = load(list(arrows.edges(data="weight")))
    for effort in [{}, {"max_arcs": 30}, {"max_arcs": 60}, {"method": "exact"}]:
        joined, collected = (
            graph.connect(list(prizes), direction="in", **effort),
            graph.collect(prizes, direction="in", **effort),
        )
        assert joined.lower_bound <= of_tree <= min((tree.cost for tree in joined.trees), default=of_tree)
        assert collected.lower_bound <= of_prizes <= collected.score
    assert (joined.lower_bound, collected.lower_bound) == (of_tree, of_prizes)


@pytest.mark.parametrize("ends", [("0", "30"), ("30", "0")])
def test_the_search_from_the_target_goes_back_in_time(small_steps, monkeypatch, ends):
    monkeypatch.setattr(tuning, "THIN_DEGREE", 0)  # one hop at a time
    trail, is_traced_back = load([(day, day + 1, 1, "PAID", {"day": day}) for day in range(30)]), ends[0] == "30"
    fields = {"direction": "in" if is_traced_back else "out", "in_order_of": "day"}
    assert trail.distance(*ends, **fields, descending=is_traced_back).distance == 30
    assert trail.distance(*ends, **fields, descending=not is_traced_back).status == "disconnected"


PAYMENTS = [("firm", "a"), ("firm", "b"), ("a", "m"), ("m", "b"), ("x", "y")]


@pytest.mark.parametrize(
    ("verb", "arguments", "fields", "named"),
    [
        ("connect", [["a", "b"]], {"direction": "out", "method": "star"}, ["`direction`", "star", "auto or exact"]),
        ("distance", ["a", "b"], {"max_hops": 2, "method": "lls"}, ["`max_hops`", "lls"]),
        ("nearest", ["a", "inn"], {"paths": True, "method": "pivot"}, ["`paths`", "pivot"]),
        ("distance", ["a", "b"], {"descending": True}, ["`descending`", "`in_order_of`"]),
        ("distance", ["a", "b"], {"direction": "up"}, ["`direction`", "any, out, in"]),
        ("distance", ["a", "b"], {"direction": {"LINK": "up"}}, ["`direction.LINK`"]),
        ("distance", ["a", "b"], {"type_costs": {"LINK": -1}}, ["`type_costs.LINK`", "0 or more"]),
        ("collect", [{"a": float("nan")}], {}, ["`prizes.a`"]),
        ("collect", [["a", "b"]], {}, ["`prizes`", "a mapping"]),
        ("collect", [{}], {}, ["`prizes`"]),
        ("collect", [pd.Series([1, 2], ["a", "a"])], {}, ["`prizes`", "'a'", "once"]),
        ("collect", [{"m": 1}], {"terminals": ["firm", "m"], "max_nodes": 2}, ["`max_nodes`", "`terminals`"]),
        ("collect", [{"m": 1}], {"avoid": {"nodes": ["m"]}}, ["bar every node", "avoid nodes 'm'"]),
        ("connect", [["a", "b"]], {"root": "nobody", "on_unresolved": "skip"}, ["nobody"]),
    ],
)
def test_a_refusal_names_its_cause(verb, arguments, fields, named):
    message = str(error_of(getattr(load(PAYMENTS), verb), *arguments, **fields))
    assert [word for word in named if word not in message] == []


def test_no_way_along_the_arrows_names_the_direction():
    answer = load(PAYMENTS).distance("b", "a", direction="out")
    assert (answer.status, "direction 'out'" in answer.to_text()) == ("disconnected", True)


def test_prizes_may_be_a_series_and_that_of_a_skipped_name_does_not_count():
    prizes = pd.Series({"a": 5, "b": 5, "x": 2, "nobody": 100})
    answer = load(PAYMENTS).collect(prizes, on_unresolved="skip")
    assert (answer.score, answer.left_out, [one.name for one in answer.unresolved]) == (4, ("x",), ["nobody"])


def test_answers_have_the_optional_fields_only_if_asked():
    graph = load(PAYMENTS, {"b": "inn"})
    assert "other_edges" not in graph.distance("a", "b").to_dict()
    assert "path" not in graph.nearest("a", "inn").to_dict()["matches"][0]
    assert graph.nearest("a", "inn", direction="out", paths=True).to_dict()["matches"][0]["path"] == ["a", "m", "b"]


def test_leaving_a_node_costs_nothing_for_what_enters_it():
    graph = load([*((f"customer{i}", "shop") for i in range(5_000)), ("shop", "owner"), ("owner", "bank")])
    answer = graph.distance("customer7", "bank", direction="out")
    assert (answer.status, answer.distance, answer.stats.arcs_read < 50) == ("optimal", 3, True)


def test_a_carrier_that_nothing_leads_to_does_not_have_the_search_read_all_that_the_source_reaches():
    edges = [(node // 20, node) for node in range(1, 60_000)] + [("source only", node) for node in range(100)]
    answer = load(edges, {"5": "inn", "source only": "inn"}).nearest("0", "inn", direction="out")
    assert (answer.status, [match.key for match in answer.matches]) == ("optimal", ["5"])
    assert answer.stats.arcs_read < 30_000


def test_other_edges_beyond_their_limit_are_cut_with_a_warning():
    answer = load([("a", "b", 1 + number) for number in range(1_002)]).distance("a", "b", other_edges=True)
    assert [edge.weight for edge in answer.other_edges] == list(range(2, 1_002))
    assert "first 1,000" in answer.warnings[0]
