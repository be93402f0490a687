"""Solving a Steiner problem from a file, in memory, with no server."""

import os
from dataclasses import dataclass

import numpy as np

from steinerdb.arrays import as_ids
from steinerdb.formats import steinlib
from steinerdb.kernels.graphs import csr, digraph, edge_weights
from steinerdb.kernels.warm_up import warm_up_directed
from steinerdb.ledger import Ledger
from steinerdb.requests.parsing import parsed
from steinerdb.requests.shared import Budgets
from steinerdb.solver.directed.problem import Problem
from steinerdb.solver.directed.solve import solve as solve_directed
from steinerdb.solver.solve import solve as solve_in_memory
from steinerdb.solver.subtrees import tree_of_nodes
from steinerdb.sums import checked_sum, total


@dataclass(frozen=True, slots=True)
class Solved:
    status: str  # "optimal", "feasible" or "disconnected"
    cost: float  # of the edges; inf if disconnected
    lower_bound: float  # of the score, if there are prizes
    edges: tuple[tuple[int, int], ...]  # by the file's node numbers; an arc has its tail first
    score: float | None = None  # if there are prizes: the cost, plus those that are left out
    root: int | None = None  # if there are arcs or prizes: the node from which the edges lead away

    def to_text(self) -> str:
        """In PACE's format."""
        lines = self.edges if self.edges or self.root is None else [(self.root,)]
        return steinlib.solution_text(self.cost if self.score is None else self.score, lines)


DISCONNECTED = Solved("disconnected", np.inf, np.inf, ())


def solve(file: str | os.PathLike[str], *, timeout: float | None = None) -> Solved:
    """The optimal tree of a PACE or SteinLib file, or the best one found within `timeout` seconds."""
    budgets, ledger = parsed(Budgets, {"timeout": timeout}), Ledger()
    ledger.limit(budgets.timeout, None)
    problem = steinlib.read_problem(file)
    if problem.root:
        problem.terminals.append(problem.root)
    return _directed(problem, ledger) if problem.arcs or problem.prizes else _plain(problem, ledger)


def _plain(problem: steinlib.Problem, ledger: Ledger) -> Solved:
    edges, terminals = problem.edges, problem.terminals
    ends = as_ids([end for edge in edges for end in edge[:2]] + terminals)
    names, places = np.unique(ends, return_inverse=True)
    links = places[: 2 * len(edges)]
    graph = csr(len(names), links[::2], links[1::2], [edge[2] for edge in edges])
    groups = list(np.unique(places[len(links) :])[:, None])
    found = solve_in_memory(graph, groups, ledger, np.inf)
    if found is None:
        return DISCONNECTED
    tree = tree_of_nodes(graph, found.nodes, groups)
    pairs = tuple((int(names[a]), int(names[b])) for a, b in sorted(tree.weights))
    cost = checked_sum(tree.cost)
    return Solved("optimal", cost, cost, pairs) if found.exact else Solved("feasible", cost, found.bound.value, pairs)


def _directed(read: steinlib.Problem, ledger: Ledger) -> Solved:
    with ledger.off_the_clock():
        warm_up_directed()
    arcs = read.arcs + read.edges + [(head, tail, weight) for tail, head, weight in read.edges]
    tails, heads, weights = ([arc[column] for arc in arcs] for column in range(3))
    names = np.unique(as_ids([*tails, *heads, *read.terminals, *read.prizes]))
    graph = digraph(len(names), names.searchsorted(tails), names.searchsorted(heads), weights)
    prizes = np.zeros(graph.size)
    prizes[names.searchsorted(list(read.prizes))] = list(read.prizes.values())
    prizes[names.searchsorted(read.terminals)] = np.inf
    may_root = names == read.root if read.root else np.ones(graph.size, np.bool_)
    found = solve_directed(Problem(graph, prizes, may_root), ledger, np.inf)
    if found is None or found.forest is None:
        return DISCONNECTED

    nodes, parents, score = found.forest
    is_optimal = found.bound.meets(checked_sum(score))
    return Solved(
        status="optimal" if is_optimal else "feasible",
        cost=total(edge_weights(graph, parents[1:], nodes[1:])),
        lower_bound=score if is_optimal else found.bound.value,
        edges=tuple(zip(names[parents[1:]].tolist(), names[nodes[1:]].tolist(), strict=True)),
        score=score if read.prizes else None,
        root=int(names[nodes[0]]),
    )
