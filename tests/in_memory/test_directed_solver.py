"""The solver for directed and prize-collecting problems, against a brute force in fractions and an integer program."""

import functools
import math
import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from steinerdb import tuning
from steinerdb.kernels.graphs import digraph
from steinerdb.ledger import Ledger
from steinerdb.solver.directed import heuristics
from steinerdb.solver.directed.effort import Effort
from steinerdb.solver.directed.instance import Instance
from steinerdb.solver.directed.limited import LimitedSearch
from steinerdb.solver.directed.problem import Problem
from steinerdb.solver.directed.search import Search
from steinerdb.solver.directed.solve import solve

WEIGHTS = {
    "ties": lambda chance: chance.randint(0, 3),
    "whole": lambda chance: chance.randint(1, 30),
    "fractions": lambda chance: chance.choice([0.1, 0.2, 0.3, chance.random()]),
    "extremes": lambda chance: chance.choice([0, 1e-300, 0.1, 1, 3, 1e15, 1e300]),
}


def drawn(seed, most_nodes=8):
    """Each field is set in some of the problems, whatever the others are."""
    chance = random.Random(seed)
    size, weight = chance.randint(1, most_nodes), chance.choice(list(WEIGHTS.values()))
    arcs = [
        (chance.randrange(size), chance.randrange(size), weight(chance)) for _ in range(chance.randint(1, 3) * size)
    ]
    if chance.random() < 0.5:
        arcs += [(head, tail, value) for tail, head, value in arcs]

    def some(*shares):
        share = chance.choice(shares)
        return np.array([chance.random() < share for _ in range(size)])

    prizes = some(0, 0.5, 1, 1) * np.array([2.0 * weight(chance) for _ in range(size)])
    prizes[some(0, 0, 0.2, 0.5, 1)] = math.inf
    may_root = some(0, 0.5, 1, 1)
    may_root[0] = True
    return Problem(
        digraph(size, *zip(*arcs, strict=True)),
        prizes,
        may_root,
        tree_cost=float(weight(chance)) if chance.random() < 0.3 else None,
        max_nodes=chance.randint(0, size) if chance.random() < 0.4 else None,
        is_free=some(0.3) if chance.random() < 0.3 else None,
    )


def arcs_of(problem):
    graph = problem.graph
    pairs = zip(graph.tails().tolist(), graph.head.tolist(), strict=True)
    return dict(zip(pairs, map(Fraction, graph.weight.tolist()), strict=True))


def fits(problem, nodes):
    counted = [node for node in nodes if problem.is_free is None or not problem.is_free[node]]
    return problem.max_nodes is None or len(counted) <= problem.max_nodes


def left_out(problem, nodes):
    prizes = [prize for node, prize in enumerate(problem.prizes.tolist()) if node not in nodes]
    return math.inf if math.inf in prizes else sum(map(Fraction, prizes))


def optimum(problem):
    """Every forest can be built a node at a time, so this finds the cheapest on each set of nodes."""
    arcs, rooting = arcs_of(problem), Fraction(problem.tree_cost or 0)
    roots = np.flatnonzero(problem.may_root).tolist()
    level, best = {frozenset([root]): rooting for root in roots}, math.inf
    while level := {nodes: cost for nodes, cost in level.items() if fits(problem, nodes)}:
        larger = {}
        for nodes, cost in level.items():
            if (prizes := left_out(problem, nodes)) < math.inf:
                best = min(best, cost + prizes)
            steps = [(head, weight) for (tail, head), weight in arcs.items() if tail in nodes]
            for node, weight in steps + [(root, rooting) for root in roots if problem.tree_cost is not None]:
                if node not in nodes:
                    larger[nodes | {node}] = min(cost + weight, larger.get(nodes | {node}, math.inf))
        level = larger
    return best


def checked_score(problem, forest):
    nodes, parents, arcs = forest.nodes.tolist(), forest.parents.tolist(), arcs_of(problem)
    assert len(set(nodes)) == len(nodes)
    assert fits(problem, nodes)
    assert parents.count(-1) == 1 or (problem.tree_cost is not None and nodes)
    score = left_out(problem, set(nodes))
    for place, (node, parent) in enumerate(zip(nodes, parents, strict=True)):
        assert problem.may_root[node] if parent == -1 else parent in nodes[:place]
        assert parent == -1 or node in parents or problem.prizes[node] > 0
        score += Fraction(problem.tree_cost or 0) if parent == -1 else arcs[parent, node]
    assert forest.score == float(score)
    return score


