"""Solving a Steiner problem from a file, in memory, with no server."""

import os
from dataclasses import dataclass

import numpy as np

from steinerdb.arrays import as_ids
from steinerdb.formats.steinlib import read_problem, solution_text
from steinerdb.kernels.graphs import csr
from steinerdb.ledger import Ledger
from steinerdb.requests.parsing import parsed
from steinerdb.requests.shared import Budgets
from steinerdb.solver.solve import solve as solve_in_memory
from steinerdb.solver.subtrees import tree_of_nodes
from steinerdb.sums import checked_sum


@dataclass(frozen=True, slots=True)
class Solved:
    status: str  # "optimal", "feasible" or "disconnected"
    cost: float  # inf if disconnected
    lower_bound: float
    edges: tuple[tuple[int, int], ...]  # by the file's node numbers

    def to_text(self) -> str:
        """In PACE's format."""
        return solution_text(self.cost, self.edges)


def solve(file: str | os.PathLike[str], *, timeout: float | None = None) -> Solved:
    """The optimal tree of a PACE or SteinLib file, or the best one found within `timeout` seconds."""
    budgets, ledger = parsed(Budgets, {"timeout": timeout}), Ledger()
    ledger.limit(budgets.timeout, None)
    edges, terminals = read_problem(file)
    ends = as_ids([end for edge in edges for end in edge[:2]] + terminals)
    names, places = np.unique(ends, return_inverse=True)
    links = places[: 2 * len(edges)]
    graph = csr(len(names), links[::2], links[1::2], [edge[2] for edge in edges])
    groups = list(np.unique(places[len(links) :])[:, None])
    found = solve_in_memory(graph, groups, ledger, np.inf)
    if found is None:
        return Solved("disconnected", np.inf, np.inf, ())
    tree = tree_of_nodes(graph, found.nodes, groups)
    pairs = tuple((int(names[a]), int(names[b])) for a, b in sorted(tree.weights))
    cost = checked_sum(tree.cost)
    return Solved("optimal", cost, cost, pairs) if found.exact else Solved("feasible", cost, found.bound.value, pairs)
