"""One search for trees: what a method is given, and where it leaves them."""

from dataclasses import dataclass, field

import numpy as np

from steinerdb.arrays import Ids
from steinerdb.index.reader import IndexReader
from steinerdb.index.stored import Sketch
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.trees.relaxation import Relaxation, relax
from steinerdb.requests.verbs import ConnectRequest
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.solve import Bound, solve
from steinerdb.solver.subtrees import Subtree, tree_of_spanning, trimmed_for


@dataclass(slots=True)
class TreeSearch:
    """A method offers each tree as soon as it has it, since its budget may end at any read."""

    subgraph: Subgraph
    groups: list[Ids]  # a tree touches a node of each; a named terminal is a group of one
    index: IndexReader | None
    request: ConnectRequest
    trees: list[Subtree] = field(default_factory=list)  # the best `top` so far: distinct, cheapest first
    bound: Bound = field(default=Bound(0.0))
    sampled: frozenset[int] = frozenset()  # the groups that have more members than are listed
    sketches: dict[int, Sketch] = field(default_factory=dict)  # of the groups' members, as far as they were read

    @property
    def terminals(self) -> Ids:
        return np.concatenate(self.groups)

    @property
    def has_choices(self) -> bool:
        """Some group has several members."""
        return bool(self.sampled) or len(self.terminals) > len(self.groups)

    @property
    def sketched_groups(self) -> list[list[Sketch]]:
        """The groups of which every member's sketch was read. Any other member might lie anywhere."""
        complete = (group.tolist() for place, group in enumerate(self.groups) if place not in self.sampled)
        return [
            [self.sketches[node] for node in members]
            for members in complete
            if all(node in self.sketches for node in members)
        ]

    @property
    def proved(self) -> bool:
        return bool(self.trees) and self.bound.meets(self.trees[0].cost)

    @property
    def cutoff(self) -> float:
        """What a tree must undercut to be kept."""
        return self.trees[-1].cost if len(self.trees) == self.request.top else np.inf

    def offer(self, tree: Subtree | None) -> None:
        """A listed tree comes again at a lower cost if a hint had one of its edges too heavy."""
        if not tree or tree.cost >= self.cutoff:
            return
        if all(tree.cost < other.cost for other in self.trees if other.shape == tree.shape):
            others = [other for other in self.trees if other.shape != tree.shape]
            wanted = sorted([*others, tree], key=lambda found: found.cost)[: self.request.top]
            kept = wanted[: self.subgraph.ledger.reserve_for([found.weights for found in wanted])]
            self.trees = kept or self.trees
            if len(kept) < len(wanted):
                raise BudgetExhausted

    def widen(self, place: int, members: Ids) -> None:
        """Add to a sampled group. A tree may then need fewer of its leaves, and two trees may become one."""
        self.groups[place] = np.union1d(self.groups[place], members)
        listed, self.trees = self.trees, []
        for tree in listed:
            self.offer(trimmed_for(tree, self.groups))

    def offer_best_known(self, effort: float) -> Bound:
        """The best tree in what has been read, if there is any. Returns a bound for all trees in there."""
        known = self.trees[0].nodes if self.trees else ()
        if found := solve(self.subgraph.csr, self.groups, self.subgraph.ledger, effort, known):
            self.offer(tree_of_spanning(found.tree, self.groups))
        return found.bound if found else Bound(np.inf)

    def raise_bound(self, effort: float) -> Relaxation:
        """Sampled groups are left out: any node may belong to one."""
        complete = [group for number, group in enumerate(self.groups) if number not in self.sampled]
        relaxation = relax(self.subgraph, complete or [self.terminals], effort)
        self.bound = max(self.bound, relaxation.bound)
        return relaxation