def check(problem, effort, best, ledger=None):
    """Returns whether the answer is proved."""
    found = solve(problem, ledger or Ledger(), effort)
    if found is None:
        assert best == math.inf
        return True
    assert found.bound.value <= best
    if found.forest is None:
        assert problem.max_nodes is not None
        return False
    score, is_met = checked_score(problem, found.forest), found.bound.meets(found.forest.score)
    assert score <= best * Fraction(1 + 1e-11) or not is_met
    return is_met


SETTINGS = {
    "usual": {},
    "branching": {"MOST_TABLE_CELLS": 0},
    "cores": {"MOST_TABLE_CELLS": 0, "CORE_ARCS": 1, "CORE_SHARE": 1, "MOST_KNAPSACK_CELLS": 0},
    "branching alone": {"MOST_TABLE_CELLS": 0, "POOL": 1, "POOL_EFFORT": 0, "MOST_OPEN_BRANCHES": 2},
    "tables alone": {"AT_ONCE_TABLE": 1e9},
}


@pytest.fixture(params=SETTINGS)
def first_seed(request, monkeypatch):
    """Each setting leaves the work to other parts of the solver, and has its own problems."""
    for name, value in SETTINGS[request.param].items():
        monkeypatch.setattr(tuning, name, value)
    if request.param.endswith("alone"):
        monkeypatch.setattr(heuristics, "rewired", lambda instance, forest, *_: instance.pruned(forest))
        monkeypatch.setattr(heuristics, "along", lambda instance, *_: heuristics.shortest_paths(instance))
    return 1000 * list(SETTINGS).index(request.param)


def test_a_forest_is_valid_above_its_bound_and_optimal_with_unlimited_effort(first_seed):
    for seed in range(first_seed, first_seed + 120):
        problem = drawn(seed)
        best = optimum(problem)
        check(problem, random.Random(seed).choice([0, 1, 2e6]), best)
        assert check(problem, math.inf, best), seed


def covering(seed):
    """Set cover in disguise, where dual ascent leaves a gap: node 0, then 8 sets, then 12 elements."""
    chance = random.Random(seed)
    arcs = [(0, one, chance.randint(20, 24)) for one in range(1, 9)]
    arcs += [
        (one, element, chance.randint(30, 32)) for element in range(9, 21) for one in chance.sample(range(1, 9), 3)
    ]
    if seed % 2:
        arcs += [(head, tail, weight) for tail, head, weight in arcs]
    prizes = [0.0] * 9 + [chance.choice([38.0, 45.0, 60.0, math.inf if seed % 3 else 50.0]) for _ in range(12)]
    return Problem(
        digraph(21, *zip(*arcs, strict=True)),
        np.array(prizes),
        np.arange(21) < chance.choice([1, 9, 21]),
        tree_cost=chance.choice([None, None, 35.0]),
        max_nodes=chance.choice([None, None, 13]),
    )


def optimum_by_flows(problem):
    """An integer program, for whole weights. One more node sends each node of the forest a unit over the arcs in it."""
    size, roots = problem.graph.size, np.flatnonzero(problem.may_root)
    tails, heads = np.append(problem.graph.tails(), np.full(len(roots), size)), np.append(problem.graph.head, roots)
    enters, leaves = (np.arange(size)[:, None] == ends for ends in (heads, tails))
    is_terminal, arcs = problem.prizes == math.inf, np.eye(len(heads))
    prizes = np.where(is_terminal, 0, problem.prizes)
    costs = np.append(problem.graph.weight, np.full(len(roots), problem.tree_cost or 0)) - prizes[heads]

    def rows(taken, flow, least, most):
        return LinearConstraint(np.hstack(np.broadcast_arrays(np.atleast_2d(taken), flow)), least, most)

    tail_is_in = np.vstack([enters, np.ones(len(heads))])[tails]
    limits = [
        rows(enters, 0, is_terminal, 1),
        rows(arcs - tail_is_in * (tails < size)[:, None], 0, -np.inf, tails == size),
        rows(-1.0 * enters, 1.0 * enters - leaves, 0, 0),
        rows(-size * arcs, arcs, -np.inf, 0),
        rows(tails == size, 0, 1, 1 if problem.tree_cost is None else size),
        rows(np.ones(len(heads)), 0, 0, problem.max_nodes or size),
    ]
    found = milp(np.append(costs, 0 * costs), constraints=limits, integrality=np.repeat([1, 0], len(costs)))
    return round(found.fun + prizes.sum()) if found.success else math.inf


