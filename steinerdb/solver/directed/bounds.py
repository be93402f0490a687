"""What dual ascent says of an instance: a bound, where good forests lie, and what no better forest can have."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids
from steinerdb.kernels.arborescences import OUT
from steinerdb.kernels.digraphs import distances
from steinerdb.kernels.graphs import transposed
from steinerdb.kernels.prize_ascent import prize_ascent
from steinerdb.kernels.prize_subsets import cheapest_forest
from steinerdb.solver.directed.effort import Effort
from steinerdb.solver.directed.instance import Instance


class _Excess(NamedTuple):
    """How far above the bound a forest is, at least, if it has each of these."""

    nodes: Floats
    arcs: Floats
    roots: Floats


class Ascent:
    """It speaks of the forests up to the cost `target` whose leaves are all prized.

    Its methods take the same instance, or one with other costs on the same nodes and arcs.
    """

    def __init__(
        self,
        instance: Instance,
        target: float,
        effort: Effort,
        chance: np.random.Generator,
        *,
        hasty: bool = True,
        itemised: bool = False,
    ) -> None:
        """A `hasty` one takes longer turns on a large graph. Only an `itemised` one has a `cheapest_forest`."""
        self._is_rooted = instance.reversible and not instance.several and len(instance.terminals) > 0
        rooting = instance.rooting
        if self._is_rooted:
            rooting = instance.rooted_at(chance.choice(instance.terminals)).rooting
        elif instance.reversible:
            rooting = np.where(instance.prizes > 0, rooting, np.inf)  # a leaf can be the root
        # A fee on every root, so high that a second tree would exceed the target. It is taken off again.
        fee = 0.0 if instance.several else max(0.0, target + 1 - instance.offset - rooting.min()) - rooting.min()
        arcs = len(instance.graph.head) if hasty else 0
        growth = np.interp(arcs, list(tuning.GROWTH_BY_ARCS), list(tuning.GROWTH_BY_ARCS.values()))
        self._dual = prize_ascent(
            instance.inward, rooting + fee, instance.prizes, float(growth), effort.lasts_after, itemised=itemised
        )
        effort.spend_on(instance, tuning.REDUCTION_WORK)
        self.bound, self.is_complete = self._dual.bound - fee + instance.offset, self._dual.is_complete
        self.rooting, self.graph = self._dual.rooting, transposed(self._dual.inward)  # reduced
        self._instance, self._allowed_rooting, self._gap = instance, rooting, target - self.bound

    def shrunk(self, instance: Instance, target: float) -> Instance | None:
        """The part that may hold a forest within `target`, which is no higher than before."""
        gap = target - self.bound
        if gap < 0:
            return None
        if not instance.reversible:
            instance = replace(instance, rooting=np.where(self._excess.roots <= gap, instance.rooting, np.inf))
        return instance.requiring(self._dual.prizes > gap).only(self._excess.nodes <= gap, self._excess.arcs <= gap)

    def core(self, instance: Instance, forest: Ids) -> Instance | None:
        """`forest`, and the most promising arcs. None if that is not much smaller."""
        most, wanted = tuning.CORE_SHARE * len(self.graph.head), tuning.CORE_ARCS * np.count_nonzero(forest != OUT)
        if wanted >= most:
            return None
        gap = min(np.partition(self._excess.arcs, wanted)[wanted], self._gap)
        tails, heads = self.graph.tails(), self.graph.head
        arcs = (self._excess.arcs <= gap) | (forest[heads] == tails) | (forest[tails] == heads)
        return instance.only((self._excess.nodes <= gap) | (forest != OUT), arcs) if arcs.sum() < most else None

    def cheapest_forest(self, effort: Effort) -> Ids | None:
        """By a table of subsets. None if there is none within the target, or if the effort ends first.

        A subtree crosses the cuts that its prized nodes have paid for, up to its top. The rest of the forest crosses
        all the others and leads to that top, which leaves the subtree only so much of the target.
        """
        instance, rooting, shares = self._instance, self._allowed_rooting, self._dual.shares
        if self._gap < 0:
            return None
        room = self._gap - distances(self.graph, self.rooting, self._gap)
        return cheapest_forest(
            instance.inward, rooting, instance.prizes, room, shares, instance.several, effort.lasts_after
        )

    @cached_property
    def _excess(self) -> _Excess:
        inward = self._dual.inward
        from_root = distances(self.graph, self.rooting, self._gap)
        onward = distances(inward, np.where(self._instance.prizes > 0, 0.0, np.inf), self._gap)
        tails, heads = self.graph.tails(), self.graph.head
        arcs = from_root[tails] + self.graph.weight + onward[heads]
        if self._instance.reversible:
            # An edge stays or goes with both its arcs. With no fixed root, a leaf on either side of it may be the root.
            twins = from_root[heads] + inward.weight + onward[tails]
            arcs = np.minimum(arcs, twins) if self._is_rooted else np.maximum(arcs, twins)
        return _Excess(from_root + onward, arcs, self.rooting + onward)
