"""The best tree that a given effort finds, with a lower bound. With unlimited effort it is exact."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import FLOAT_ERROR, ROUNDING, Csr, Ids, Mask, mask_of
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.dual_ascent import dual_ascent
from steinerdb.kernels.subsets import SubsetTable, subset_work
from steinerdb.ledger import BudgetExhausted, Ledger
from steinerdb.solver.instance import Instance, relevant_part, without_groups

STEP_SLACK = 1e-3  # of the step between two costs: far above any rounding error, and far below a step


class Solution(NamedTuple):
    nodes: Ids  # they are connected, and touch every group
    bound: float  # no tree costs less
    exact: bool  # their spanning tree meets the bound


def solve(graph: Csr, groups: Sequence[Ids], ledger: Ledger, effort: float) -> Solution | None:
    """None if no component touches every group. When the ledger's time is up, the best so far."""
    part, groups, origin = relevant_part(graph, groups)
    if not part.size:
        return None
    if len(groups) == 1:
        return Solution(origin[groups[0][:1]], 0.0, True)
    if any(len(group) > 1 for group in groups) and _fits(part, len(groups), min(effort, tuning.LARGEST_TABLE)):
        with suppress(BudgetExhausted):
            star = float(np.min(sum(dijkstra(part, group).distance for group in groups)))
            cost, nodes = SubsetTable(part, groups, star * (1 + ROUNDING), ledger.require, best_only=True).best()
            return Solution(origin[nodes], cost, True)
    instance, surcharge = without_groups(part, groups)
    search = _BranchAndBound(instance, ledger, effort)
    with suppress(BudgetExhausted):
        search.run()
    found = search.nodes[search.nodes < part.size]
    return Solution(origin[found], max(0.0, search.bound - surcharge), search.bound >= search.cost)


def _fits(graph: Csr, groups: int, work: float) -> bool:
    return subset_work(graph, groups) <= work and graph.size * 2 ** (groups - 1) <= tuning.MOST_TABLE_CELLS


class _BranchAndBound:
    """Local search from above and dual ascent from below shrink the graph, until a table or branching ends it."""

    def __init__(self, instance: Instance, ledger: Ledger, effort: float) -> None:
        self._instance, self._ledger, self._effort = instance, ledger, effort
        self._random = np.random.default_rng(0)
        weights = instance.graph.weight
        self._step = next((step for step in (1.0, 0.5) if not (weights % step).any()), 0.0)  # between two costs
        self.cost, self.nodes, self.bound = math.inf, np.flatnonzero(instance.greedy()), 0.0

    def run(self) -> None:
        self._try(self._instance, mask_of(self.nodes, self._instance.graph.size))
        rest, self.bound = self._narrowed(self._instance, self.bound, tuning.QUICK_TABLE)
        if rest:
            self._restart(rest)
            rest, self.bound = self._narrowed(rest, self.bound, tuning.LARGEST_TABLE)
        pending = [(self.bound, rest)] if rest else []
        while pending and self._effort == math.inf:
            bound, branch = pending.pop()
            rest, bound = self._narrowed(branch, bound, tuning.SMALL_TABLE)
            pending += [(bound, half) for half in self._halves(rest)] if rest else []
            self.bound = min([self.cost, *(bound for bound, _ in pending)])

    @property
    def _target(self) -> float:
        """The most that a better tree can cost."""
        return self.cost - max(self._step * (1 - STEP_SLACK), self.cost * FLOAT_ERROR, math.ulp(0))

    def _narrowed(self, instance: Instance, bound: float, table: float) -> tuple[Instance | None, float]:
        """The part of `instance` that may hold a better tree, if any does, and a lower bound."""
        before = math.inf
        while bound <= self._target:
            graph, terminals = instance.graph, instance.terminals
            stalled = len(graph.head) > tuning.STALLED * before
            if _fits(graph, len(terminals), min(self._effort, table) if stalled else ascent_work(graph)):
                self._fill_table(instance)
                break
            if stalled or (self._effort < 0 and before < math.inf):
                return instance, bound
            before = len(graph.head)
            self._ledger.require()
            root = terminals[self._random.integers(len(terminals)) if bound else 0]
            ascent = dual_ascent(graph, terminals, root)
            self._effort -= ascent_work(graph)
            bound = max(bound, self._rounded_up(ascent.bound))
            if instance is self._instance:
                self.bound = min(bound, self.cost)
            if bound <= self._target and (paid := instance.with_nodes(ascent.from_root <= bound * ROUNDING)):
                self._try(paid, paid.greedy())
            smaller = instance.with_arcs(ascent.through <= self._target)
            if not smaller:
                break
            instance = smaller
        return None, self.cost

    def _rounded_up(self, bound: float) -> float:
        return self._step * math.ceil(bound / self._step - STEP_SLACK) if self._step else bound

    def _fill_table(self, instance: Instance) -> None:
        self._effort -= subset_work(instance.graph, len(instance.terminals))
        groups = list(instance.terminals[:, None])
        cost, nodes = SubsetTable(instance.graph, groups, self._target, self._ledger.require, best_only=True).best()
        if cost <= self._target:
            self.cost, self.nodes = cost, instance.origin[nodes]

    def _restart(self, instance: Instance) -> None:
        """Local search from greedy trees under shaken weights, and the best tree in the union of a few."""
        graph, idle = instance.graph, 0
        tails, pool = graph.tails(), np.zeros(graph.size, np.bool_)
        while idle < tuning.PATIENCE and self._effort > 0 and self.bound <= self._target:
            cost = self.cost
            for _ in range(tuning.POOL):
                noise = 1 + self._random.random(graph.size) * self._random.uniform(*tuning.SHAKING)
                shaken = instance._replace(
                    graph=graph._replace(weight=graph.weight * (noise[tails] + noise[graph.head]))
                )
                pool |= self._try(instance, shaken.greedy(int(self._random.integers(len(instance.terminals)))))
            if merged := instance.with_nodes(pool | np.isin(instance.origin, self.nodes)):
                self._narrowed(merged, 0.0, tuning.SMALL_TABLE)
            pool[:] = False
            idle = 0 if self.cost < cost else idle + tuning.POOL

    def _halves(self, instance: Instance) -> list[Instance]:
        """Without and with the busiest Steiner node of a good tree."""
        graph = instance.graph
        tree = self._try(instance, instance.greedy())
        busy = np.bincount(graph.tails()[tree[graph.head]], minlength=graph.size)
        busy[tree] += graph.size  # the tree's own nodes come first
        busy[instance.terminals] = -1
        if busy.max() < 0:  # only terminals are left, and their spanning tree has been tried
            return []
        node = busy.argmax()
        without = instance.with_nodes(~mask_of([node], graph.size))
        forced = instance._replace(terminals=np.append(instance.terminals, node))
        return [without, forced] if without else [forced]

    def _try(self, instance: Instance, nodes: Mask) -> Mask:
        self._ledger.require()
        cost, nodes = instance.local_optimum(nodes, tuning.LOCAL_SEARCH_PASSES if self._effort > 0 else 1)
        self._effort -= _local_search_work(instance)
        if cost < self.cost:
            self.cost, self.nodes = cost, instance.origin[nodes]
        return nodes


def ascent_work(graph: Csr) -> float:
    work = tuning.ASCENT_WORK
    return work.per_arc * len(graph.head) + work.per_node * graph.size + work.per_call


def _local_search_work(instance: Instance) -> float:
    graph, work = instance.graph, tuning.LOCAL_SEARCH_WORK
    return (work.per_arc * len(graph.head) + work.per_node * graph.size) * len(instance.terminals) + work.per_call
