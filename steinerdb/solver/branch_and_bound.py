"""The search for a tree that is cheaper than a given one, on weights that are whole numbers."""

import math
from functools import cached_property

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Floats, Mask, mask_of
from steinerdb.kernels.best_first import MOST_TERMINALS
from steinerdb.kernels.dual_ascent import Ascent, dual_ascent
from steinerdb.kernels.subsets import subset_work
from steinerdb.solver.incumbent import Incumbent
from steinerdb.solver.instance import Instance


def table_fits(graph: Csr, groups: int, work: float) -> bool:
    return subset_work(graph, groups) <= work and graph.size * 2 ** (groups - 1) <= tuning.MOST_TABLE_CELLS


def ascent_work(graph: Csr) -> float:
    work = tuning.ASCENT_WORK
    return work.per_arc * len(graph.head) + work.per_node * graph.size + work.per_call


class BranchAndBound:
    """Local search from above and dual ascent from below shrink the graph, until an exact search ends it."""

    def __init__(self, instance: Instance, best: Incumbent) -> None:
        self.bound = 0.0
        self._whole, self._best, self._is_unlimited = instance.contracted(), best, best.effort == math.inf
        # With many terminals a proof is seldom within a finite effort, so it is tried only while it comes cheaply.
        self._is_hurried = len(instance.terminals) > tuning.FEW_TERMINALS and not self._is_unlimited

    def run(self) -> None:
        best, whole = self._best, self._whole
        rest, self.bound = self._narrowed(whole, 0.0, tuning.SMALL_TABLE if self._is_hurried else tuning.QUICK_TABLE)
        if not (rest and self._is_unlimited):
            return
        best.improve(whole, best.within(whole), tuning.LOCAL_SEARCH_PASSES)
        self._restart(rest)
        rest, self.bound = self._narrowed(rest, self.bound, tuning.LARGEST_TABLE, tuning.LAST_STALLS)
        pending = [(self.bound, rest)] if rest else []
        while pending:
            bound, branch = pending.pop()
            rest, bound = self._narrowed(branch, bound, tuning.SMALL_TABLE)
            pending += [(bound, half) for half in self._halves(rest)] if rest else []
            self.bound = min([best.target + 1, *(bound for bound, _ in pending)])

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng(0)

    def _narrowed(
        self, instance: Instance, bound: float, table: float, stalls: int = 1
    ) -> tuple[Instance | None, float]:
        """The part of `instance` that may hold a better tree, if any does, and a lower bound.

        Once the reductions have stalled so many times, a table ends them, if it takes no more work than `table`.
        """
        best, terminals = self._best, len(instance.terminals)
        while bound <= best.target:
            ascent, bound = self._bounded(instance, bound, self._search_work(instance, table))
            if bound > best.target:
                break
            through, arcs = ascent.through, len(instance.graph.head)
            if instance is self._whole:
                self.bound = bound
                self._search_core(instance, through)
            kept = through <= best.target
            if self._is_hurried and bound <= best.target and np.count_nonzero(kept) > tuning.STALLED * arcs:
                return instance, bound
            if bound > best.target or not (smaller := instance.with_arcs(kept)):
                break
            instance, stalls = smaller, stalls - (len(smaller.graph.head) > tuning.STALLED * arcs)
            if not stalls and table_fits(smaller.graph, terminals, min(best.effort, table)):
                best.fill_table(instance)
                break
            if not stalls or best.effort < 0:
                return instance, bound
        return None, best.target + 1

    def _search_work(self, instance: Instance, table: float) -> float:
        """For best-first search after an ascent: none where it seldom ends, and more where it may spare a table."""
        graph, terminals = instance.graph, len(instance.terminals)
        if terminals > MOST_TERMINALS or terminals * graph.size > tuning.MOST_TABLE_CELLS:
            return 0.0
        work = tuning.SEARCH_SHARE * ascent_work(graph)
        if self._is_unlimited and table > tuning.SMALL_TABLE:
            work = tuning.PATIENT_SEARCH_SHARE * ascent_work(graph)
        elif terminals > tuning.FEW_TERMINALS:
            return work if self._is_hurried and len(graph.head) <= tuning.FEW_ARCS else 0.0
        elif instance is not self._whole:
            work = max(work, tuning.SPARING_SHARE * min(self._best.effort, table, subset_work(graph, terminals)))
        return min(work, tuning.QUICK_TABLE)  # it cannot look at the clock

    def _bounded(self, instance: Instance, bound: float, work: float) -> tuple[Ascent, float]:
        """One ascent, and the trees that it points to."""
        best, graph, terminals = self._best, instance.graph, instance.terminals
        best.ledger.require()
        is_first = instance is self._whole
        root = instance.middle_terminal(best.within(instance)) if is_first else self._random.choice(terminals)
        growth = tuning.FINE_GROWTH if self._is_unlimited and not is_first else tuning.QUICK_GROWTH
        ascent = dual_ascent(
            graph, terminals, root, best.ledger.has_time, limit=best.target, growth=growth, itemised=work > 0
        )
        best.effort -= ascent_work(graph)
        bound = max(bound, ascent.bound)
        if is_first:
            self.bound = bound
        if bound <= best.target:
            best.follow(instance, ascent)
        if bound <= best.target and work:
            bound = max(bound, best.search(instance, ascent, work))
        return ascent, bound

    def _search_core(self, instance: Instance, through: Floats) -> None:
        """Look for trees in the few arcs that the ascent rates best, and those of the best tree."""
        best, graph = self._best, instance.graph
        arcs = min(tuning.CORE_ARCS_PER_TERMINAL * len(instance.terminals), len(through) - 1)
        rated, own = through <= min(np.partition(through, arcs)[arcs], best.target), best.within(instance)
        if not (core := instance.with_arcs(rated | (own[graph.tails()] & own[graph.head]))):
            return
        pool = np.zeros(core.graph.size, np.bool_)
        for _ in range(tuning.CORE_ASCENTS):
            if self.bound > best.target:
                return
            shaken, root = (
                core.shaken(self._random, tuning.CORE_SHAKING, best.cost),
                self._random.choice(core.terminals),
            )
            pool |= best.follow(core, dual_ascent(shaken.graph, core.terminals, root, best.ledger.has_time, limit=0))
        self._merge(core, pool)
        if self.bound <= best.target:
            best.improve(core, core.joining(best.within(core)), tuning.CORE_PASSES)

    def _restart(self, instance: Instance) -> None:
        """Local search from greedy trees under shaken weights."""
        best, idle = self._best, 0
        while idle < tuning.PATIENCE and self.bound <= best.target:
            cost, pool = best.cost, np.zeros(instance.graph.size, np.bool_)
            for _ in range(tuning.POOL):
                shaken = instance.shaken(self._random, self._random.uniform(*tuning.SHAKING), cost)
                start = shaken.greedy(int(self._random.integers(len(instance.terminals))))
                pool |= best.improve(instance, start, tuning.LOCAL_SEARCH_PASSES)
            self._merge(instance, pool)
            idle = 0 if best.cost < cost else idle + tuning.POOL

    def _merge(self, instance: Instance, pool: Mask) -> None:
        """The union of a few good trees is small, and often holds a better one."""
        if merged := instance.with_nodes(pool | self._best.within(instance)):
            self._narrowed(merged, self.bound, tuning.SMALL_TABLE)

    def _halves(self, instance: Instance) -> list[Instance]:
        """Without and with the busiest Steiner node of a good tree."""
        graph = instance.graph
        tree = self._best.improve(instance, instance.greedy(), tuning.LOCAL_SEARCH_PASSES)
        busy = np.bincount(graph.tails()[tree[graph.head]], minlength=graph.size)
        busy[tree] += graph.size  # the tree's own nodes come first
        busy[instance.terminals] = -1
        if busy.max() < 0:  # only terminals are left, and their spanning tree has been tried
            return []
        node = busy.argmax()
        without = instance.with_nodes(~mask_of([node], graph.size))
        forced = instance._replace(terminals=np.append(instance.terminals, node))
        return [without, forced] if without else [forced]
