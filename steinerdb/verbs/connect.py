"""The verb `connect`."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from steinerdb.arrays import Ids
from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError, Unresolved
from steinerdb.meter import UNLIMITED, BudgetExhausted
from steinerdb.results import ConnectAnswer, Part, Status, Tree
from steinerdb.search.meeting import partition
from steinerdb.search.paths import known_path
from steinerdb.search.subgraph import Subgraph
from steinerdb.steiner.exchanges import offer_exchanges
from steinerdb.steiner.methods import METHODS, run
from steinerdb.steiner.question import Options, Question
from steinerdb.steiner.trees import Subtree
from steinerdb.store.details import Details
from steinerdb.store.keywords import Carriers, carriers_among
from steinerdb.verbs import checks
from steinerdb.verbs.closing import confirmed, until_confirmed
from steinerdb.verbs.inquiry import Inquiry
from steinerdb.verbs.requests import MOST_TERMINALS, ConnectRequest
from steinerdb.words import parse

MOST_CARRIERS = 5_000  # of a commoner word, the search starts with a sample


def connect(inquiry: Inquiry, request: ConnectRequest) -> ConnectAnswer:
    try:
        search = _Search(inquiry, request)
    except BudgetExhausted:
        return _answer(inquiry, "budget_exhausted")
    return until_confirmed(search.attempt)


def _queried_terminals(inquiry: Inquiry, request: ConnectRequest) -> list[Name]:
    if not request.terminals_from:
        return []
    rows = inquiry.graph.connection.read_rows(request.terminals_from, {}, inquiry.meter, MOST_TERMINALS + 1)
    cells = (cell if isinstance(cell, list) else [cell] for row in rows for cell in row.values())
    values = checks.listed(
        "terminals_from", (value for cell in cells for value in cell if value is not None), MOST_TERMINALS
    )
    if not (values or request.terminals or request.keywords):
        raise SteinerDBError("invalid_request", "The query in `terminals_from` returned nothing to connect. Check it.")
    named = ({"element_id": value.element_id} if hasattr(value, "labels") else value for value in values)
    return [checks.name("terminals_from", name) for name in named]


def _answer(
    inquiry: Inquiry, status: Status, trees: Sequence[Tree] = (), bound: float | None = 0.0, parts: Sequence[Part] = ()
) -> ConnectAnswer:
    inquiry.advise_index(status)
    return ConnectAnswer(status, trees=tuple(trees), lower_bound=bound, parts=tuple(parts), **inquiry.accounts())


class _Search:
    def __init__(self, inquiry: Inquiry, request: ConnectRequest) -> None:
        self._inquiry, self._request, self._method = inquiry, request, METHODS[request.method]
        self._options = Options(request.top, request.as_printed, request.epsilon, request.taxonomy)
        inquiry.start_budgets(request)
        names = [*request.terminals, *_queried_terminals(inquiry, request)]
        named = [node for node in dict.fromkeys(inquiry.resolve(request, names)) if node is not None]
        self._carriers = self._find_carriers(
            request.keywords, UNLIMITED if request.method == "exact" else MOST_CARRIERS
        )
        inquiry.unresolved += [
            Unresolved(word, "no_carrier") for word in request.keywords if word not in self._carriers
        ]
        if inquiry.unresolved and (request.on_unresolved == "error" or not (named or self._carriers)):
            raise inquiry.unresolved_error()
        if self._method.needs_index:
            inquiry.require_index(request.method, "auto or star")
        self._graph = Subgraph(inquiry.graph)
        self._terminals = self._graph.numbers(named)

    def attempt(self) -> ConnectAnswer | None:
        """None if it has to be made again."""
        question = self._question(self._terminals, self._carriers, self._options)
        finished = run(self._method, question)
        if not finished:
            self._inquiry.meter.warn("The budget ran out before the search had ended.")
        if question.trees:
            self._look_beyond_samples(question)
            return self._connected(question)
        try:
            if finished and question.sampled:
                self._carriers = self._find_carriers(list(self._carriers), UNLIMITED)
                return None
        except BudgetExhausted:
            finished = False
        if not finished:
            return _answer(self._inquiry, "budget_exhausted", bound=question.lower_bound)
        return self._disconnected()

    def _find_carriers(self, keywords: list[str], limit: int) -> dict[str, Carriers]:
        found = dict(zip(keywords, self._inquiry.carriers(keywords, limit), strict=True))
        if any(not (one.ids or one.whole) for one in found.values()):
            return self._find_carriers(keywords, UNLIMITED)
        return {keyword: self._without_hubs(one) for keyword, one in found.items() if one.ids}

    def _without_hubs(self, carriers: Carriers) -> Carriers:
        """Under `max_degree`. If a keyword has only hubs, they count as named terminals do."""
        live = self._inquiry.graph
        hubs = live.hubs_among(carriers.ids)
        if len(hubs) < len(carriers.ids):
            return carriers._replace(ids=sorted(set(carriers.ids).difference(hubs)))
        live.restriction = live.restriction.exempting(hubs)
        return carriers

    def _question(self, terminals: Ids, carriers: dict[str, Carriers], options: Options) -> Question:
        groups = [*terminals[:, None], *(self._graph.numbers(one.ids) for one in carriers.values())]
        sampled = frozenset(place for place, one in enumerate(carriers.values(), len(terminals)) if not one.whole)
        return Question(self._graph, groups, self._inquiry.index, options, sampled=sampled)

    def _look_beyond_samples(self, question: Question) -> None:
        """A word too common to list has carriers among the nodes that the search has seen."""
        if not question.sampled or not any(tree.weights for tree in question.trees):
            return
        listed = len(question.trees)
        try:
            self._widen_samples(question, self._graph.ids)
        except BudgetExhausted:
            with self._inquiry.meter.unlimited():  # or a tree might run past a match
                self._widen_samples(question, self._graph.ids[[node for tree in question.trees for node in tree.nodes]])
            return
        with suppress(BudgetExhausted):
            question.offer_best_known()
            if len(question.trees) < listed:
                offer_exchanges(question, known_path)

    def _widen_samples(self, question: Question, ids: Ids) -> None:
        for place, (keyword, sample) in enumerate(self._carriers.items(), len(self._terminals)):
            if not sample.whole:
                found = carriers_among(self._inquiry.graph, parse(keyword), ids.tolist())
                question.widen(place, self._graph.numbers(found))

    def _connected(self, question: Question) -> ConnectAnswer | None:
        details = self._confirmed(question.trees)
        if details is None:
            return None
        keywords = dict(zip(self._carriers, question.groups[len(self._terminals) :], strict=True))
        trees = [self._shown(tree, keywords, details) for tree in question.trees]
        if question.proved:
            return _answer(self._inquiry, "optimal", trees, trees[0].score)
        return _answer(self._inquiry, "feasible", trees, question.lower_bound)

    def _disconnected(self) -> ConnectAnswer | None:
        """The parts are those of the named terminals."""
        found: list[Subtree] = []
        try:
            for terminals in sorted(partition(self._graph, self._terminals), key=min):
                run(self._method, part := self._question(terminals, {}, replace(self._options, top=1)))
                found += part.trees
        except BudgetExhausted:
            self._inquiry.meter.warn("The budget ran out before the parts were known.")
        details = self._confirmed(found)
        if details is None:
            return None
        trees = [self._shown(tree, {}, details) for tree in found]
        return _answer(self._inquiry, "disconnected", bound=None, parts=[Part(tree.terminals, tree) for tree in trees])

    def _confirmed(self, trees: Sequence[Subtree]) -> Details | None:
        believed = sorted({edge for tree in trees for edge in tree.weights.items()})
        nodes = (node for tree in trees for node in tree.nodes)
        return confirmed(self._inquiry, self._graph, nodes, believed, self._request.properties)

    def _shown(self, tree: Subtree, keywords: dict[str, Ids], details: Details) -> Tree:
        ids = self._graph.ids
        named = [node for node in self._terminals.tolist() if node in tree.nodes]
        around = tree.neighbours()
        # Of several carriers, a leaf is the one that the tree was built to reach.
        matched = {
            keyword: min(tree.nodes.intersection(group.tolist()), key=lambda node: (len(around[node]), node))
            for keyword, group in keywords.items()
        }
        walk = list(tree.walk_to([*named, *matched.values()]))
        edges = tuple(details.edges[ids[min(step)], ids[max(step)]] for step in walk[1:])
        return Tree(
            math.fsum(edge.weight for edge in edges),
            tree.cost,
            tuple(details.nodes[ids[node]] for node, _ in walk),
            edges,
            tuple(details.nodes[ids[node]].key for node in named),
            {keyword: details.nodes[ids[node]].key for keyword, node in matched.items()},
        )
