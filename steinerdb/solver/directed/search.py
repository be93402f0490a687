"""The search for a forest that is cheaper than a given cost, on weights that are whole numbers.

Paper: Leitner, Ljubić, Luipersbeck and Sinnl, "A Dual Ascent-Based Branch-and-Bound Framework for the Prize-Collecting
Steiner Tree and Related Problems", 2018.
Guarantee: the bound is true at any time, and meets the cost if the effort lasts. Cost: exponential at worst.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.kernels.arborescences import OUT
from steinerdb.solver.branch_and_bound import table_fits
from steinerdb.solver.directed import heuristics
from steinerdb.solver.directed.bounds import Ascent
from steinerdb.solver.directed.branching import halves
from steinerdb.solver.directed.effort import Effort
from steinerdb.solver.directed.instance import Found, Instance


class Branch(NamedTuple):
    bound: float
    instance: Instance
    price: float = 0.0  # of a node, under `max_nodes`


class Search:
    """Local search from above and dual ascent from below shrink the graph, until a table or branching ends it."""

    def __init__(self, cost: float, slack: int, effort: Effort, enough: float = 0.0) -> None:
        """Forests that tie but for rounding differ by up to `slack`. It stops at one that costs `enough` or less."""
        self.best: Found | None = None  # None: there is none below the given cost so far
        self.cost, self.bound = cost, 0.0
        self._slack, self._effort, self._enough = slack, effort, enough
        self._chance = np.random.default_rng(0)

    def run(self, instance: Instance) -> None:
        price = self._first_price(instance)
        if self._effort.left <= 0:
            self._try_greedy(instance, price)
        else:
            self.bound = self._searched(Branch(0.0, instance, price))

    @property
    def _target(self) -> float:
        """The most that a better forest can cost."""
        return self.cost - self._slack - 1

    def _goes_on(self) -> bool:
        return self.cost > self._enough and self._effort.lasts()

    @contextmanager
    def _for_at_most(self, work: float) -> Iterator[None]:
        whole, self._effort = self._effort, self._effort.part(work)
        yield
        self._effort = whole

    def _searched(self, branch: Branch) -> float:
        """Returns a bound. Restarts and branching take turns, and branching gets more while restarts gain nothing."""
        whole = self._narrowed(branch, thorough=True)
        pending, idle = [whole] if whole else [], 0
        while whole and pending and self._goes_on():
            cost, spent = self.cost, self._effort.spent
            self._restart(whole)
            idle = 0 if self.cost < cost else idle + 1
            if idle and self._solved_by_table(whole.instance, tuning.LARGEST_TABLE):
                return self._bound_of([])
            with self._for_at_most((self._effort.spent - spent) * idle * tuning.BRANCHING_SHARE):
                self._branch(pending)
        return self._bound_of(pending)

    def _bound_of(self, pending: list[Branch]) -> float:
        return min([self._target + 1, *(branch.bound for branch in pending)])

    def _branch(self, pending: list[Branch]) -> None:
        while pending and self._goes_on():
            if len(pending) < tuning.MOST_OPEN_BRANCHES:  # best first raises the bound, and depth first saves memory
                pending.sort(key=lambda branch: -branch.bound)
            if rest := self._narrowed(pending.pop(), thorough=False):
                forest = self._try_greedy(rest.instance, rest.price)
                parts = [] if forest is None else halves(rest.instance, forest)
                pending += [rest._replace(instance=half) for half in parts]

    def _narrowed(self, branch: Branch, *, thorough: bool) -> Branch | None:
        """The part of it that may hold a better forest, if any does. Only a `thorough` one searches cores."""
        table, most_stalls = (tuning.QUICK_TABLE, 1) if thorough else (tuning.SMALL_TABLE, 0)
        before, stalls = math.inf, 0
        while branch.bound <= self._target and (instance := branch.instance.simplified()):
            branch, arcs = branch._replace(instance=instance), len(instance.graph.head)
            stalls, before = stalls + (arcs >= tuning.STALLED * before), arcs
            if not self._goes_on():
                return branch
            if self._solved_by_table(instance, table if stalls else tuning.AT_ONCE_TABLE):
                break
            if stalls > most_stalls:
                return branch
            if not (tighter := self._tightened(branch, thorough, hasty=not stalls)):
                break
            branch = tighter
        return None

    def _tightened(self, branch: Branch, thorough: bool, hasty: bool) -> Branch | None:
        instance = branch.instance
        ascent = Ascent(instance, self._target, self._effort, self._chance, hasty=hasty)
        if ascent.bound > self._target or (forest := heuristics.along(instance, ascent, self._effort)) is None:
            return None
        self._try_near(branch, ascent, instance.pruned(forest), thorough)
        smaller = ascent.shrunk(instance, self._target)
        return Branch(max(branch.bound, ascent.bound), smaller) if smaller else None

    def _try_near(self, branch: Branch, ascent: Ascent, forest: Ids, thorough: bool) -> None:
        """A large graph is searched only in its core, where the ascent expects good forests."""
        instance = branch.instance
        core = ascent.core(instance, forest) if thorough else None
        if core is None:
            self._try(instance, forest, branch.price)
            return
        self._try(core, core.imported(instance.exported(forest)), branch.price)
        with self._for_at_most(min(tuning.CORE_EFFORT, tuning.CORE_EFFORT_SHARE * self._effort.left)):
            self._searched(Branch(max(branch.bound, ascent.bound), core, branch.price))

    def _solved_by_table(self, instance: Instance, most_work: float) -> bool:
        groups = int(np.count_nonzero(instance.prizes)) + 1
        if not table_fits(instance.graph, groups, min(most_work, self._effort.left) / tuning.TABLE_FILL):
            return False
        ascent = Ascent(instance, self._target, self._effort, self._chance, itemised=True)
        if (forest := ascent.cheapest_forest(self._effort)) is None:
            return self._effort.lasts()
        self._offer(instance, forest)
        return True

    def _restart(self, branch: Branch) -> None:
        """Local search from a few ascents under shaken weights, and a short search in the union of the results."""
        instance, priced = branch.instance, self._priced(branch.instance, branch.price)
        pool = np.isin(instance.origin, self.best.nodes if self.best else [])
        for _ in range(tuning.POOL):
            if not self._goes_on():
                return
            if (forest := heuristics.shaken(priced, self._target, self._effort, self._chance)) is not None:
                pool |= self._try(instance, forest, branch.price) != OUT
        if merged := instance.only(pool):
            with self._for_at_most(tuning.POOL_EFFORT):
                self._branch([branch._replace(instance=merged)])

    def _try_greedy(self, instance: Instance, price: float) -> Ids | None:
        forest = heuristics.greedy(self._priced(instance, price), self._effort)
        return None if forest is None else self._try(instance, forest, price)

    def _try(self, instance: Instance, forest: Ids, price: float) -> Ids:
        forest = heuristics.local_optimum(instance, forest, self._effort)
        self._offer(instance, forest)
        return forest

    def _first_price(self, instance: Instance) -> float:
        """Nodes have a price only in `LimitedSearch`."""
        return 0.0

    def _priced(self, instance: Instance, price: float) -> Instance:
        return instance

    def _offer(self, instance: Instance, forest: Ids) -> None:
        if (cost := instance.cost(forest)) <= self._target:
            self.cost, self.best = cost, instance.exported(forest)
