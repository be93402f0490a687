"""Directions and prizes on graphs that outrun the budgets."""

import random
from types import SimpleNamespace

import networkx as nx
import pytest
from memory import load
from oracle import grid, model, named, subset_optima, tangle

from steinerdb import tuning


def one_way_streets(edges):
    """A fifth of the edges lead one way only."""
    chance = random.Random(0)
    return [row for a, b, w in edges for row in chance.sample([(a, b, w), (b, a, w)], chance.choice([1, 2, 2, 2, 2]))]


@pytest.fixture(scope="module", params=[grid(45, 45), tangle(3_000)], ids=["grid", "tangle"])
def large(request):
    edges, arrows = named(one_way_streets(request.param)), nx.DiGraph()
    arrows.add_weighted_edges_from(edges)
    keys = sorted(max(nx.strongly_connected_components(arrows), key=len))
    return SimpleNamespace(graph=load(edges, index=True), edges=edges, arrows=arrows, keys=keys)


@pytest.fixture(autouse=True)
def _small_budgets(monkeypatch):
    monkeypatch.setattr(tuning, "DIRECTED_TREE_ARCS", 3_000)
    monkeypatch.setattr(tuning, "DIRECTED_DISTANCE_ARCS", 1_000)
    monkeypatch.setattr(tuning, "ARCS_BY_PRIZES", {0: 3_000})


def check_near(answer, score, best):
    assert answer.lower_bound <= best <= score <= 1.25 * best
    assert answer.status == "feasible" or score == best


@pytest.mark.parametrize("is_rooted", [False, True])
def test_a_directed_tree_is_near_the_optimum_and_exact_proves_it(large, is_rooted):
    terminals = random.Random(1).sample(large.keys, 4)
    root = terminals[0] if is_rooted else None
    at_each_root = subset_optima(large.arrows, [[key] for key in terminals])[frozenset(range(4))]
    best = at_each_root[list(large.arrows).index(root)] if is_rooted else at_each_root.min()
    answer = large.graph.connect(terminals, root=root, direction="in", top=3)
    check_near(answer, answer.trees[0].cost, best)
    assert len(answer.trees) == 3
    for tree in answer.trees:
        assert sorted([tree.root, *(edge.source for edge in tree.edges)]) == sorted(node.key for node in tree.nodes)
    proved = large.graph.connect(terminals, root=root, direction="in", method="exact")
    assert (proved.status, proved.trees[0].cost) == ("optimal", best)


def test_a_directed_path_is_near_the_shortest(large):
    chance = random.Random(2)
    for source, target in (chance.sample(large.keys, 2) for _ in range(3)):
        answer = large.graph.distance(source, target, direction="out")
        check_near(answer, answer.distance, nx.dijkstra_path_length(large.arrows, source, target))


def test_collect_is_near_the_best_choice_of_prizes(large):
    chance, plain = random.Random(3), model(large.edges)
    keys = chance.sample(large.keys, 5)
    apart = nx.dijkstra_path_length(plain, *keys[:2])
    prizes = [round(share * apart) for share in (0.1, 0.4, 0.8, 1, 2)]
    best = min(
        costs.min() + sum(prize for place, prize in enumerate(prizes) if place not in chosen)
        for chosen, costs in subset_optima(plain, [[key] for key in keys]).items()
    )
    answer = large.graph.collect(dict(zip(keys, prizes, strict=True)))
    check_near(answer, answer.score, best)
    assert 0 < len(answer.left_out) < 4


def test_the_budget_grows_with_the_prizes_under_a_direction_too(monkeypatch):
    monkeypatch.setattr(tuning, "ARCS_BY_PRIZES", {0: 0, 500: 20_000})
    edges = named(grid(45, 45))
    graph = load([*edges, *((b, a, weight) for a, b, weight in edges)])
    prizes = dict.fromkeys(random.Random(4).sample(sorted(model(edges)), 900), 30)
    assert graph.collect(prizes, direction="out").score <= 1.02 * graph.collect(prizes).score


def test_a_bound_that_falls_short_is_a_plain_float():
    edges, chance = named(grid(45, 45)), random.Random(5)
    answer = load(edges).collect({key: chance.uniform(1, 30) for key in chance.sample(sorted(model(edges)), 100)})
    assert (answer.status, type(answer.lower_bound)) == ("feasible", float)
