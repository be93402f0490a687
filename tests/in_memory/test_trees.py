"""Every method of `connect` against brute force."""

import math
import random
from itertools import islice, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from memory import arrays, forests, load
from oracle import (
    all_tree_costs,
    check_answer,
    check_tree,
    grid,
    hubs,
    large_optimum,
    model,
    named,
    optimum,
    shortest,
    small_graphs,
)

from steinerdb.ledger import Ledger
from steinerdb.methods.trees.relaxation import hops_bound, relax, unread_bound
from steinerdb.methods.trees.table import METHODS
from steinerdb.query.opening import open_graph
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.solve import solve


class Case:
    """A graph of the nodes 0 to size - 1. A group of one is asked for by its name, and a larger one by a keyword."""

    def __init__(self, size, edges, groups):
        self.edges, self.groups = named(edges), [list(map(str, group)) for group in groups]
        self.truth = model(self.edges, map(str, range(size)))
        self.terminals = [group[0] for group in self.groups if len(group) == 1]
        self.keywords = {f"w{i}": group for i, group in enumerate(self.groups) if len(group) > 1}
        self.texts = {key: " ".join(w for w, group in self.keywords.items() if key in group) for key in self.truth}
        self.graphs = {index: load(self.edges, self.texts, index=index) for index in (False, True)}
        self.best = optimum(self.truth, self.groups) if size < 10 else large_optimum(self.truth, self.groups)

    def ask(self, method, *, index=True, **options):
        answer = self.graphs[index].connect(self.terminals, keywords=list(self.keywords), method=method, **options)
        check_answer(self.truth, self.groups, answer, self.best, budgeted="max_arcs" in options)
        return answer

    def costs(self, method, **options):
        return [tree.cost for tree in self.ask(method, **options).trees]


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


@given(questions(most_members=3))
def test_the_two_oracles_agree(question):
    size, edges, groups = question
    truth = model(edges, range(size))
    assert large_optimum(truth, groups) == pytest.approx(optimum(truth, groups))


@given(questions() | questions(most_members=3))
def test_a_method_gives_true_trees_and_bounds_exactly_when_there_is_a_tree(question):
    case = Case(*question)
    for method, options in VARIANTS:
        answer = case.ask(method, **options)
        assert len(answer.trees) <= options.get("top", 1)
        if method in ("auto", "exact"):
            assert answer.status in ("optimal", "disconnected")


@given(questions(most_nodes=7, most_edges=12) | questions(2, most_nodes=7, most_edges=12), st.integers(2, 12))
def test_the_top_k_of_a_small_graph_are_exact(question, top):
    case = Case(*question)
    true = all_tree_costs(case.truth, case.groups)[:top]
    for method in ("auto", "exact"):
        assert case.costs(method, top=top) == pytest.approx(true)


@given(questions(most_members=2), st.integers(0, 40))
def test_a_budget_is_kept_and_leaves_a_true_tree_and_bound(question, max_arcs):
    case = Case(*question)
    for method in METHODS:
        assert case.ask(method, max_arcs=max_arcs).stats.arcs_read <= max_arcs


@given(questions(most_members=2), st.data())
def test_the_relaxation_bounds_the_optimum_whatever_has_been_read(question, data):
    size, edges, groups = question
    graph = Subgraph(open_graph(load(edges, dict.fromkeys(range(size), ""))._store, Ledger()).reader)
    nodes = graph.numbers(range(size))
    graph.expand(nodes[data.draw(st.lists(st.integers(0, size - 1), unique=True))])
    best, members = optimum(model(edges, range(size)), groups), [nodes[group] for group in groups]
    relaxation = relax(graph, members, math.inf)
    assert relaxation.bound.value <= best + 1e-9
    assert len(relaxation.gates) or relaxation.bound.value == pytest.approx(best)
    assert not graph.expanded[relaxation.gates].any()
    if all(len(group) == 1 for group in groups):
        beyond = relax(graph, members, math.inf, only_unread=True)
        assert unread_bound(graph, np.concatenate(members), cost=1_000) <= beyond.bound.value + 1e-9
        within = solve(graph.csr, members, graph.ledger, math.inf)
        assert min(within.bound.value if within else math.inf, beyond.bound.value) <= best + 1e-9


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_on_hops_is_that_of_the_relaxed_graph(seed, monkeypatch):
    chance, truth = random.Random(seed), nx.connected_watts_strogatz_graph(30, 4, 0.5, seed=seed)
    truth.add_edges_from((leaf, chance.randrange(leaf)) for leaf in range(30, 40))
    edges = [(a, b, 1) for a, b in truth.edges]
    graph = Subgraph(open_graph(load(edges, dict.fromkeys(range(40), ""))._store, Ledger()).reader)
    graph.unit_weights, graph.least_weight = True, 1.0
    nodes, terminals = graph.numbers(range(40)), chance.sample(range(40), chance.randint(2, 6))
    graph.expand(nodes[chance.sample(range(40), chance.choice([0, 5, 15, 25, 35, 40]))])
    best = large_optimum(model(edges, range(40)), [[node] for node in terminals])
    relaxed = relax(graph, list(nodes[terminals, None]), math.inf).bound.value
    assert relaxed <= best
    for cost in (best, best + 3):
        assert hops_bound(graph, nodes[terminals], cost) == relaxed
    monkeypatch.setattr("steinerdb.tuning.PROOF_WORK", 0)
    assert hops_bound(graph, nodes[terminals], best + 3) <= relaxed


