"""Every method against brute force, in memory."""

import math
import random
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from in_memory import arrays, ask, checked_costs, forests
from oracle import all_tree_costs, grid, hubs, model, optimum, shortest, small_graphs, three_terminal_optimum

from steinerdb.meter import Meter
from steinerdb.search.subgraph import Subgraph
from steinerdb.steiner.methods import METHODS
from steinerdb.steiner.question import Options, Question
from steinerdb.steiner.relaxation import relax, unread_bound
from steinerdb.store.memory import MemoryGraph


@st.composite
def questions(draw, most_members=1, **limits):
    size, edges = draw(small_graphs(**limits))
    group = st.lists(st.integers(0, size - 1), min_size=1, max_size=most_members, unique=True)
    return size, edges, draw(st.lists(group, min_size=1, max_size=5, unique_by=tuple))


VARIANTS = [
    *((method, {"top": top}) for method in METHODS for top in (1, 3)),
    *((method, {"index": False}) for method in METHODS if not METHODS[method].needs_index),
    ("sketchls", {"as_printed": True}),
    ("star", {"epsilon": 0.5}),
]


@pytest.mark.parametrize(("method", "options"), VARIANTS, ids=str)
@given(questions() | questions(most_members=3))
def test_a_method_gives_true_trees_and_bounds_exactly_when_there_is_a_tree(method, options, case):
    size, edges, groups = case
    graph = model(edges, range(size))
    best = optimum(graph, groups)
    question = ask(size, edges, groups, method, **options)
    costs = checked_costs(question, graph, groups)
    assert bool(costs) == (best < math.inf)
    assert len(costs) <= options.get("top", 1)
    assert question.lower_bound <= best + 1e-9
    if costs and method in ("auto", "exact"):
        assert question.proved
        assert costs[0] == pytest.approx(best)


@pytest.mark.parametrize("method", ["auto", "exact"])
@given(questions(most_nodes=7, most_edges=12) | questions(2, most_nodes=7, most_edges=12), st.integers(2, 12))
def test_the_top_k_of_a_small_graph_are_exact(method, case, top):
    graph = model(case[1], range(case[0]))
    costs = checked_costs(ask(*case, method, top=top), graph, case[2])
    assert costs == pytest.approx(all_tree_costs(graph, case[2])[:top])


@pytest.mark.parametrize("method", METHODS)
@given(questions(most_members=2), st.integers(0, 40))
def test_a_budget_is_kept_and_leaves_a_true_tree_and_bound(method, case, max_arcs):
    graph = model(case[1], range(case[0]))
    question = ask(*case, method, max_arcs=max_arcs)
    checked_costs(question, graph, case[2])
    assert question.graph.meter.arcs_read <= max_arcs
    assert question.lower_bound <= optimum(graph, case[2]) + 1e-9


@given(questions(most_members=2), st.data())
def test_the_relaxation_bounds_the_optimum_whatever_has_been_read(case, data):
    size, edges, groups = case
    graph = Subgraph(MemoryGraph(arrays(size, edges), Meter()))
    nodes = graph.numbers(range(size))
    graph.expand(nodes[data.draw(st.lists(st.integers(0, size - 1), unique=True))])
    best = optimum(model(edges, range(size)), groups)
    relaxation = relax(graph, [nodes[group] for group in groups], math.inf)
    assert relaxation.bound <= best + 1e-9
    assert len(relaxation.gates) or relaxation.bound == pytest.approx(best)
    assert not graph.expanded[relaxation.gates].any()
    if all(len(group) == 1 for group in groups):
        beyond = relax(graph, [nodes[group] for group in groups], math.inf, only_unread=True)
        assert unread_bound(graph, nodes[np.concatenate(groups)]) <= beyond.bound + 1e-9
        question = Question(graph, [nodes[group] for group in groups], None, Options())
        assert min(question.offer_best_known(), beyond.bound) <= best + 1e-9


