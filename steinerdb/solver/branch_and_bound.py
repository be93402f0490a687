"""The search for a tree that is cheaper than a given one, on weights that are whole numbers."""

import math

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids, Mask, mask_of
from steinerdb.kernels.dual_ascent import dual_ascent
from steinerdb.kernels.subsets import SubsetTable, subset_work
from steinerdb.ledger import Ledger
from steinerdb.solver.instance import Instance


def table_fits(graph: Csr, groups: int, work: float) -> bool:
    return subset_work(graph, groups) <= work and graph.size * 2 ** (groups - 1) <= tuning.MOST_TABLE_CELLS


class BranchAndBound:
    """Local search from above and dual ascent from below shrink the graph, until a table or branching ends it."""

    def __init__(self, instance: Instance, nodes: Ids, cost: float, slack: int, ledger: Ledger, effort: float) -> None:
        """`nodes` make a tree of that `cost`. Trees that tie but for rounding differ by up to `slack`."""
        self.nodes, self.cost, self.bound = nodes, cost, 0.0
        self._instance, self._slack, self._ledger, self._effort = instance, slack, ledger, effort
        self._random = np.random.default_rng(0)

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
            self.bound = min([self._target + 1, *(bound for bound, _ in pending)])

    @property
    def _target(self) -> float:
        """The most that a better tree can cost."""
        return self.cost - self._slack - 1

    def _narrowed(self, instance: Instance, bound: float, table: float) -> tuple[Instance | None, float]:
        """The part of `instance` that may hold a better tree, if any does, and a lower bound."""
        before = math.inf
        while bound <= self._target:
            graph, terminals = instance.graph, instance.terminals
            stalled = len(graph.head) > tuning.STALLED * before
            if table_fits(graph, len(terminals), min(self._effort, table) if stalled else ascent_work(graph)):
                self._fill_table(instance)
                break
            if stalled or (self._effort < 0 and before < math.inf):
                return instance, bound
            before = len(graph.head)
            self._ledger.require()
            root = terminals[self._random.integers(len(terminals)) if bound else 0]
            ascent = dual_ascent(graph, terminals, root, self._ledger.has_time)
            self._effort -= ascent_work(graph)
            bound = max(bound, ascent.bound)
            if instance is self._instance:
                self.bound = bound
            if bound <= self._target and (paid := instance.with_nodes(ascent.from_root == 0)):
                self._try(paid, paid.greedy())
            smaller = instance.with_arcs(ascent.through <= self._target)
            if not smaller:
                break
            instance = smaller
        return None, self._target + 1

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
        passes = tuning.LOCAL_SEARCH_PASSES if self._effort > 0 else 1
        cost, nodes = instance.local_optimum(nodes, passes, self._ledger.has_time)
        self._effort -= _local_search_work(instance)
        if cost <= self._target:
            self.cost, self.nodes = cost, instance.origin[nodes]
        return nodes


def ascent_work(graph: Csr) -> float:
    work = tuning.ASCENT_WORK
    return work.per_arc * len(graph.head) + work.per_node * graph.size + work.per_call


def _local_search_work(instance: Instance) -> float:
    graph, work = instance.graph, tuning.LOCAL_SEARCH_WORK
    return (work.per_arc * len(graph.head) + work.per_node * graph.size) * len(instance.terminals) + work.per_call
