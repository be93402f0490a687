"""The solver for directed and prize-collecting problems, against a brute force in fractions."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from steinerdb import tuning
from steinerdb.kernels.graphs import digraph
from steinerdb.ledger import Ledger
from steinerdb.solver.directed.problem import Problem
from steinerdb.solver.directed.solve import solve

WEIGHTS = {
    "ties": lambda chance: chance.randint(0, 3),
    "whole": lambda chance: chance.randint(1, 30),
    "fractions": lambda chance: chance.choice([0.1, 0.2, 0.3, chance.random()]),
    "extremes": lambda chance: chance.choice([0, 1e-300, 0.1, 1, 3, 1e15, 1e300]),
}


def drawn(seed, most_nodes=8, limited=None):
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
    limited = chance.random() < 0.4 if limited is None else limited
    return Problem(
        digraph(size, *zip(*arcs, strict=True)),
        prizes,
        may_root,
        tree_cost=float(weight(chance)) if chance.random() < 0.3 else None,
        max_nodes=chance.randint(0, size) if limited else None,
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


def check(problem, effort, best):
    found = solve(problem, Ledger(), effort)
    if found is None or found.forest is None:
        assert best == math.inf if found is None else effort < math.inf and problem.max_nodes is not None
        assert found is None or found.bound.value <= best
        return
    score, is_met = checked_score(problem, found.forest), found.bound.meets(found.forest.score)
    assert found.bound.value <= best <= score
    assert is_met or effort < math.inf
    assert not is_met or score <= best * Fraction(1 + 1e-11)


@pytest.mark.parametrize("tables", [True, False], ids=["tables", "branching"])
def test_a_forest_is_valid_above_its_bound_and_optimal_with_unlimited_effort(tables, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_TABLE_CELLS", tuning.MOST_TABLE_CELLS if tables else 0)
    for seed in range(tables, 600, 2):
        problem = drawn(seed)
        best = optimum(problem)
        for effort in (0, 1, 2e6, math.inf):
            check(problem, effort, best)