@pytest.mark.parametrize("method", ["auto", "star", "exact"])
def test_the_top_k_paths_of_a_larger_graph(method):
    case = Case(196, grid(14, 14), [[30], [160]])
    costs = case.costs(method, top=12)
    paths = islice(nx.shortest_simple_paths(case.truth, "30", "160", "weight"), 12)
    true = [nx.path_weight(case.truth, path, "weight") for path in paths]
    assert (len(costs), costs[0]) == (12, true[0])
    assert costs == true or method != "exact"


@pytest.mark.parametrize("method", ["auto", "star"])
def test_many_routes_between_two_nodes_fill_the_list(method):
    edges = [edge for i in range(2, 302) for edge in [(0, i, i), (i, 1, 1)]]
    assert Case(302, edges, [[0], [1]]).costs(method, top=8) == list(range(3, 11))


def test_star_finds_further_trees_when_every_loose_path_has_a_bridge():
    edges = [(0, 1, 1), (1, 2, 1), (1, 4, 1), (4, 2, 1), (1, 5, 2), (5, 2, 2), (2, 3, 1)]
    assert Case(6, edges, [[0], [3]]).costs("star", top=5) == [3, 4, 6]


@given(questions())
def test_the_baselines_keep_their_guarantees_and_sketchls_is_the_best_of_its_kind(question):
    case = Case(*question)
    if case.best < math.inf:
        closure = model([(a, b, shortest(case.truth, a, b)) for a in case.terminals for b in case.terminals])
        assert case.costs("dnh")[0] <= nx.minimum_spanning_tree(closure).size("weight") + 1e-9
        assert case.costs("banks1")[0] <= len(case.terminals) * case.best + 1e-9
        assert case.costs("sketchls")[0] <= min(case.costs("sketch") + case.costs("sketchls", as_printed=True)) + 1e-9


def test_banks1_goes_by_distance_and_banks2_leaves_what_lies_behind_a_hub_for_last():
    leaves = [(2, leaf, 1) for leaf in range(20, 320)] + [(leaf, leaf + 300, 1) for leaf in range(20, 320)]
    case = Case(620, [(0, 2, 1), (0, 3, 5), (3, 4, 5), (4, 5, 5), (5, 6, 5), (6, 1, 5), *leaves], [[0], [1]])
    one, two = case.ask("banks1"), case.ask("banks2")
    assert one.trees[0].cost == two.trees[0].cost == 25
    assert two.stats.arcs_read < 600 < 1200 < one.stats.arcs_read


@pytest.mark.parametrize("method", ["banks1", "banks2"])
def test_banks_fills_a_list_of_distinct_trees(method):
    assert len(Case(196, grid(14, 14), [[30], [160], [100]]).costs(method, top=5)) == 5


def test_epsilon_keeps_a_path_unless_its_rival_is_that_much_lighter():
    case = Case(3, [(0, 1, 12), (0, 2, 5), (2, 1, 5)], [[0], [1]])
    assert [case.costs("star", epsilon=epsilon) for epsilon in (0, 0.2, 0.21)] == [[10], [10], [12]]


def test_many_terminals_get_a_tree_no_worse_than_networkx_and_a_useful_bound():
    truth = model(edges := named(grid(20, 20)))
    terminals = list(map(str, random.Random(5).sample(range(400), 50)))
    answer = load(edges, index=True).connect(terminals)
    [tree] = answer.trees
    found = [(edge.source, edge.target, edge.weight) for edge in tree.edges]
    check_tree(truth, [[key] for key in terminals], [node.key for node in tree.nodes], found, tree.cost)
    assert 0.9 * tree.cost <= answer.lower_bound <= tree.cost
    assert tree.cost <= nx.approximation.steiner_tree(truth, terminals).size("weight")


def test_sketch_joins_the_paths_to_each_shared_landmark(monkeypatch):
    monkeypatch.setattr(Subgraph, "expand", lambda *_: pytest.fail("Sketch expands no node."))
    edges, terminals = grid(12, 12), [3, 77, 140]
    costs = Case(144, edges, [[node] for node in terminals]).costs("sketch", top=10)
    shared = set.intersection(*map(set, forests(arrays(144, edges)).landmarks[:, terminals].T.tolist()))
    star_costs = [sum(shortest(model(edges), node, landmark) for node in terminals) for landmark in shared]
    assert 1 < len(costs) <= len(shared)
    assert costs[0] <= min(star_costs)


@pytest.mark.parametrize("edges", [grid(25, 25), hubs(1200)], ids=["grid", "hubs"])
def test_star_leaves_no_loose_path_that_could_be_shorter(edges):
    graph, asked, chance = model(named(edges)), load(edges), random.Random(1)
    for _ in range(5):
        terminals = chance.sample(sorted(graph), 5)
        [found] = asked.connect(terminals, method="star").trees
        tree = graph.edge_subgraph((edge.source, edge.target) for edge in found.edges)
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


def test_a_tree_is_listed_in_the_order_of_its_terminals():
    graph = load([("a", "m"), ("b", "m"), ("m", "n"), ("n", "c"), ("n", "d")], {"d": "inn"})
    for terminals, listed in [("abc", "ambncd"), ("acb", "amncdb"), ("cba", "cnmbad"), ("cab", "cnmabd")]:
        [tree] = graph.connect(list(terminals), keywords=["inn"]).trees
        assert "".join(node.key for node in tree.nodes) == listed


def test_a_long_path_is_drawn_without_indenting_and_names_cannot_steer_the_terminal():
    keys = ["\x1b[2J\n", *map(str, range(2000))]
    lines = load(list(pairwise(keys))).connect([keys[0], keys[-1]]).trees[0].to_text().splitlines()
    assert lines[:2] == ["● \\x1b[2J\\n", "-[LINK]-> ○ 0"]
    assert lines[2000:] == ["-[LINK]-> ● 1999"]
