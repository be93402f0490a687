"""The bound that a current index gives trees."""

import random
from fractions import Fraction
from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from memory import changed, load
from oracle import check_answer, grid, large_optimum, model, named

from steinerdb.kernels.tours import branching_tour, farthest_first, spanning_tour
from steinerdb.query import pipeline

WIDTH = 14
ROADS = named(grid(WIDTH, WIDTH))
TRUTH = model(ROADS)
CORNERS = [str(node) for node in (0, WIDTH - 1, WIDTH * WIDTH - 1)]


def indexed(edges, texts=None, **options):
    """The graph with an index that is current, and with one that is not."""
    return [load(edges, texts, index=options or True, frozen=frozen) for frozen in (True, False)]


def ask(graph, terminals, **options):
    """`sketch` expands no node, so the live graph gives it next to no bound."""
    return graph.connect(terminals, **{"method": "sketch"} | options)


def random_gaps(count, chance):
    """Seldom a metric."""
    gaps = np.zeros((count, count))
    for a, b in combinations(range(count), 2):
        gaps[a, b] = gaps[b, a] = chance.randint(0, chance.choice([3, 50]))
    return gaps


def length(gaps, tour):
    return sum(gaps[step] for step in pairwise([*tour, tour[0]]))


def branchings(terminals):
    """All rooted binary trees, as nested pairs."""
    first, *rest = terminals
    if not rest:
        yield first
    for size in range(len(rest)):
        for with_first in combinations(rest, size):
            others = [terminal for terminal in rest if terminal not in with_first]
            yield from ((a, b) for a in branchings([first, *with_first]) for b in branchings(others))


def drawings(branching):
    if isinstance(branching, int):
        return [[branching]]
    return [order for a in drawings(branching[0]) for b in drawings(branching[1]) for order in (a + b, b + a)]


@pytest.mark.parametrize("seed", range(25))
def test_the_tours_are_those_of_brute_force(seed):
    count = 2 + seed % 5
    gaps = random_gaps(count, random.Random(seed))
    least = min(
        max(length(gaps, [0, *(t for t in order if t < n)]) for order in drawings(one) for n in range(2, count + 1))
        for one in branchings(range(1, count))
    )
    assert [branching_tour(gaps, known) for known in (0.0, least - 1, least + 1)] == [least, least, least + 1]
    assert spanning_tour(gaps) <= min(length(gaps, tour) for tour in permutations(range(count))) <= least
    assert farthest_first(gaps, 2).tolist() == [[0, gaps.max()], [gaps.max(), 0]]


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_is_true_and_strong_and_changes_nothing_else(seed):
    chance = random.Random(seed)
    edges = [(a, b, weight * [1, 0.1, 1e14 + 1][seed % 3]) for a, b, weight in named(grid(10, 10, seed))]
    truth = model(edges)
    terminals, carriers = chance.sample(list(truth), chance.randint(2, 5)), chance.sample(list(truth), seed % 4)
    groups = [[terminal] for terminal in terminals] + [carriers] * bool(carriers)
    best, graphs = large_optimum(truth, groups), indexed(edges, dict.fromkeys(carriers, "shop"), compress=seed > 5)
    for options in [{}, {"method": "sketchls"}, {"method": "auto", "top": 2}, {"method": "exact", "max_arcs": 150}]:
        current, unverified = (ask(one, terminals, keywords=["shop"] * bool(carriers), **options) for one in graphs)
        check_answer(truth, groups, current, best * (1 + 1e-15), budgeted="max_arcs" in options)
        assert current.index == "current"
        assert current.lower_bound >= max(unverified.lower_bound, 0.5 * best)
        assert current.trees == unverified.trees
        assert current.stats.round_trips == unverified.stats.round_trips
        assert current.stats.arcs_read == unverified.stats.arcs_read


@pytest.mark.parametrize("weights", [[0.1, 0.2, 0.7], [1e15, 1, 3], [1e9 + 0.1, 0.3], [1e300, 1e-300], [5e-324, 0]])
def test_rounding_never_lifts_the_bound_over_the_optimum(weights):
    """In a tree the landmarks tell distances in full, so the bound has no slack."""
    chance = random.Random(0)
    edges = [(str(node), str(max(0, node - chance.randint(1, 2))), chance.choice(weights)) for node in range(1, 60)]
    graph, truth = load(edges, index=True, frozen=True), model(edges)
    for _ in range(10):
        first, *others = terminals = chance.sample(list(truth), chance.randint(2, 6))
        tree = truth.subgraph(node for other in others for node in nx.shortest_path(truth, first, other))
        best, answer = sum(Fraction(weight) for *_, weight in tree.edges(data="weight")), ask(graph, terminals)
        assert answer.index == "current"
        assert answer.lower_bound == float(best) if answer.status == "optimal" else answer.lower_bound <= best


