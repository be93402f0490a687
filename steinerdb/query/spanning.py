"""Trees over groups of nodes, with or without a direction. They also choose among the nodes that fit a name."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.index.reader import IndexReader
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.forests import table as forests
from steinerdb.methods.forests.goal import Goal
from steinerdb.methods.forests.search import ForestSearch
from steinerdb.methods.trees import table as undirected
from steinerdb.methods.trees.landmark_bound import SketchedGroups
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.query.opening import OpenGraph
from steinerdb.requests.verbs import ConnectRequest
from steinerdb.search import reaching
from steinerdb.search.directed import AnySubgraph, subgraph_for
from steinerdb.search.meeting import meet
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.solve import Bound
from steinerdb.solver.subtrees import Subtree

Search = TreeSearch | ForestSearch
ONE_TREE = ConnectRequest(keywords=["any"])  # a search takes only its method's options from a request


class Choice(NamedTuple):
    nodes: Sequence[int] = ()  # the store's ids of those on the best trees, any root first
    bound: Bound = Bound(np.inf)  # on the trees of every choice
    sketched_groups: SketchedGroups = ()  # by which a current index may raise that


@dataclass(frozen=True)
class Spanner:
    """Its searches share the subgraph, so a further one reads little."""

    subgraph: AnySubgraph
    index: IndexReader | None

    @classmethod
    def of(cls, graph: OpenGraph) -> Self:
        return cls(subgraph_for(graph.reader), graph.index)

    def search(
        self,
        groups: Sequence[Ids],
        root: int | None = None,
        request: ConnectRequest = ONE_TREE,
        sampled: frozenset[int] = frozenset(),
    ) -> tuple[Search, bool]:
        """The search, and whether it ended within the budget."""
        if isinstance(self.subgraph, Subgraph):
            search = TreeSearch(self.subgraph, list(groups), self.index, request, sampled=sampled)
            return search, undirected.run(undirected.METHODS[request.method], search)
        directed = ForestSearch(self.subgraph, Goal(groups, root), self.index, request.top, sampled)
        return directed, forests.run(forests.METHODS[request.method], directed)

    def can_join(self, groups: Sequence[Ids], root: int | None = None) -> bool:
        if isinstance(self.subgraph, Subgraph):
            return meet(self.subgraph, groups)
        return reaching.reach(self.subgraph, groups, root, self.index)

    def part_trees(self, groups: Sequence[Ids]) -> Iterable[Subtree]:
        """For groups that no one tree joins: the first with each that can join it, and so on with the rest."""
        while len(groups) > 1:
            part, rest = [groups[0]], list[Ids]()
            for group in groups[1:]:
                (part if self.can_join([*part, group]) else rest).append(group)
            if len(part) > 1:
                yield from self.search(part)[0].trees
            groups = rest

    def choose(
        self, groups: Sequence[Ids], has_root: bool, method: str = "auto", sampled: frozenset[int] = frozenset()
    ) -> Choice:
        """The members that the best tree has. If there is a root, it is one of the first group."""
        ledger, request = self.subgraph.ledger, replace(ONE_TREE, method="exact" if method == "exact" else "auto")
        roots = groups[0].tolist() if has_root and not isinstance(self.subgraph, Subgraph) else [None]
        trees: list[Subtree] = []
        bound = Bound(0.0)
        sketched: SketchedGroups = ()
        with suppress(BudgetExhausted), ledger.with_share(tuning.CHOOSING_SHARE):
            runs = [self.search(_rooted(groups, root), root, request, sampled) for root in roots]
            trees = sorted((tree for search, _ in runs for tree in search.trees), key=lambda tree: tree.cost)[:1]
            bound = min(_bound(search, finished) for search, finished in runs)
            sketched = sketched_groups(runs[0][0])
            if not trees:
                trees.extend(self.part_trees(groups))
        nodes = [node for tree in trees for node in sorted(tree.nodes, key=lambda node: node != tree.root)]
        return Choice(self.subgraph.ids[nodes].tolist(), bound, sketched)


def sketched_groups(search: Search) -> SketchedGroups:
    """A search with a direction reads no sketches as a rule."""
    return search.sketched_groups if isinstance(search, TreeSearch) else ()


def _rooted(groups: Sequence[Ids], root: int | None) -> Sequence[Ids]:
    return groups if root is None else [np.array([root]), *groups[1:]]


def _bound(search: Search, finished: bool) -> Bound:
    has_none = finished and not (search.trees or search.sampled)
    return Bound(np.inf) if has_none else search.bound
