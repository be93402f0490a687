"""The cheapest directed trees in what has been read, in order.

Paper: Lawler, "A Procedure for Computing the K Best Solutions to Discrete Optimization Problems", 1972.
Any other tree has another root than the best one, or lacks one of its arcs. The search splits on the first such
difference, and solves each part.
"""

import heapq
import math
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, Pair, mask_of
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.graphs import count_reaching, digraph, transposed
from steinerdb.methods.forests.search import ForestSearch
from steinerdb.solver.directed.problem import Forest, Problem
from steinerdb.solver.directed.solve import solve


class _Part(NamedTuple):
    """The trees that have one of the `roots`, all of the `required` arcs, and none of the `barred`."""

    roots: Ids
    required: tuple[Pair, ...] = ()
    barred: tuple[Pair, ...] = ()

    def of(self, problem: Problem) -> Problem:
        graph, prizes = problem.graph, problem.prizes.copy()
        tails, parent = graph.tails(), np.full(graph.size, -1)
        for tail, head in self.required:
            parent[head], prizes[head] = tail, np.inf
        kept = (parent[graph.head] < 0) | (parent[graph.head] == tails)
        kept &= np.isin(tails * graph.size + graph.head, [a * graph.size + b for a, b in self.barred], invert=True)
        part = digraph(graph.size, tails[kept], graph.head[kept], graph.weight[kept])
        return replace(problem, graph=part, prizes=prizes, may_root=mask_of(self.roots, graph.size))

    def without(self, tree: Forest, size: int) -> list["_Part"]:
        """The other trees of this part. Nodes from `size` on stand for groups, and make no difference."""
        arcs = zip(tree.parents[1:].tolist(), tree.nodes[1:].tolist(), strict=True)
        further = [arc for arc in arcs if arc[1] < size and arc not in self.required]
        root = tree.nodes[:1]
        parts = [_Part(root, (*self.required, *further[:i]), (*self.barred, arc)) for i, arc in enumerate(further)]
        return [*parts, self._replace(roots=np.setdiff1d(self.roots, root))] if len(self.roots) > 1 else parts


def offer_cheapest_known(search: ForestSearch, effort: float) -> None:
    """Exact if `effort` is unlimited."""
    problem, ledger, tick = _between_roots_and_terminals(search.known_problem()), search.subgraph.ledger, count()
    solves = math.inf if effort == math.inf else tuning.SOLVES_PER_TREE * search.top
    queue = [(0.0, next(tick), _Part(np.flatnonzero(problem.may_root)))]
    while queue and solves > 0 and queue[0][0] < search.cutoff:
        ledger.require()
        part, solves = heapq.heappop(queue)[-1], solves - 1
        solution = solve(part.of(problem), ledger, effort / tuning.SOLVES_PER_TREE)
        if solution and (tree := solution.forest):
            search.offer_solved(tree)
            for smaller in part.without(tree, search.subgraph.csr.size):
                heapq.heappush(queue, (tree.score, next(tick), smaller))


def _between_roots_and_terminals(problem: Problem) -> Problem:
    """Without the arcs and roots that no tree can have. Most of a lazily read graph is such."""
    graph, against = problem.graph, transposed(problem.graph)
    terminals = np.flatnonzero(problem.prizes == np.inf)
    may_root = problem.may_root & (count_reaching(against, terminals) == len(terminals))
    is_useful = dijkstra(graph, np.flatnonzero(may_root)).distance < np.inf
    is_useful &= dijkstra(against, terminals).distance < np.inf
    kept = is_useful[graph.tails()] & is_useful[graph.head]
    return replace(
        problem, graph=digraph(graph.size, graph.tails()[kept], graph.head[kept], graph.weight[kept]), may_root=may_root
    )
