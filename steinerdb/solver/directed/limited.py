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
from steinerdb.kernels.arborescences import OUT, preorder, pruned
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

    def _first_price(self, instance: Instance) -> float:
        """That at which a greedy forest is pruned to size."""
        if (forest := heuristics.greedy(instance, self._effort)) is None:
            return 0.0
        price, part = self._priced_to_size(instance, forest)
        if part is not None:
            self._offer(instance, part)
        return price

    def _solved_by_table(self, instance: Instance, most_work: float) -> bool:
        return False  # it cannot count nodes

    def _tightened(self, branch: Branch, thorough: bool, hasty: bool) -> Branch | None:
        """Each next price is that at which the last forests above and within the limit tie."""
        price, above, within = branch.price, None, None
        for _ in range(tuning.PRICES):
            if not (instance := self._within_limit(branch.instance)):
                return None
            priced = self._priced(instance, price)
            ascent = Ascent(priced, self._target, self._effort, self._chance, hasty=hasty)
            if ascent.bound > self._target or (forest := heuristics.along(priced, ascent, self._effort)) is None:
                return None
            forest = priced.pruned(forest)
            self._try_near(Branch(branch.bound, instance, price), ascent, forest, thorough)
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
        charged = instance.charging(np.where(instance.counted, price, 0.0))
        return replace(charged, offset=instance.offset - price * self._most)

    def _try(self, instance: Instance, forest: Ids, price: float) -> Ids:
        """Returns the local optimum at that price, which need not fit."""
        priced = self._priced(instance, price)
        forest = heuristics.local_optimum(priced, forest, self._effort)
        self._fit(instance, priced, forest)
        return forest

    def _fit(self, instance: Instance, priced: Instance, forest: Ids) -> None:
        cost = math.inf
        for _ in range(tuning.LOCAL_SEARCH_PASSES):
            part = self._cut_to_size(instance, heuristics.extended(priced, forest, self._effort))
            if part is None:
                break
            forest = heuristics.rewired(instance, part, self._effort, self._most)
            self._offer(instance, forest)
            cost, before = instance.cost(forest), cost
            if cost >= before or not self._goes_on():
                break

    def _cut_to_size(self, instance: Instance, forest: Ids) -> Ids | None:
        if instance.count(whole := instance.pruned(forest)) <= self._most:
            return whole
        if instance.several:
            forest = whole  # which has chosen the roots
        cells = int(np.count_nonzero(forest != OUT)) * self._most
        if cells > tuning.MOST_KNAPSACK_CELLS:
            return self._priced_to_size(instance, whole)[1]
        self._effort.spend(cells * tuning.KNAPSACK_CELL_WORK)
        return cheapest_part(forest, instance.costs(forest), instance.prizes, instance.counted, self._most)

    def _priced_to_size(self, instance: Instance, forest: Ids) -> tuple[float, Ids | None]:
        """The lowest price at which pruning makes it fit, and what is left then. None if no price does."""
        # Each node pays a little more or less, so that equal branches go one by one.
        shares = instance.counted * (1 + (self._chance.random(instance.size) - 0.5) * tuning.PRICE_SPREAD)
        costs, order = instance.costs(forest), preorder(forest)
        low, high, fitting = 0.0, math.log2(self.cost + 1), None
        for _ in range(tuning.PRICE_HALVINGS):
            middle = (low + high) / 2
            fees = (2**middle - 1) * shares
            part = pruned(forest, *order, costs + fees, instance.rooting + fees, instance.prizes, instance.several)
            low, high, fitting = (low, middle, part) if instance.count(part) <= self._most else (middle, high, fitting)
        self._effort.spend_on(instance, tuning.PRICING_WORK)
        return float(math.floor(2**high - 1)), fitting
