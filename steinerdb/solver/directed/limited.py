"""The search under `max_nodes`.

A price on each node makes a problem with no limit, whose bound less the price of `max_nodes` nodes holds for this one:
a Lagrangian relaxation. Its forests are grown, cut to size by a knapsack, and grown again.
Guarantee and cost: as for `Search`. The bound may stay below the optimum at every price, and branching closes that gap.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.kernels.arborescences import OUT
from steinerdb.kernels.knapsack import cheapest_part
from steinerdb.solver.directed import heuristics
from steinerdb.solver.directed.bounds import Ascent
from steinerdb.solver.directed.effort import Effort
from steinerdb.solver.directed.instance import Instance
from steinerdb.solver.directed.search import Branch, Search


class _Sample(NamedTuple):
    """A forest that is good at some price."""

    cost: float
    nodes: int


class LimitedSearch(Search):
    def __init__(self, cost: float, slack: int, effort: Effort, most: int) -> None:
        super().__init__(cost, slack, effort)
        self._most = most

    def _solved_by_table(self, instance: Instance, most_work: float) -> bool:
        return False  # it cannot count nodes

    def _tightened(self, branch: Branch) -> Branch | None:
        """Each next price is that at which the last forests above and within the limit tie."""
        price, above, within = branch.price, None, None
        for _ in range(tuning.PRICES):
            if not (instance := self._within_limit(branch.instance)):
                return None
            priced = self._priced(instance, price)
            ascent = Ascent(priced, self._target, self._effort, self._chance)
            if ascent.bound > self._target or (forest := self._try_at(instance, priced, priced, ascent)) is None:
                return None
            if not (smaller := ascent.shrunk(instance, self._target)):
                return None
            branch = Branch(ascent.bound, smaller, price) if ascent.bound > branch.bound else branch
            branch = branch._replace(instance=smaller)

            sample = _Sample(instance.cost(forest), instance.count(forest))
            above, within = (sample, within) if sample.nodes > self._most else (above, sample)
            last, price = price, self._tie(above, within) if above else price // 2
            if price == last or sample.nodes == self._most or not self._goes_on():
                break
        return branch

    def _tie(self, above: _Sample, within: _Sample | None) -> float:
        cost, nodes = within or (self.cost, self._most)
        return float(np.clip(math.ceil((cost - above.cost) / (above.nodes - nodes)), 0, self.cost))

    def _within_limit(self, instance: Instance) -> Instance | None:
        """Once the terminals fill the limit, only free nodes may join them."""
        is_terminal = instance.prizes == np.inf
        room = self._most - np.count_nonzero(instance.counted & is_terminal)
        fitting = instance if room > 0 else instance.only(is_terminal | ~instance.counted)
        return fitting if room >= 0 and fitting and fitting.prizes.any() else None

    def _priced(self, instance: Instance, price: float) -> Instance:
        return replace(instance.charging(price * instance.counted), offset=instance.offset - price * self._most)

    def _try_shaken(self, branch: Branch) -> Ids | None:
        priced = self._priced(branch.instance, branch.price)
        shaken = self._shaken(priced)
        ascent = Ascent(shaken, self._target, self._effort, self._chance)
        forest = heuristics.along(shaken, ascent, self._effort)
        return None if forest is None else self._try_priced(branch.instance, priced, forest)

    def _try_at(self, instance: Instance, priced: Instance, guide: Instance, ascent: Ascent) -> Ids | None:
        forest = heuristics.along(guide, ascent, self._effort)
        return None if forest is None else self._try_priced(instance, priced, forest)

    def _try(self, instance: Instance, forest: Ids | None) -> Ids | None:
        return None if forest is None else self._try_priced(instance, instance, forest)

    def _try_priced(self, instance: Instance, priced: Instance, forest: Ids) -> Ids:
        """Returns the local optimum of `priced`, which need not fit."""
        forest = heuristics.local_optimum(priced, forest, self._effort, tuning.LOCAL_SEARCH_PASSES)
        fitting, cost = forest, math.inf
        for _ in range(tuning.LOCAL_SEARCH_PASSES):
            part = self._cut_to_size(instance, heuristics.extended(priced, fitting, self._effort))
            if part is None:
                break
            fitting = heuristics.rewired(instance, part, self._effort, self._most)
            self._offer(instance, fitting)
            cost, before = instance.cost(fitting), cost
            if cost >= before or not self._goes_on():
                break
        return forest

    def _cut_to_size(self, instance: Instance, forest: Ids) -> Ids | None:
        if instance.count(whole := instance.pruned(forest)) <= self._most:
            return whole
        cells = np.count_nonzero(whole != OUT) * self._most
        if cells > tuning.MOST_KNAPSACK_CELLS:
            return self._priced_to_size(instance, whole)
        self._effort.spend(cells * tuning.KNAPSACK_CELL_WORK)
        return cheapest_part(whole, instance.costs(whole), instance.prizes, instance.counted, self._most)

    def _priced_to_size(self, instance: Instance, forest: Ids) -> Ids | None:
        """Pruned at the lowest price that makes it fit. Prices differ a little, so that equal nodes go one by one."""
        shares = instance.counted * (1 + self._chance.random(instance.size) * tuning.PRICE_SPREAD)
        low, high, fitting = 0.0, self.cost, None
        for _ in range(tuning.PRICE_HALVINGS):
            price = (low + high) / 2
            part = instance.charging(price * shares).pruned(forest)
            self._effort.spend_on(instance, tuning.PASS_WORK)
            low, high, fitting = (low, price, part) if instance.count(part) <= self._most else (price, high, fitting)
        return fitting
