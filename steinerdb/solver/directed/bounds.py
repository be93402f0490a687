"""What dual ascent says of an instance: a bound, a good forest's whereabouts, and what no better forest can have."""

from dataclasses import replace

import numpy as np

from steinerdb import tuning
from steinerdb.kernels.digraphs import distances
from steinerdb.kernels.graphs import transposed
from steinerdb.kernels.prize_ascent import prize_ascent
from steinerdb.solver.directed.effort import Effort
from steinerdb.solver.directed.instance import Instance


class Ascent:
    """It speaks of the forests up to the cost `target` whose leaves are all prized."""

    def __init__(self, instance: Instance, target: float, effort: Effort, chance: np.random.Generator) -> None:
        self._instance = instance
        self._is_rooted = instance.reversible and not instance.several and len(instance.terminals) > 0
        rooting = instance.rooting
        if self._is_rooted:
            rooting = instance.rooted_at(chance.choice(instance.terminals)).rooting
        elif instance.reversible:
            rooting = np.where(instance.prizes > 0, rooting, np.inf)
        # A fee on every root that no forest within the target can pay twice. It is taken off again.
        fee = 0.0 if instance.several else max(0.0, target + 1 - instance.offset - rooting.min()) - rooting.min()
        dual = prize_ascent(instance.inward, rooting + fee, instance.prizes, effort.lasts_after)
        effort.spend_on(instance, tuning.REDUCTION_WORK)
        self.bound = dual.bound - fee + instance.offset
        self.rooting, self.graph = dual.rooting, transposed(dual.inward)  # reduced
        self._inward, self._prizes = dual.inward, dual.prizes

    def shrunk(self, instance: Instance, target: float) -> Instance | None:
        """The part of `instance`, which has the same nodes and arcs, that may hold a forest within `target`."""
        gap = target - self.bound
        if gap < 0:
            return None
        from_root = distances(self.graph, self.rooting, gap)
        onward = distances(self._inward, np.where(instance.prizes > 0, 0.0, np.inf), gap)
        tails, heads = self.graph.tails(), self.graph.head
        arcs = from_root[tails] + self.graph.weight + onward[heads] <= gap
        if instance.reversible:
            twins = from_root[heads] + self._inward.weight + onward[tails] <= gap
            arcs = arcs | twins if self._is_rooted else arcs & twins  # else either end of the tree may be its root
        else:
            instance = replace(instance, rooting=np.where(self.rooting + onward <= gap, instance.rooting, np.inf))
        return instance.requiring(self._prizes > gap).only(from_root + onward <= gap, arcs)
