"""The verb `collect`."""

from collections.abc import Sequence
from functools import partial
from itertools import compress

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, as_floats, as_ids
from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.methods.forests.goal import Goal
from steinerdb.methods.forests.search import ForestSearch
from steinerdb.methods.forests.table import METHODS, run
from steinerdb.query.advice import advise_index, report_absence
from steinerdb.query.joining import Joining, PartTree
from steinerdb.query.naming import unresolved_error
from steinerdb.query.opening import Opener, sketch_fields
from steinerdb.query.prizes import largest_prizes, named_prizes
from steinerdb.query.resolving import passable, resolve
from steinerdb.query.spanning import Spanner
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.verbs import CollectRequest
from steinerdb.results import CollectAnswer, Part, Status
from steinerdb.solver.subtrees import Subtree
from steinerdb.store.protocols import Details
from steinerdb.sums import checked_sum, rounded_down, step_of, total


class Collect(Verb[CollectRequest, CollectAnswer]):
    def __init__(self, request: CollectRequest, opener: Opener) -> None:
        names, prizes = request.with_root(request.terminals), named_prizes(request, opener)
        if not (names or prizes):
            raise SteinerDBError("invalid_request", "The query in `prizes_from` returned nothing to collect. Check it.")
        resolution = resolve(opener, request, names, [name for name, _ in prizes], first=sketch_fields)
        graph, choices = resolution.graph, resolution.choices
        if not any(choices) or (request.root is not None and not choices[0]):
            raise unresolved_error(graph)
        self._request, self._graph, spanner = request, graph, Spanner.of(graph)
        nodes = resolution.settle(_chosen(spanner, choices, request.root is not None) if resolution.is_open else ())
        named = [node for node in dict.fromkeys(nodes[: len(names)]) if node is not None]
        self._joining = Joining(graph, request, spanner, named)

        largest = largest_prizes(nodes[len(names) :], prizes)
        ranked = list(largest)
        self._prized = self._joining.subgraph.numbers(ranked)  # the largest prize first
        self._prizes = as_floats([largest[node] for node in ranked])
        self._is_allowed = np.isin(ranked, passable(graph.reader, as_ids(ranked)))
        graph.ledger.keep_time_for(read=len(ranked))

        if not (named or self._is_allowed.any()):
            filters = "; ".join(request.in_force())
            raise SteinerDBError("invalid_request", f"The filters bar every node that has a prize: {filters}.")
        if len(named) > (request.max_nodes or len(named)):
            raise self._cannot_fit()

    @staticmethod
    def out_of_budget(request: CollectRequest, ledger: Ledger) -> CollectAnswer:
        return _without_trees("budget_exhausted", 0.0, (), ledger)

    def search(self) -> Draft[CollectAnswer]:
        joining, ledger, request = self._joining, self._graph.ledger, self._request
        groups, is_sought = list(joining.terminals[:, None]), self._is_allowed & (self._prizes > 0)
        is_sought &= np.isin(self._prized, joining.terminals, invert=True)
        if not (groups or is_sought.any()):  # no node is worth anything, and the answer needs one
            groups = [self._prized[self._is_allowed][:1]]
        prized, prizes = self._prized[is_sought], self._prizes[is_sought]
        goal = Goal(groups, joining.root, prized, prizes, request.tree_cost, request.max_nodes)
        search = ForestSearch(joining.subgraph, goal, self._graph.index)
        if not (finished := run(METHODS[request.method], search)):
            ledger.warn(OUT_OF_BUDGET)

        if search.trees:
            return Draft(joining.claims(search.trees, self._prized.tolist()), partial(self._collected, search))
        if not finished:
            return Draft(None, lambda _: _without_trees("budget_exhausted", self._bound(search), (), ledger))
        if request.tree_cost is not None or joining.can_join(groups):
            raise self._cannot_fit()
        parts = joining.part_trees(self._tree_of_part)
        return Draft(joining.claims([tree for _, tree in parts]), partial(self._disconnected, parts))

    def _tree_of_part(self, terminals: Ids, root: int | None) -> list[Subtree]:
        search = ForestSearch(self._joining.subgraph, Goal(list(terminals[:, None]), root), self._graph.index)
        run(METHODS[self._request.method], search)
        return search.trees

    def _cannot_fit(self) -> SteinerDBError:
        most, terminals = self._request.max_nodes, len(self._joining.terminals)
        problem = f"No tree that holds the {terminals:,} `terminals` fits in `max_nodes` of {most:,}. Raise it."
        return SteinerDBError("invalid_request", problem)

    def _bound(self, search: ForestSearch) -> float:
        """The search knows nothing of the barred nodes, whose prizes every answer pays."""
        terms = as_floats([search.bound.value, *self._prizes[~self._is_allowed]])
        return rounded_down(total(terms), step_of(terms), terms=1) if len(terms) > 1 else search.bound.value

    def _collected(self, search: ForestSearch, details: Details) -> CollectAnswer:
        joining, prized = self._joining, self._prized.tolist()
        rank = {node: place for place, node in enumerate(dict.fromkeys([*joining.terminals.tolist(), *prized]))}
        trees = sorted(search.trees, key=lambda tree: min(rank.get(node, len(rank)) for node in tree.nodes))
        is_left_out = np.isin(self._prized, [node for tree in trees for node in tree.nodes], invert=True)
        scores = [score for tree in trees for score in [*tree.weights.values(), self._request.tree_cost or 0.0]]
        score = checked_sum(total([*scores, *self._prizes[is_left_out].tolist()]))

        nodes = [details.nodes.get(node) for node in joining.subgraph.ids[self._prized].tolist()]  # one may be gone
        status: Status = "optimal" if search.proved else "feasible"
        advise_index(self._graph, self._request, status)
        return CollectAnswer(
            status,
            trees=tuple(joining.shown(tree, joining.terminals, {}, details, rank) for tree in trees),
            score=score,
            lower_bound=score if search.proved else self._bound(search),
            left_out=tuple(node.key for node in compress(nodes, is_left_out) if node),
            prizes={node.key: prize for node, prize in zip(nodes, self._prizes.tolist(), strict=True) if node},
            parts=(),
            **self._graph.ledger.accounts(),
        )

    def _disconnected(self, parts: list[PartTree], details: Details) -> CollectAnswer:
        report_absence(self._graph)
        return _without_trees("disconnected", None, self._joining.shown_parts(parts, details), self._graph.ledger)


def _without_trees(status: Status, bound: float | None, parts: Sequence[Part], ledger: Ledger) -> CollectAnswer:
    return CollectAnswer(
        status, trees=(), score=None, lower_bound=bound, left_out=(), prizes={}, parts=tuple(parts), **ledger.accounts()
    )


def _chosen(spanner: Spanner, choices: list[list[int]], has_root: bool) -> Sequence[int]:
    """By a tree over the first names, and the first of those that fit several nodes."""
    first, later = choices[: tuning.MOST_CHOOSING_NAMES], choices[tuning.MOST_CHOOSING_NAMES :]
    open_ones = [nodes for nodes in later if len(nodes) > 1][: tuning.MOST_CHOOSING_NAMES]
    return spanner.choose([spanner.subgraph.numbers(nodes) for nodes in [*first, *open_ones] if nodes], has_root).nodes
