"""A problem as the search sees it, and the ways in which it is cut down."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from steinerdb.arrays import Digraph, Floats, Ids, Mask, as_floats, mask_of
from steinerdb.kernels.arborescences import OUT, ROOT, node_costs, preorder, pruned
from steinerdb.kernels.digraphs import passable, restricted
from steinerdb.kernels.graphs import transposed
from steinerdb.solver.directed.problem import Problem
from steinerdb.sums import Units


class Found(NamedTuple):
    """A forest by the problem's own numbers, as in `Forest`."""

    nodes: Ids
    parents: Ids


@dataclass(frozen=True, slots=True)
class Instance:
    """Its forests have the form of `kernels.arborescences`.

    Reductions may lose those of one node, so the best of these must be known beforehand.
    """

    graph: Digraph  # the heads of a row ascend, here and in `inward`
    inward: Digraph
    prizes: Floats
    rooting: Floats  # what a node costs as a root; inf if it may not be one
    counted: Mask  # by `max_nodes`
    origin: Ids  # each node's number in the problem
    several: bool  # trees
    reversible: bool = False  # a tree costs the same from whichever of its nodes it is led away
    offset: float = 0.0  # what every forest costs besides

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """Without its dead ends."""
        graph, prizes, may_root = problem.graph, as_floats(problem.prizes), problem.may_root
        rooting = np.where(may_root, float(problem.tree_cost or 0), np.inf)
        inward = transposed(graph)
        keep = _without_dead_ends(graph, inward, prizes, rooting)
        inward = restricted(inward, keep)
        graph = transposed(inward)
        counted = keep[keep] if problem.is_free is None else ~problem.is_free[keep]
        several = problem.tree_cost is not None
        return cls(graph, inward, prizes[keep], rooting[keep], counted, np.flatnonzero(keep), several)

    @property
    def size(self) -> int:
        return len(self.prizes)

    @property
    def terminals(self) -> Ids:
        return np.flatnonzero(self.prizes == np.inf)

    def in_units(self, units: Units, cost: float) -> Self:
        """A prize above the `cost` of a known forest, in these units, makes a terminal."""
        prizes = units.count(self.prizes)
        return replace(
            self,
            graph=self.graph._replace(weight=units.count(self.graph.weight)),
            inward=self.inward._replace(weight=units.count(self.inward.weight)),
            prizes=np.where((prizes > cost) | (self.prizes == np.inf), np.inf, prizes),
            rooting=np.where(self.rooting < np.inf, units.count(self.rooting), np.inf),
        )

    def charging(self, fees: Floats) -> Self:
        """Each node of a forest adds its fee."""
        return replace(
            self,
            graph=self.graph._replace(weight=self.graph.weight + fees[self.graph.head]),
            inward=self.inward._replace(weight=self.inward.weight + np.repeat(fees, np.diff(self.inward.start))),
            rooting=self.rooting + fees,
        )

    def requiring(self, nodes: Ids | Mask) -> Self:
        prizes = self.prizes.copy()
        prizes[nodes] = np.inf
        return replace(self, prizes=prizes)

    def rooted_at(self, node: int) -> Self:
        rooting = np.where(mask_of([node], self.size), self.rooting, np.inf)
        return replace(self, rooting=rooting, reversible=False)

    def only(self, nodes: Mask, arcs: Mask | None = None) -> Self | None:
        """None if that loses a terminal, or every root."""
        offset, rooting = self.offset + self.prizes[~nodes].sum(), self.rooting[nodes]
        if offset == np.inf or rooting.min(initial=np.inf) == np.inf:
            return None
        whole = self.graph if arcs is None else self.graph._replace(weight=np.where(arcs, self.graph.weight, np.inf))
        graph = restricted(whole, nodes)
        prizes, counted, origin = self.prizes[nodes], self.counted[nodes], self.origin[nodes]
        return type(self)(
            graph, transposed(graph), prizes, rooting, counted, origin, self.several, self.reversible, float(offset)
        )

    def simplified(self) -> Self | None:
        """Without dead ends, and with no prize that is too small to pay for any way into its node.

        Such a prize becomes a discount on those ways. None if only forests of one node remain.
        """
        cheapest = np.minimum.reduceat(np.append(self.inward.weight, np.inf), self.inward.start[:-1])
        cheapest[self.inward.start[:-1] == self.inward.start[1:]] = np.inf
        if self.several:
            cheapest = np.minimum(cheapest, self.rooting)
        small = np.where((self.prizes <= cheapest) & (self.prizes < np.inf), self.prizes, 0.0)
        simple = self
        if small.any():
            simple = replace(self.charging(-small), prizes=self.prizes - small, offset=self.offset + float(small.sum()))
        if not simple.prizes.any() or simple.rooting.min() == np.inf:
            return None
        keep = _without_dead_ends(simple.graph, simple.inward, simple.prizes, simple.rooting)
        return simple if keep.all() else simple.only(keep)

    def costs(self, forest: Ids) -> Floats:
        return node_costs(self.inward, self.rooting, self.prizes, forest)

    def cost(self, forest: Ids) -> float:
        return self.offset + float(self.costs(forest).sum())

    def count(self, forest: Ids) -> int:
        return int(np.count_nonzero(self.counted[forest != OUT]))

    def pruned(self, forest: Ids) -> Ids:
        return pruned(forest, *preorder(forest), self.costs(forest), self.rooting, self.prizes, self.several)

    def exported(self, forest: Ids) -> Found:
        order, _ = preorder(forest)
        return Found(self.origin[order], np.where(forest[order] == ROOT, ROOT, self.origin[forest[order]]))

    def imported(self, found: Found) -> Ids:
        """All its nodes must be here."""
        forest = np.full(self.size, OUT)
        parents = np.where(found.parents == ROOT, ROOT, np.searchsorted(self.origin, found.parents))
        forest[np.searchsorted(self.origin, found.nodes)] = parents
        return forest


def _without_dead_ends(graph: Digraph, inward: Digraph, prizes: Floats, rooting: Floats) -> Mask:
    """A root with one child is a dead end too, unless the child would be a dearer root."""
    protected, may_root = prizes > 0, rooting < np.inf
    if rooting.min(initial=np.inf) < rooting.max(initial=-np.inf):
        tails = graph.tails()
        protected[tails[rooting[tails] + graph.weight < rooting[graph.head]]] = True
    return passable(graph, inward, protected, may_root)
