"""What `connect` and `collect` do alike: find the parts of their terminals, and show their trees."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from steinerdb.arrays import Ids
from steinerdb.ledger import BudgetExhausted
from steinerdb.query.confirming import Claims, steps_of
from steinerdb.query.opening import OpenGraph
from steinerdb.query.other_edges import other_edges
from steinerdb.query.spanning import Spanner
from steinerdb.requests.verbs import TreesRequest
from steinerdb.results import Part, Tree
from steinerdb.search import reaching
from steinerdb.search.meeting import partition
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.subtrees import Subtree
from steinerdb.store.protocols import Details
from steinerdb.sums import checked_sum, total

PartTree = tuple[Ids, Subtree]  # some terminals, and the tree that joins them


class Joining:
    """The searches of one request share its subgraph, so a further one reads little."""

    def __init__(self, graph: OpenGraph, request: TreesRequest, spanner: Spanner, named: Sequence[int]) -> None:
        """`named` are the terminals, each once, and any root first."""
        self.graph, self._request = graph, request
        self.spanner, self.subgraph = spanner, spanner.subgraph
        self.terminals = self.subgraph.numbers(named)
        self.root = None if request.root is None else int(self.terminals[0])

    def can_join(self, groups: Sequence[Ids]) -> bool:
        return self.spanner.can_join(groups, self.root)

    def parts(self) -> Iterator[Ids]:
        """The terminals that one tree can join, for each tree that it takes. Those of the root come first."""
        if isinstance(self.subgraph, Subgraph):
            return iter(sorted(partition(self.subgraph, self.terminals), key=min))
        return reaching.parts(self.subgraph, self.terminals, self.root, self.graph.index)

    def main_part(self) -> Ids:
        """The root's, or else the largest."""
        if self.root is None and isinstance(self.subgraph, Subgraph):
            return max(self.parts(), key=len)
        return next(self.parts())

    def part_trees(self, tree_of: Callable[[Ids, int | None], Sequence[Subtree]]) -> list[PartTree]:
        """As many as the budget allows. `tree_of` searches for some terminals and their root."""
        found: list[PartTree] = []
        ledger = self.graph.ledger
        try:
            for terminals in ledger.in_time(self.parts()):
                if not (trees := tree_of(terminals, None if found else self.root)):
                    raise BudgetExhausted
                found.append((terminals, trees[0]))
                if ledger.reserve_for([tree.weights for _, tree in found]) < len(found):
                    raise BudgetExhausted
        except BudgetExhausted:
            ledger.warn("The budget ran out before the parts were known.")
        return found[: ledger.reserve_for([tree.weights for _, tree in found])]

    def claims(self, trees: Sequence[Subtree], optional: Iterable[int] = ()) -> Claims:
        nodes = {node for tree in trees for node in tree.nodes}
        steps = steps_of(trees)
        among = [tree.nodes for tree in trees] if self._request.other_edges else []
        return Claims(self.graph, self.subgraph, self._request.properties, nodes, steps, (), list(optional), among)

    def shown_parts(self, parts: Sequence[PartTree], details: Details) -> list[Part]:
        trees = [self.shown(tree, terminals, {}, details) for terminals, tree in parts]
        return [Part(tree.terminals, tree) for tree in trees]

    def shown(
        self,
        tree: Subtree,
        terminals: Ids,
        keywords: Mapping[str, Ids],
        details: Details,
        ranks: Mapping[int, int] | None = None,
    ) -> Tree:
        """Its branches are in the order of the terminals, then of the keywords, and then of their `ranks`."""
        ids, around = self.subgraph.ids, tree.neighbours()
        named = [node for node in terminals.tolist() if node in tree.nodes]
        # Of several carriers, a leaf is the one that the tree was built to reach.
        matched = {
            keyword: min(tree.nodes.intersection(group.tolist()), key=lambda node: (len(around[node]), node))
            for keyword, group in keywords.items()
        }
        root = [] if isinstance(self.subgraph, Subgraph) or tree.root is None else [tree.root]
        ranked = sorted(tree.nodes & ranks.keys(), key=ranks.__getitem__) if ranks else []
        walk = list(tree.walk_to([*root, *named, *matched.values(), *ranked]))
        nodes, parents = ids[[node for node, _ in walk]].tolist(), ids[[parent for _, parent in walk[1:]]].tolist()
        edges = tuple(map(details.edge, parents, nodes[1:]))
        return Tree(
            cost=checked_sum(total([edge.weight for edge in edges])),
            score=checked_sum(tree.cost),
            nodes=tuple(details.nodes[node] for node in nodes),
            edges=edges,
            terminals=tuple(details.nodes[ids[node]].key for node in named),
            keywords={keyword: details.nodes[ids[node]].key for keyword, node in matched.items()},
            other_edges=other_edges(nodes, edges, details, self.graph.ledger) if self._request.other_edges else None,
        )
