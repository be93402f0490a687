"""The best tree so far, and the ways to a better one that every part of the search shares."""

from dataclasses import dataclass

from steinerdb.arrays import Mask, mask_of
from steinerdb.kernels.best_first import best_first
from steinerdb.kernels.dual_ascent import Ascent
from steinerdb.kernels.subsets import SubsetTable, subset_work
from steinerdb.ledger import Ledger
from steinerdb.solver.instance import Instance


@dataclass(slots=True)
class Incumbent:
    nodes: Mask  # of the graph that the caller gave
    cost: float  # their spanning tree costs no more
    slack: int  # trees that tie but for rounding differ by up to this
    ledger: Ledger
    effort: float  # what is left

    @property
    def target(self) -> float:
        """The most that a better tree can cost."""
        return self.cost - self.slack - 1

    def within(self, instance: Instance) -> Mask:
        return self.nodes[instance.origin]

    def improve(self, instance: Instance, nodes: Mask, passes: int) -> Mask:
        """By local search from `nodes`. Returns where that ends."""
        self.ledger.require()
        cost, nodes = instance.local_optimum(nodes, passes, self.ledger.has_time)
        self._offer(instance, nodes, cost)
        return nodes

    def follow(self, instance: Instance, ascent: Ascent) -> Mask:
        """Try a tree on the nodes that the ascent has paid to reach, which it returns."""
        nodes: Mask = ascent.from_root == 0
        if paid := instance.with_nodes(nodes):
            self.improve(paid, paid.greedy(), 1)
        return nodes

    def search(self, instance: Instance, ascent: Ascent, work: float) -> float:
        """Best first, which is exact if `work` suffices. Returns a bound for the better trees."""
        self.ledger.require()
        bound, nodes, spent = best_first(instance.graph, ascent, self.target, work)
        self.effort -= spent
        if len(nodes):
            self._offer(instance, mask_of(nodes, instance.graph.size), bound)
        return bound

    def fill_table(self, instance: Instance) -> None:
        """After this, `instance` holds no better tree."""
        graph, groups = instance.graph, list(instance.terminals[:, None])
        self.effort -= subset_work(graph, len(groups))
        cost, nodes = SubsetTable(graph, groups, self.target, self.ledger.require, best_only=True).best()
        self._offer(instance, mask_of(nodes, graph.size), cost)

    def _offer(self, instance: Instance, nodes: Mask, cost: float) -> None:
        if cost <= self.target:
            self.nodes, self.cost = instance.given_nodes(nodes), cost
