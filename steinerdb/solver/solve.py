"""The best tree that a given effort finds, with a lower bound. With unlimited effort it is exact.

The weights are rounded down to whole units, as fine as the cost of a first tree allows. So no step needs a tolerance.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids, Mask, as_floats, as_ids, ascending, mask_of
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.local_search import Spanning, greedy_tree, spanning_tree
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
    tree: Spanning  # it touches every group, and each leaf is a member of one
    bound: Bound

    @property
    def nodes(self) -> Ids:
        return np.sort(self.tree.nodes)

    @property
    def exact(self) -> bool:
        return self.bound.meets(total(self.tree.weights))


def solve(
    graph: Csr, groups: Sequence[Ids], ledger: Ledger, effort: float, known: Collection[int] = ()
) -> Solution | None:
    """None if no component touches every group. When the ledger's time is up, the best so far.

    It starts from the `known` nodes, if they still make a tree.
    """
    size, (graph, groups, origin) = graph.size, relevant_part(graph, groups)
    if not graph.size:
        return None
    if len(groups) == 1:
        return Solution(Spanning(origin[groups[0][:1]], as_ids([]), as_floats([])), Bound(0.0))

    is_member = mask_of(np.concatenate(groups), graph.size)
    tree = _known_tree(graph, groups, is_member, mask_of(list(known), size)[origin]) if known else None
    tree = tree or _tree_of(graph, is_member, _first_tree(graph, groups))
    choices = sum(len(group) > 1 for group in groups)
    by_table = choices > 0 and table_fits(graph, len(groups), min(effort, tuning.LARGEST_TABLE))
    copies = 1 if by_table else 1 + 2 * choices  # each tie of `without_groups` weighs a little more than a tree
    step = step_of(graph.weight)
    finest = Units.fitting(tree.weights, step, copies)
    while True:
        units, slack = finest, finest.lossy(tree.weights)
        counted = graph._replace(weight=units.count(graph.weight))
        cost = float(units.count(tree.weights).sum())
        if by_table:
            nodes, least = _by_table(counted, groups, tree.nodes, cost, ledger)
        else:
            nodes, least = _by_search(counted, groups, tree.nodes, cost, slack, ledger, effort)
        tree = _tree_of(graph, is_member, nodes)
        finest = Units.fitting(tree.weights, step, copies)
        # The first tree may be twice as dear as this one. If it was more, or that costs exactness, count afresh.
        if units.size <= (step if finest.size == step else 2 * finest.size) or not ledger.has_time():
            break

    value, lost = units.value(least), (slack + units.lossy(tree.weights)) * min(units.size, 2 * finest.size)
    bound = Bound(value, lost / value if value and value >= EXACT * step else 0.0)
    return Solution(Spanning(origin[tree.nodes], origin[tree.parents], tree.weights), bound)


def _tree_of(graph: Csr, is_member: Mask, nodes: Mask) -> Spanning:
    return spanning_tree(graph, nodes & is_member, nodes)


def _known_tree(graph: Csr, groups: Sequence[Ids], is_member: Mask, nodes: Mask) -> Spanning | None:
    """An edge of it may have been a hint that proved wrong."""
    tree = _tree_of(graph, is_member, nodes)
    inside = mask_of(tree.nodes, graph.size)
    return tree if len(tree.nodes) and all(inside[group].any() for group in groups) else None


def _first_tree(graph: Csr, groups: Sequence[Ids]) -> Mask:
    """A greedy tree. Of each group it takes the member that is nearest to their middle."""
    members = np.concatenate(groups)
    if choices := [group for group in groups if len(group) > 1]:
        towards = [*sorted(choices, key=len)[: tuning.CENTRING_GROUPS], min(groups, key=len)]
        middle = np.argmin(sum(dijkstra(graph, group).distance / len(towards) for group in towards))
        distance = dijkstra(graph, [middle]).distance
        members = np.array([group[distance[group].argmin()] for group in groups])
    return greedy_tree(graph, ascending(members), 0)


def _by_table(graph: Csr, groups: Sequence[Ids], known: Ids, cost: float, ledger: Ledger) -> tuple[Mask, float]:
    """The nodes of the best tree, and a bound. `known` are those of a tree of that `cost`."""
    try:
        least, nodes = SubsetTable(graph, groups, cost, ledger.require, best_only=True).best()
    except BudgetExhausted:
        return mask_of(known, graph.size), 0.0
    return mask_of(nodes, graph.size), least


def _by_search(
    graph: Csr, groups: Sequence[Ids], known: Ids, cost: float, slack: int, ledger: Ledger, effort: float
) -> tuple[Mask, float]:
    """As `_by_table`. It does not look for trees that save no more than `slack`."""
    instance, surcharge = without_groups(graph, groups, tie=cost + 1)
    best = Incumbent(
        mask_of(known, instance.graph.size) | instance.is_terminal, cost + surcharge, slack, ledger, effort
    )
    search = BranchAndBound(instance, best)
    with suppress(BudgetExhausted):
        search.run()
    return best.nodes[: graph.size], max(0.0, search.bound - surcharge)