def test_many_terminals_are_bounded_by_all_that_are_affordable(monkeypatch):
    """With every node a terminal, the optimum is the minimum spanning tree."""
    graph, best = load(ROADS, index=True, frozen=True), nx.minimum_spanning_tree(TRUTH).size("weight")
    of_all = ask(graph, list(TRUTH)).lower_bound
    monkeypatch.setattr("steinerdb.tuning.MOST_BOUNDING_NODES", 100)
    assert 0 < ask(graph, list(TRUTH)).lower_bound < of_all
    assert 0.45 * best < of_all <= best


@pytest.mark.parametrize("weight", [3, 0.1])
def test_a_tree_that_meets_the_bound_is_optimal(weight):
    ring = named((node, (node + 1) % 40, weight) for node in range(40))
    current, unverified = (
        ask(graph, ["0", "9", "19"]) for graph in indexed(ring, landmarks=40, selection="centrality")
    )
    assert (current.status, current.lower_bound) == ("optimal", current.trees[0].cost)
    assert (unverified.status, unverified.trees) == ("feasible", current.trees)


def test_an_index_that_the_closing_read_finds_stale_gives_no_bound(monkeypatch):
    current, unverified = indexed(ROADS)
    trusting, live, confirm = ask(current, CORNERS), ask(unverified, CORNERS), pipeline.confirm

    def confirm_and_distrust(claims):
        details = confirm(claims)
        claims.graph.ledger.find_index_stale("the test says so")
        return details

    monkeypatch.setattr(pipeline, "confirm", confirm_and_distrust)
    answer = ask(current, CORNERS)
    assert (answer.index, answer.status) == ("stale", "feasible")
    assert answer.lower_bound == live.lower_bound < trusting.lower_bound


def test_a_tree_below_the_bound_shows_that_the_index_is_stale():
    lighter = [(a, b, weight / 4) for a, b, weight in ROADS]
    answer = ask(changed(load(ROADS, index=True, frozen=True), lighter), CORNERS)
    truth, groups = model(lighter), [[corner] for corner in CORNERS]
    check_answer(truth, groups, answer, large_optimum(truth, groups))
    assert answer.index == "stale"


@pytest.mark.parametrize("options", [{"avoid": {"nodes": ["50"]}}, {"hub_penalty": 1}, {"method": "dnh"}])
def test_filters_prices_and_methods_without_sketches_have_only_the_live_bound(options):
    current, unverified = (ask(graph, CORNERS, **options) for graph in indexed(ROADS))
    assert current.lower_bound == unverified.lower_bound


@pytest.mark.parametrize("limit", ["MOST_SKETCHED_CARRIERS", "MOST_CARRIERS"])
def test_a_keyword_counts_only_with_the_sketches_of_all_its_carriers(monkeypatch, limit):
    """The carriers that are listed first lie far off. The last is near, in a dead end that the search does not see."""
    far, edges = [str(WIDTH * WIDTH - place) for place in (1, 2, 3)], [*ROADS, ("1", "near", 20)]
    graph = load(edges, dict.fromkeys([*far, "near"], "shop"), index=True, frozen=True)
    best = large_optimum(model(edges), [["0"], ["1"], [*far, "near"]])
    of_all = ask(graph, ["0", "1"], keywords=["shop"])
    monkeypatch.setattr(f"steinerdb.tuning.{limit}", len(far))
    of_some = ask(graph, ["0", "1"], keywords=["shop"])
    assert of_some.index == "current"
    assert of_some.lower_bound < of_all.lower_bound <= best


def test_the_bound_holds_for_all_that_fit_a_name_even_if_the_wrong_one_is_taken(monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.CHOOSING_SHARE", 0.001)
    first, second, far = CORNERS
    names = {far: "Bank", "20": "bank"}
    edges = [(names.get(a, a), names.get(b, b), weight) for a, b, weight in ROADS] + [("Bank", leaf) for leaf in "xyz"]
    best = large_optimum(TRUTH, [[first], [second], list(names)])
    current, unverified = (
        ask(graph, ["BANK", first, second], match="closest", max_arcs=1_000) for graph in indexed(edges)
    )
    assert "Bank" in current.trees[0].terminals
    assert unverified.lower_bound < current.lower_bound <= best
