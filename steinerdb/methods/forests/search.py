"""One search for forests: what a method is given, and where it leaves them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Ids, Pair, as_ids
from steinerdb.index.reader import IndexReader
from steinerdb.kernels.graphs import edge_weights
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.forests.goal import Goal
from steinerdb.search.directed import AnySubgraph, with_unread
from steinerdb.solver.directed.problem import Forest, Problem
from steinerdb.solver.directed.solve import solve
from steinerdb.solver.solve import Bound
from steinerdb.solver.subtrees import Subtree, trimmed_for
from steinerdb.store.adjacency import Arcs
from steinerdb.sums import total


class Found(NamedTuple):
    trees: tuple[Subtree, ...]  # each has its root
    score: float

    @property
    def shape(self) -> frozenset[object]:
        return frozenset(tree.shape for tree in self.trees)

    @property
    def edges(self) -> list[Pair]:
        return [edge for tree in self.trees for edge in tree.weights]


class Gates(NamedTuple):
    """Where the best forest of the relaxed graph relies on what is unread. It is real if it has none."""

    exits: Ids
    entrances: Ids

    def __bool__(self) -> bool:
        return bool(len(self.exits) or len(self.entrances))


@dataclass(slots=True)
class ForestSearch:
    """A method offers each forest as soon as it has it, since its budget may end at any read."""

    subgraph: AnySubgraph
    goal: Goal
    index: IndexReader | None
    top: int = 1
    sampled: frozenset[int] = frozenset()  # the groups that have more members than are listed
    found: list[Found] = field(default_factory=list)  # the best `top` so far: distinct, the best first
    bound: Bound = field(default=Bound(0.0))  # inf: the live graph has no forest

    @property
    def groups(self) -> list[Ids]:
        return list(self.goal.groups)

    @property
    def trees(self) -> list[Subtree]:
        return [tree for forest in self.found for tree in forest.trees]

    @property
    def proved(self) -> bool:
        return bool(self.found) and self.bound.meets(self.found[0].score)

    @property
    def cutoff(self) -> float:
        """What a forest must undercut to be kept."""
        return self.found[-1].score if len(self.found) == self.top else np.inf

    def offer(self, trees: Iterable[Subtree]) -> None:
        """They must touch every group. What they do not need is cut off."""
        forest = self._scored(tuple(self._trimmed(trees)))
        alike = [other for other in self.found if other.shape == forest.shape]
        if forest.trees and forest.score < min([self.cutoff, *(other.score for other in alike)]):
            others = [other for other in self.found if other.shape != forest.shape]
            wanted = sorted([*others, forest], key=lambda one: one.score)[: self.top]
            kept = wanted[: self.subgraph.ledger.reserve_for([one.edges for one in wanted])]
            self.found = kept or self.found
            if len(kept) < len(wanted):
                raise BudgetExhausted

    def offer_solved(self, forest: Forest) -> None:
        """One of a problem that `goal` has made. Its nodes beyond the subgraph's must be leaves."""
        known = self.subgraph.csr
        nodes, parents = forest.nodes[forest.nodes < known.size], forest.parents[forest.nodes < known.size]
        weights = edge_weights(known, np.where(parents < 0, nodes, parents), nodes)
        root_of: dict[int, int] = {}
        edges: dict[int, dict[Pair, float]] = {}  # by root
        for node, parent, weight in zip(nodes.tolist(), parents.tolist(), weights.tolist(), strict=True):
            root_of[node] = node if parent < 0 else root_of[parent]
            its_edges = edges.setdefault(root_of[node], {})
            if parent >= 0:
                its_edges[min(node, parent), max(node, parent)] = weight
        self.offer(
            Subtree(frozenset([root]).union(*weights), weights, total(weights.values()), root)
            for root, weights in edges.items()
        )

    def widen(self, place: int, members: Ids) -> None:
        """Add to a sampled group. A tree may then need fewer of its leaves, and two trees may become one."""
        groups = self.groups
        groups[place] = np.union1d(groups[place], members)
        listed, self.found, self.goal = self.found, [], replace(self.goal, groups=groups)
        for forest in listed:
            self.offer(forest.trees)

    def known_problem(self) -> Problem:
        known = self.subgraph.csr
        return self.goal.problem(Arcs(known.tails(), known.head, known.weight), known.size)

    def offer_best_known(self, effort: float) -> None:
        """The best forest in what has been read, if there is any."""
        solution = solve(self.known_problem(), self.subgraph.ledger, effort)
        if solution and solution.forest:
            self.offer_solved(solution.forest)

    def raise_bound(self, effort: float) -> Gates:
        bound, gates, forest = self.relaxed(effort)
        self.bound = max(self.bound, bound)
        if forest and not gates and not self.sampled:
            self.offer_solved(forest)
        return gates

    def relaxed(self, effort: float, *, only_unread: bool = False) -> tuple[Bound, Gates, Forest | None]:
        """Solve with all that is unread merged into one node. With `only_unread`, the forest must hold that node.

        Sampled groups are left out: any node may belong to one.
        """
        graph, unread = self.subgraph, self.subgraph.csr.size
        groups = [group for place, group in enumerate(self.groups) if place not in self.sampled]
        goal = replace(self.goal, groups=[*groups, as_ids([unread])] if only_unread else groups)
        solution = solve(goal.problem(with_unread(graph), unread), graph.ledger, effort)
        if solution is None or solution.forest is None:
            return solution.bound if solution else Bound(np.inf), Gates(as_ids([]), as_ids([])), None
        nodes, parents, _ = solution.forest
        gates = Gates(exits=parents[(nodes == unread) & (parents >= 0)], entrances=nodes[parents == unread])
        return solution.bound, gates, solution.forest

    def _trimmed(self, trees: Iterable[Subtree]) -> Iterator[Subtree]:
        several = [group for group in self.groups if len(group) > 1]
        wanted = {int(centre[0]) for centre in self.goal.centres if len(centre) == 1}
        for tree in trees:
            needs = [*several, *as_ids(sorted(tree.nodes & wanted))[:, None]]
            if needs and tree.root is not None:
                trimmed = trimmed_for(tree, needs)
                root = next(node for node, _ in tree.depth_first(tree.root) if node in trimmed.nodes)
                yield replace(trimmed, root=root)

    def _scored(self, trees: tuple[Subtree, ...]) -> Found:
        goal, held = self.goal, [node for tree in trees for node in tree.nodes]
        left_out = goal.prizes[~np.isin(goal.prized, held)].tolist()
        weights = [weight for tree in trees for weight in tree.weights.values()]
        return Found(trees, total([*weights, *left_out, *[goal.tree_cost or 0.0] * len(trees)]))