@functools.cache
def covering_optimum(seed):
    return optimum_by_flows(covering(seed))


def test_the_search_closes_the_gap_that_dual_ascent_leaves(first_seed):
    for seed in range(12):
        assert check(covering(seed), math.inf, covering_optimum(seed)), seed


def test_no_reduction_loses_a_forest_that_just_meets_the_target(first_seed):
    """With no gap to spare, a bound that is too high by one unit shows."""
    for seed in range(12):
        problem, best, effort = covering(seed), covering_optimum(seed), Effort(Ledger(), math.inf)
        most = problem.max_nodes
        search = Search(best + 1, 0, effort) if most is None else LimitedSearch(best + 1, 0, effort, most)
        search.run(replace(Instance.of(problem), reversible=bool(seed % 2 and problem.may_root.all())))
        assert search.cost == search.bound == best, seed


class Hurried(Ledger):
    """Its time is up after some looks at the clock."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def has_time(self):
        self.looks -= 1
        return self.looks >= 0


def test_a_search_that_is_broken_off_anywhere_has_a_forest_and_a_true_bound(monkeypatch):
    monkeypatch.setattr(tuning, "AT_ONCE_TABLE", 1e9)
    proofs = [
        check(covering(seed), math.inf, covering_optimum(seed), Hurried(looks))
        for seed in range(12)
        for looks in (0, 1, 2, 3, 5, 9, 30)
    ]
    assert set(proofs) == {True, False}


def grid(seed, side=30):
    """Too large to be solved within a small effort."""
    chance, graph = np.random.default_rng(seed), nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    (tails, heads), weights = zip(*graph.edges, strict=True), chance.uniform(1, 2, graph.size())
    prizes = chance.uniform(0, 12, len(graph)) * (chance.random(len(graph)) < 0.15)
    both_ways = digraph(len(graph), tails + heads, heads + tails, np.tile(weights, 2))
    return Problem(both_ways, prizes, np.ones(len(graph), np.bool_))


@pytest.mark.parametrize("fields", [{}, {"tree_cost": 6.0}, {"max_nodes": 100}, {"tree_cost": 6.0, "max_nodes": 100}])
def test_a_small_effort_comes_near_its_bound_and_does_so_repeatably(fields):
    problem = replace(grid(0), **fields)
    (forest, bound), again = solve(problem, Ledger(), 3e7), solve(problem, Ledger(), 3e7)
    assert bound.value <= checked_score(problem, forest) <= 1.025 * bound.value
    assert forest.score < solve(problem, Ledger(), 0).forest.score
    assert (forest.parents.tolist(), bound) == (again.forest.parents.tolist(), again.bound)


@pytest.mark.parametrize("seed", range(5))
def test_with_only_terminals_it_finds_the_minimum_arborescence(seed):
    chance, graph = random.Random(seed), nx.gnm_random_graph(40, 300, seed, directed=True)
    nx.set_edge_attributes(graph, {arc: chance.randint(0, 9) for arc in graph.edges}, "weight")
    arcs = digraph(40, *zip(*graph.edges(data="weight"), strict=True))
    best = nx.minimum_spanning_arborescence(graph).size("weight")
    assert check(Problem(arcs, np.full(40, math.inf), np.ones(40, np.bool_)), math.inf, best)


def test_terminals_that_hardly_fit_take_the_dear_short_way_and_none_if_they_do_not():
    graph = digraph(5, [0, 1, 2, 0, 4], [1, 2, 3, 4, 3], [1, 1, 1, 50, 50])
    problem = Problem(graph, np.array([math.inf, 0, 0, math.inf, 0]), np.ones(5, np.bool_), max_nodes=3)
    assert solve(problem, Ledger(), math.inf).forest.nodes.tolist() == [0, 4, 3]
    assert solve(replace(problem, is_free=np.arange(5) == 1), Ledger(), math.inf).forest.score == 3
    assert solve(replace(problem, max_nodes=2), Ledger(), math.inf) is None


def test_a_root_with_no_prize_has_two_branches():
    graph = digraph(4, [0, 1, 1], [1, 2, 3], [0, 0, 0])
    problem = Problem(graph, np.array([0, 0, math.inf, math.inf]), np.ones(4, np.bool_))
    assert solve(problem, Ledger(), 0).forest.nodes.tolist() == [1, 2, 3]
