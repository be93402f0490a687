"""Every method against brute force, in memory."""

import math
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from in_memory import ask, checked_costs, forests
from oracle import grid, hubs, model, optimum, small_graphs, three_terminal_optimum

from steinerdb.steiner.methods import METHODS


@st.composite
def questions(draw, **limits):
    size, edges = draw(small_graphs(**limits))
    terminals = draw(st.lists(st.integers(0, size - 1), min_size=1, max_size=5, unique=True))
    return size, edges, [[terminal] for terminal in terminals]


@pytest.mark.parametrize(
    ("method", "options"),
    [(method, {}) for method in METHODS] + [("sketchls", {"as_printed": True}), ("sketch", {"top": 3})],
)
@given(questions())
def test_a_method_gives_true_trees_exactly_when_there_is_one(method, options, case):
    size, edges, groups = case
    graph = model(edges, range(size))
    best = optimum(graph, groups)
    question = ask(size, edges, groups, method, **options)
    costs = checked_costs(question, graph, groups)
    assert bool(costs) == (best < math.inf)
    assert len(costs) <= options.get("top", 1)
    assert question.lower_bound <= best + 1e-9 or not costs


@given(questions())
def test_sketchls_is_never_worse_than_sketch_or_than_its_printed_form(case):
    cost = [
        next((tree.cost for tree in ask(*case, method, **options).trees), math.inf)
        for method, options in [("sketchls", {}), ("sketch", {}), ("sketchls", {"as_printed": True})]
    ]
    assert cost[0] <= min(cost[1:]) + 1e-9


def test_sketch_joins_the_paths_to_each_shared_landmark():
    edges, terminals = grid(12, 12), [3, 77, 140]
    graph = model(edges)
    question = ask(144, edges, [[node] for node in terminals], "sketch", top=10)
    sketches = forests(question.graph._adjacency._graph).sketches(terminals).values()
    shared = set.intersection(*(set(one.landmarks) for one in sketches))
    star_costs = [sum(nx.dijkstra_path_length(graph, t, landmark) for t in terminals) for landmark in shared]
    assert 1 < len(question.trees) <= len(shared)
    assert question.trees[0].cost <= min(star_costs)
    assert not question.graph.expanded.any()


@pytest.mark.parametrize("edges", [grid(25, 25), hubs(1200)], ids=["grid", "hubs"])
def test_star_leaves_no_loose_path_that_could_be_shorter(edges):
    graph, chance = model(edges), random.Random(1)
    for _ in range(5):
        terminals = chance.sample(sorted(graph), 5)
        question = ask(len(graph), edges, [[node] for node in terminals], "star", index=False)
        ids = question.graph.ids
        tree = graph.edge_subgraph((ids[a], ids[b]) for a, b in question.trees[0].weights)
        for a, b in tree.edges:
            rest = nx.Graph(tree)
            rest.remove_edge(a, b)
            for end in (a, b):  # take the rest of this edge's loose path away too
                while end not in terminals and tree.degree[end] == 2:
                    [onward] = rest[end]
                    rest.remove_node(end)
                    end = onward
            one, other = nx.connected_components(rest)
            distances = nx.multi_source_dijkstra_path_length(graph, one)
            assert min(distances[node] for node in other) == tree.size("weight") - rest.size("weight")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("edges", [grid(40, 40), hubs(1200)], ids=["grid", "hubs"])
def test_larger_graphs_give_true_trees_within_twice_the_optimum(method, edges):
    graph, chance = model(edges), random.Random(2)
    ratios = []
    for _ in range(6):
        groups = [[node] for node in chance.sample(sorted(graph), 3)]
        [cost] = checked_costs(ask(len(graph), edges, groups, method), graph, groups)
        ratios.append(cost / three_terminal_optimum(graph, [group[0] for group in groups]))
    assert 1 <= min(ratios) <= sum(ratios) / len(ratios) < 2
