"""What a method is given, and where it leaves its trees."""

from dataclasses import dataclass, field

import numpy as np

from steinerdb.arrays import ROUNDING, Ids
from steinerdb.index.sketches import Sketches
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.solve import solve
from steinerdb.steiner.relaxation import Relaxation, relax
from steinerdb.steiner.trees import Subtree, tree_of_nodes, trimmed_for

EFFORT = 1e8  # for one solve: up to about ten terminals get an exact one, and more get local search


@dataclass(frozen=True, slots=True)
class Options:
    top: int = 1
    as_printed: bool = False
    epsilon: float = 0.0
    taxonomy: bool = True


@dataclass(slots=True)
class Question:
    """A method offers each tree as soon as it has it, since its budget may end at any read."""

    graph: Subgraph
    groups: list[Ids]  # a tree touches a node of each; a named terminal is a group of one
    index: Sketches | None
    options: Options
    trees: list[Subtree] = field(default_factory=list)  # the best `top` so far: distinct, cheapest first
    lower_bound: float = 0.0
    sampled: frozenset[int] = frozenset()  # the groups that have more members than are listed

    @property
    def terminals(self) -> Ids:
        return np.concatenate(self.groups)

    @property
    def has_choices(self) -> bool:
        """Some group has several members."""
        return bool(self.sampled) or len(self.terminals) > len(self.groups)

    @property
    def proved(self) -> bool:
        return bool(self.trees) and self.trees[0].cost * (1 - ROUNDING) <= self.lower_bound

    @property
    def cutoff(self) -> float:
        """What a tree must undercut to be kept."""
        return self.trees[-1].cost if len(self.trees) == self.options.top else np.inf

    def offer(self, tree: Subtree | None) -> None:
        if tree and tree.cost < self.cutoff and all(tree.shape != other.shape for other in self.trees):
            self.trees = sorted([*self.trees, tree], key=lambda found: found.cost)[: self.options.top]

    def widen(self, place: int, members: Ids) -> None:
        """Add to a sampled group. A tree may then need fewer of its leaves, and two trees may become one."""
        self.groups[place] = np.union1d(self.groups[place], members)
        listed, self.trees = self.trees, []
        for tree in listed:
            self.offer(trimmed_for(tree, self.groups))

    def offer_best_known(self, effort: float = EFFORT) -> float:
        """The best tree in what has been read, if there is any. Returns a bound for all trees in there."""
        if found := solve(self.graph.csr, self.groups, self.graph.meter, effort):
            self.offer(tree_of_nodes(self.graph.csr, found.nodes, self.groups))
        return found.bound if found else np.inf

    def raise_bound(self, effort: float = EFFORT) -> Relaxation:
        """Sampled groups are left out: any node may belong to one."""
        whole = [group for number, group in enumerate(self.groups) if number not in self.sampled]
        relaxation = relax(self.graph, whole or [self.terminals], effort)
        self.lower_bound = max(self.lower_bound, relaxation.bound)
        return relaxation
