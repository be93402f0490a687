"""Every method of `nearest` against Dijkstra's algorithm on NetworkX."""

import random
from itertools import product
from statistics import mean

import networkx as nx
import pytest
from keyword_cases import (
    EVERY_LIST,
    check_auto_with_no_index,
    check_every_nearest_method,
    check_lists_on_trees,
    questions,
    random_trees,
    texts_for,
)
from memory import load
from oracle import check_nearest, grid, hubs, model, named


@pytest.mark.parametrize(("seed", "most_carriers"), [(0, 5_000), (1, 40)])
def test_on_trees_boundk_and_pivot_equal_brute_force(small_lists, monkeypatch, seed, most_carriers):
    monkeypatch.setattr("steinerdb.tuning.MOST_CARRIERS", most_carriers)
    truth = model(edges := random_trees(seed))
    graph = load(edges, texts := texts_for(truth, seed), index=EVERY_LIST)
    check_lists_on_trees(graph, truth, texts, questions(truth, seed, 2))


@pytest.mark.parametrize("edges", [named(grid(45, 45)), named(hubs(2500))], ids=["grid", "hubs"])
def test_every_method_is_true_of_larger_graphs(small_lists, edges):
    truth = model(edges)
    graph = load(edges, texts := texts_for(truth))
    check_auto_with_no_index(graph, truth, texts)
    graph = load(edges, texts, index=EVERY_LIST)
    check_every_nearest_method(graph, truth, texts, questions(truth, 3))


@pytest.mark.parametrize("method", ["boundk", "pivot", "pmi"])
def test_lists_spare_reading_the_carriers(small_lists, method):
    truth = model(edges := named(grid(30, 30)))
    graph = load(edges, texts_for(truth), index=EVERY_LIST)
    within, beyond = (graph.nearest("400", "many", k=k, method=method) for k in (4, 200))
    assert (len(within.matches), len(beyond.matches)) == (4, 200)
    assert within.stats.index_entries < beyond.stats.index_entries / 4


def test_beyond_its_lists_auto_reads_the_carriers_unless_they_are_too_many(small_lists, monkeypatch):
    """The source's pivots are the two hubs, and each lists six of its leaves."""
    leaves = [(hub, f"{hub}{n}", n) for hub, size in [("near", 30), ("far", 60)] for n in range(1, size)]
    edges = [("s", "near", 1), ("near", "far", 99), *leaves]
    graph = load(edges, {leaf: "inn" for _, leaf, _ in leaves}, index=True)

    def distances():
        return [match.distance for match in graph.nearest("s", "inn", k=8, max_arcs=0).matches]

    assert distances() == [2, 3, 4, 5, 6, 7, 8, 9]
    monkeypatch.setattr("steinerdb.tuning.MOST_CARRIERS", 40)
    assert distances() == [2, 3, 4, 5, 6, 7, 101, 102]


def test_a_carrier_on_an_island_does_not_make_exact_read_everything():
    edges = [*named(hubs(20_000)), ("x", "y", 1)]
    answer = load(edges, {"y": "inn", "3": "inn"}).nearest("500", "inn", method="exact")
    assert (answer.status, [match.key for match in answer.matches]) == ("optimal", ["3"])
    assert answer.stats.arcs_read < len(edges)


def test_a_budget_leaves_true_matches():
    truth = model(edges := named(grid(30, 30)))
    graph = load(edges, texts := texts_for(truth), index=True)
    for method, max_arcs in product(["auto", "exact"], [0, 100, 500]):
        answer = graph.nearest("400", "some", k=40, method=method, max_arcs=max_arcs)
        check_nearest(truth, texts, "400", "some", 40, answer)
        assert answer.stats.arcs_read <= max_arcs
        assert answer.status == ("feasible" if max_arcs or method == "auto" else "budget_exhausted")


@pytest.fixture(scope="module")
def small_world():
    """Few of its shortest paths pass a pivot, and four nodes carry a word."""
    chance = random.Random(0)
    edges = named([(a, b, chance.randint(1, 9)) for a, b in nx.random_regular_graph(6, 3000, seed=0).edges])
    texts = dict.fromkeys(["1", "2", "3", "4"], "inn")
    return load(edges, texts, index=True), model(edges), texts


@pytest.mark.parametrize(("k", "paths"), [(3, False), (4, False), (4, True)])
def test_balls_around_few_carriers_find_what_the_pivots_miss(small_world, monkeypatch, k, paths):
    graph, truth, texts = small_world
    monkeypatch.setattr("steinerdb.tuning.NEAREST_ARCS", 1_200)

    def error():
        answers = {source: graph.nearest(source, "inn", k=k, paths=paths) for source in map(str, range(100, 120))}
        return mean(check_nearest(truth, texts, source, "inn", k, one) for source, one in answers.items()) - 1

    from_both_sides = error()
    monkeypatch.setattr("steinerdb.tuning.NEAREST_FEW_CARRIERS", 0)
    assert from_both_sides < error() / 2


@pytest.mark.parametrize("max_arcs", [0, 5, 100, 1_000])
def test_balls_around_few_carriers_keep_to_the_budget(small_world, max_arcs):
    graph, truth, texts = small_world
    answer = graph.nearest("100", "inn", k=3, max_arcs=max_arcs)
    check_nearest(truth, texts, "100", "inn", 3, answer)
    assert answer.stats.arcs_read <= max_arcs
    assert (len(answer.matches), answer.status) == (3, "feasible")
