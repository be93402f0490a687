"""Graphs that outrun the budgets, where an answer rests on the index and on a bound."""

import math
import random
from types import SimpleNamespace

import networkx as nx
import pytest
from hypothesis import settings
from keyword_cases import texts_for
from memory import load
from oracle import check_answer, check_distance, check_nearest, grid, hubs, large_optimum, model, named, suburbs, tangle

from steinerdb.methods.distance.table import METHODS as DISTANCE_METHODS
from steinerdb.methods.trees.table import METHODS as CONNECT_METHODS

SHAPES = {"grid": grid(50, 50), "hubs": hubs(5_000), "tangle": tangle(5_000), "suburbs": suburbs(20)}


@pytest.fixture(scope="module", params=SHAPES)
def large(request):
    edges = named(SHAPES[request.param])
    truth = model(edges)
    texts = texts_for(truth) | dict.fromkeys(random.Random(1).sample(sorted(truth), 3), "three")
    graphs = {index: load(edges, texts, index=index) for index in (False, True)}
    return SimpleNamespace(shape=request.param, truth=truth, texts=texts, keys=sorted(truth), graphs=graphs)


def carriers(large, word):
    return [key for key, text in large.texts.items() if word in text.split()]


def most_times_the_optimum(method, terminals):
    """As each method's docstring states it."""
    proved = {"exact": 1, "dnh": 2, "banks1": terminals, "star": 4 * math.ceil(math.log2(terminals)) + 4}
    return proved.get(method, math.inf)


def test_each_answer_keeps_the_guarantee_of_its_method(large):
    chance, part = random.Random(2), sorted(max(nx.connected_components(large.truth), key=len))
    for size in (3, 4):
        terminals = chance.sample(part, size)
        groups = [[key] for key in terminals]
        best, costs = large_optimum(large.truth, groups), {}
        for method in CONNECT_METHODS:
            answer = large.graphs[True].connect(terminals, method=method)
            costs[method] = check_answer(large.truth, groups, answer, best)
            assert best <= costs[method] <= best * most_times_the_optimum(method, size)
            assert answer.status == "optimal" or method != "exact"
        assert costs["sketchls"] <= costs["sketch"]
        assert max(costs.values()) <= 2 * best  # not proved, but a method that fails it here is broken
        assert costs["auto"] <= 1.05 * best
        unindexed = [large.graphs[False].connect(terminals, method=method) for method in ("auto", "exact")]
        of_auto, of_exact = (check_answer(large.truth, groups, answer, best) for answer in unindexed)
        assert (of_auto <= 1.05 * best, of_exact, unindexed[1].status) == (True, best, "optimal")


@pytest.mark.parametrize("seed", range(settings().max_examples // 10))
def test_a_tree_and_its_bound_are_true_wherever_the_budget_ends(large, seed):
    chance = random.Random(seed)
    terminals, words = chance.sample(large.keys, chance.randint(2, 3)), chance.choice([[], ["three"], ["rare"]])
    groups = [[key] for key in terminals] + [carriers(large, word) for word in words]
    best = large_optimum(large.truth, groups)
    for method in ["auto", *chance.sample(sorted(CONNECT_METHODS), 2)]:
        graph, max_arcs = large.graphs[CONNECT_METHODS[method].needs_index or chance.random() < 0.7], budget(chance)
        answer = graph.connect(
            terminals, keywords=words, method=method, max_arcs=max_arcs, top=chance.choice([1, 1, 2])
        )
        check_answer(large.truth, groups, answer, best, budgeted=True)


@pytest.mark.parametrize("seed", range(settings().max_examples // 10))
def test_a_path_and_the_matches_are_true_wherever_the_budget_ends(large, seed):
    chance, graph = random.Random(seed), large.graphs[True]
    ends, max_arcs = chance.sample(large.keys, 2), budget(chance)
    for method in ["auto", chance.choice(sorted(DISTANCE_METHODS))]:
        check_distance(large.truth, ends, graph.distance(*ends, method=method, max_arcs=max_arcs), budgeted=True)
    word, k = chance.choice(["three", "rare", "some"]), chance.choice([1, 10, 50])
    answer = graph.nearest(ends[0], word, k=k, method=chance.choice(["auto", "exact"]), max_arcs=max_arcs)
    check_nearest(large.truth, large.texts, ends[0], word, k, answer)
    assert answer.stats.arcs_read <= max_arcs


def budget(chance):
    return round(10 ** chance.uniform(2, 3.7))


def test_the_default_budget_ends_a_search_long_before_the_graph_does():
    truth = model(edges := named(tangle(12_000)))
    terminals = random.Random(0).sample(sorted(truth), 5)
    groups, answer = [[key] for key in terminals], load(edges, index=True).connect(terminals)
    best = large_optimum(truth, groups)
    assert 0 < answer.lower_bound < best <= check_answer(truth, groups, answer, best) <= 1.05 * best
    assert 0.9 * 12_000 < answer.stats.arcs_read < 1.1 * 12_000 < len(edges)
