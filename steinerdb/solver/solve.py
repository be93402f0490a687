"""The best tree that a given effort finds, with a lower bound. With unlimited effort it is exact.

The weights are rounded down to whole units, as fine as the cost of a first tree allows. So no step needs a tolerance.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Floats, Ids, mask_of
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.local_search import greedy_tree, spanning_tree
from steinerdb.kernels.subsets import SubsetTable
from steinerdb.ledger import BudgetExhausted, Ledger
from steinerdb.solver.branch_and_bound import BranchAndBound, table_fits
from steinerdb.solver.incumbent import Incumbent
from steinerdb.solver.instance import relevant_part, without_groups
from steinerdb.sums import EXACT, Units, step_of, total


class Bound(NamedTuple):
    value: float  # no tree costs less
    rounding: float = 0.0  # relative: what floats may have kept it below the optimum. 0 where sums are exact.

    @property
    def dearest_proved(self) -> float:
        # The sum 1 + rounding would lose much of the rounding.
        allowance = self.value * self.rounding if self.rounding else 0.0
        return self.value + allowance

    def meets(self, cost: float) -> bool:
        return cost <= self.dearest_proved


class Solution(NamedTuple):
    nodes: Ids  # they are connected, and touch every group
    bound: Bound
    exact: bool  # their spanning tree meets the bound


class _Tree(NamedTuple):
    nodes: Ids  # with no dead ends, which a spanning tree that breaks ties otherwise might pay for
    weights: Floats  # of its edges

    @classmethod
    def of(cls, graph: Csr, nodes: Ids, groups: Sequence[Ids]) -> "_Tree":
        inside, is_member = mask_of(nodes, graph.size), mask_of(np.concatenate(groups), graph.size)
        tree = spanning_tree(graph, inside & is_member, inside)
        return cls(np.sort(tree.nodes), tree.weights)


def solve(graph: Csr, groups: Sequence[Ids], ledger: Ledger, effort: float) -> Solution | None:
    """None if no component touches every group. When the ledger's time is up, the best so far."""
    graph, groups, origin = relevant_part(graph, groups)
    if not graph.size:
        return None
    if len(groups) == 1:
        return Solution(origin[groups[0][:1]], Bound(0.0), True)

    choices = sum(len(group) > 1 for group in groups)
    by_table = choices > 0 and table_fits(graph, len(groups), min(effort, tuning.LARGEST_TABLE))
    copies = 1 if by_table else 1 + 2 * choices  # each tie of `without_groups` weighs a little more than a tree
    step, tree = step_of(graph.weight), _first_tree(graph, groups)
    finest = Units.fitting(tree.weights, step, copies)
    while True:
        units, slack = finest, finest.lossy(tree.weights)
        counted = graph._replace(weight=units.count(graph.weight))
        cost = float(units.count(tree.weights).sum())
        if by_table:
            nodes, least = _by_table(counted, groups, tree.nodes, cost, ledger)
        else:
            nodes, least = _by_search(counted, groups, tree.nodes, cost, slack, ledger, effort)
        tree = _Tree.of(graph, nodes, groups)
        finest = Units.fitting(tree.weights, step, copies)
        # The first tree may be twice as dear as this one. If it was more, or that costs exactness, count afresh.
        if units.size <= (step if finest.size == step else 2 * finest.size) or not ledger.has_time():
            break

    value, lost = units.value(least), (slack + units.lossy(tree.weights)) * min(units.size, 2 * finest.size)
    bound = Bound(value, lost / value if value and value >= EXACT * step else 0.0)
    return Solution(origin[tree.nodes], bound, bound.meets(total(tree.weights)))


def _first_tree(graph: Csr, groups: Sequence[Ids]) -> _Tree:
    """A greedy tree. Of each group it takes the member that is nearest to their middle."""
    members = np.concatenate(groups)
    if choices := [group for group in groups if len(group) > 1]:
        towards = [*sorted(choices, key=len)[: tuning.CENTRING_GROUPS], min(groups, key=len)]
        middle = np.argmin(sum(dijkstra(graph, group).distance / len(towards) for group in towards))
        distance = dijkstra(graph, [middle]).distance
        members = np.array([group[distance[group].argmin()] for group in groups])
    return _Tree.of(graph, np.flatnonzero(greedy_tree(graph, np.unique(members), 0)), groups)


def _by_table(graph: Csr, groups: Sequence[Ids], known: Ids, cost: float, ledger: Ledger) -> tuple[Ids, float]:
    """The nodes of the best tree, and a bound. `known` are those of a tree of that `cost`."""
    try:
        least, nodes = SubsetTable(graph, groups, cost, ledger.require, best_only=True).best()
    except BudgetExhausted:
        return known, 0.0
    return np.unique(nodes), least


def _by_search(
    graph: Csr, groups: Sequence[Ids], known: Ids, cost: float, slack: int, ledger: Ledger, effort: float
) -> tuple[Ids, float]:
    """As `_by_table`. It does not look for trees that save no more than `slack`."""
    instance, surcharge = without_groups(graph, groups, tie=cost + 1)
    best = Incumbent(
        mask_of(known, instance.graph.size) | instance.is_terminal, cost + surcharge, slack, ledger, effort
    )
    search = BranchAndBound(instance, best)
    with suppress(BudgetExhausted):
        search.run()
    return np.flatnonzero(best.nodes[: graph.size]), max(0.0, search.bound - surcharge)