@pytest.mark.parametrize("edges", [grid(30, 30), hubs(1500)], ids=["grid", "hubs"])
@pytest.mark.parametrize("index", [False, True])
def test_exact_proves_larger_graphs_and_auto_comes_close(edges, index):
    graph, chance = model(edges), random.Random(4)
    for _ in range(4):
        terminals = chance.sample(sorted(graph), 3)
        groups, best = [[node] for node in terminals], three_terminal_optimum(graph, terminals)
        proof, default = (ask(len(graph), edges, groups, method, index=index) for method in ("exact", "auto"))
        assert (checked_costs(proof, graph, groups), proof.proved) == ([best], True)
        assert default.lower_bound <= best <= checked_costs(default, graph, groups)[0] <= 1.05 * best


@pytest.mark.parametrize("method", ["auto", "star", "exact"])
def test_the_top_k_paths_of_a_larger_graph(method):
    edges = grid(14, 14)
    graph = model(edges)
    costs = checked_costs(ask(196, edges, [[30], [160]], method, top=12), graph, [[30], [160]])
    paths = islice(nx.shortest_simple_paths(graph, 30, 160, "weight"), 12)
    true = [nx.path_weight(graph, path, "weight") for path in paths]
    assert (len(costs), costs[0]) == (12, true[0])
    assert costs == true or method != "exact"


@pytest.mark.parametrize("method", ["auto", "star"])
def test_many_routes_between_two_nodes_fill_the_list(method):
    edges = [edge for i in range(2, 302) for edge in [(0, i, i), (i, 1, 1)]]
    assert [tree.cost for tree in ask(302, edges, [[0], [1]], method, top=8).trees] == list(range(3, 11))


def test_star_finds_further_trees_when_every_loose_path_has_a_bridge():
    edges = [(0, 1, 1), (1, 2, 1), (1, 4, 1), (4, 2, 1), (1, 5, 2), (5, 2, 2), (2, 3, 1)]
    assert [tree.cost for tree in ask(6, edges, [[0], [3]], "star", top=5).trees] == [3, 4, 6]


@given(questions())
def test_the_baselines_keep_their_guarantees(case):
    graph, terminals = model(case[1], range(case[0])), [node for [node] in case[2]]
    if (best := optimum(graph, case[2])) < math.inf:
        closure = model([(a, b, shortest(graph, a, b)) for a in terminals for b in terminals])
        assert ask(*case, "dnh").trees[0].cost <= nx.minimum_spanning_tree(closure).size("weight") + 1e-9
        assert ask(*case, "banks1").trees[0].cost <= len(terminals) * best + 1e-9


def test_banks1_goes_by_distance_and_banks2_leaves_what_lies_behind_a_hub_for_last():
    leaves = [(2, leaf, 1) for leaf in range(20, 320)] + [(leaf, leaf + 300, 1) for leaf in range(20, 320)]
    edges = [(0, 2, 1), (0, 3, 5), (3, 4, 5), (4, 5, 5), (5, 6, 5), (6, 1, 5), *leaves]
    one, two = (ask(620, edges, [[0], [1]], method) for method in ("banks1", "banks2"))
    assert one.trees[0].cost == two.trees[0].cost == 25
    assert two.graph.meter.arcs_read < 600 < 1200 < one.graph.meter.arcs_read


@pytest.mark.parametrize("method", ["banks1", "banks2"])
def test_banks_fills_a_list_of_distinct_trees(method):
    edges, groups = grid(14, 14), [[30], [160], [100]]
    assert len(checked_costs(ask(196, edges, groups, method, top=5), model(edges), groups)) == 5


def test_epsilon_keeps_a_path_unless_its_rival_is_that_much_lighter():
    edges = [(0, 1, 12), (0, 2, 5), (2, 1, 5)]
    costs = [ask(3, edges, [[0], [1]], "star", epsilon=epsilon).trees[0].cost for epsilon in (0, 0.2, 0.21)]
    assert costs == [10, 10, 12]


def test_many_terminals_get_a_tree_no_worse_than_networkx_and_a_useful_bound():
    edges = grid(20, 20)
    graph, terminals = model(edges), random.Random(5).sample(range(400), 50)
    groups = [[node] for node in terminals]
    question = ask(400, edges, groups, "auto")
    [cost] = checked_costs(question, graph, groups)
    assert 0.9 * cost <= question.lower_bound <= cost <= nx.approximation.steiner_tree(graph, terminals).size("weight")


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
