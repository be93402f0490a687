"""The verb `connect`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError, Unresolved
from steinerdb.ledger import UNLIMITED, BudgetExhausted, Ledger
from steinerdb.methods.trees.exchanges import offer_exchanges
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.methods.trees.table import METHODS, run
from steinerdb.query.advice import advise_filters, advise_index, advise_text_index, require_index
from steinerdb.query.confirming import Claims
from steinerdb.query.opening import OpenGraph
from steinerdb.query.resolving import resolve, unresolved_error, with_avoided
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.parsing import checked
from steinerdb.requests.verbs import MOST_TERMINALS, TERMINALS, ConnectRequest
from steinerdb.results import ConnectAnswer, Part, Status, Tree
from steinerdb.search.meeting import partition
from steinerdb.search.paths import known_path
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.subtrees import Subtree
from steinerdb.store.protocols import Carriers, Details, Store
from steinerdb.sums import checked_sum, total
from steinerdb.words import parse


class Connect(Verb[ConnectRequest, ConnectAnswer]):
    """Its searches share one subgraph, so a further one reads little."""

    @staticmethod
    def names(request: ConnectRequest, store: Store, ledger: Ledger) -> list[Name]:
        terminals = list(request.terminals)
        if request.terminals_from:
            rows = store.rows_from(request.terminals_from, request.parameters or {}, MOST_TERMINALS, ledger)
            cells = [cell if isinstance(cell, list) else [cell] for row in rows for cell in row]
            returned = [name for cell in cells for name in cell if name is not None]
            terminals += checked("terminals_from", TERMINALS, returned)
        if not (terminals or request.keywords):
            problem = "The query in `terminals_from` returned nothing to connect. Check it."
            raise SteinerDBError("invalid_request", problem)
        return with_avoided(request, terminals)

    def __init__(self, request: ConnectRequest, graph: OpenGraph) -> None:
        self._request, self._method = request, METHODS[request.method]
        graph, nodes = resolve(graph, request)
        named = [node for node in dict.fromkeys(nodes) if node is not None]
        keywords = list(dict.fromkeys(request.keywords))
        limit = UNLIMITED if request.method == "exact" else tuning.MOST_CARRIERS
        self._graph, self._carriers = _passable(graph, _find_carriers(graph, keywords, limit))

        graph.ledger.unresolved += [Unresolved(word, "no_carrier") for word in keywords if word not in self._carriers]
        if graph.ledger.unresolved and (request.on_unresolved == "error" or not (named or self._carriers)):
            raise unresolved_error(graph)
        require_index(graph, request.method, self._method, instead="auto or star")
        self._subgraph = Subgraph(self._graph.reader)
        self._terminals = self._subgraph.numbers(named)

    @staticmethod
    def out_of_budget(request: ConnectRequest, ledger: Ledger) -> ConnectAnswer:
        return ConnectAnswer("budget_exhausted", trees=(), lower_bound=0.0, parts=(), **ledger.accounts())

    def search(self) -> Draft[ConnectAnswer]:
        search = self._new_search(self._terminals, self._carriers, self._request)
        finished = run(self._method, search)
        if not finished:
            self._graph.ledger.warn(OUT_OF_BUDGET)
        if search.trees:
            self._look_beyond_samples(search)
            return Draft(self._claims(search.trees), partial(self._connected, search))
        if finished and not search.sampled:
            parts = self._parts()
            return Draft(self._claims(parts), partial(self._disconnected, parts))
        if finished and self._list_all_carriers():  # one that the samples lack may be within reach
            return self.search()
        return Draft(None, lambda _: self._answer("budget_exhausted", bound=search.bound.value))

    def _new_search(self, terminals: Ids, carriers: dict[str, Carriers], request: ConnectRequest) -> TreeSearch:
        groups = [*terminals[:, None], *(self._subgraph.numbers(one.ids) for one in carriers.values())]
        sampled = (place for place, one in enumerate(carriers.values(), len(terminals)) if not one.is_complete)
        return TreeSearch(self._subgraph, groups, self._graph.index, request, sampled=frozenset(sampled))

    def _list_all_carriers(self) -> bool:
        """False if the budget ran out. The scope stays: it already exempts the hubs that are needed."""
        try:
            _, self._carriers = _passable(self._graph, _find_carriers(self._graph, list(self._carriers), UNLIMITED))
        except BudgetExhausted:
            return False
        return True

    def _look_beyond_samples(self, search: TreeSearch) -> None:
        """A word too common to list has carriers among the nodes that the search has seen."""
        if not search.sampled or not any(tree.weights for tree in search.trees):
            return
        listed, ids = len(search.trees), self._subgraph.ids
        try:
            self._widen_samples(search, ids)
        except BudgetExhausted:
            with self._graph.ledger.concluding():  # or a tree might run past a match
                self._widen_samples(search, ids[[node for tree in search.trees for node in tree.nodes]])
            return
        with suppress(BudgetExhausted):
            search.offer_best_known(tuning.EFFORT)
            if len(search.trees) < listed:
                offer_exchanges(search, known_path)

    def _widen_samples(self, search: TreeSearch, ids: Ids) -> None:
        for place, (keyword, sample) in enumerate(self._carriers.items(), len(self._terminals)):
            if not sample.is_complete:
                found = self._graph.reader.carriers_among(parse(keyword), ids.tolist())
                search.widen(place, self._subgraph.numbers(found))

    def _parts(self) -> list[Subtree]:
        """A tree for each set of named terminals that reach each other."""
        trees: list[Subtree] = []
        ledger = self._graph.ledger
        try:
            for terminals in ledger.in_time(sorted(partition(self._subgraph, self._terminals), key=min)):
                search = self._new_search(terminals, {}, replace(self._request, top=1))
                run(self._method, search)
                if not search.trees:
                    raise BudgetExhausted
                trees += search.trees
                if ledger.reserve_for([tree.weights for tree in trees]) < len(trees):
                    raise BudgetExhausted
        except BudgetExhausted:
            ledger.warn("The budget ran out before the parts were known.")
        return trees[: ledger.reserve_for([tree.weights for tree in trees])]

    def _claims(self, trees: Sequence[Subtree]) -> Claims:
        nodes = {node for tree in trees for node in tree.nodes}
        edges = sorted({edge for tree in trees for edge in tree.weights.items()})
        return Claims(self._graph, self._subgraph, self._request.properties, nodes, edges)

    def _connected(self, search: TreeSearch, details: Details) -> ConnectAnswer:
        keywords = dict(zip(self._carriers, search.groups[len(self._terminals) :], strict=True))
        trees = [self._shown(tree, keywords, details) for tree in search.trees]
        if search.proved:
            return self._answer("optimal", trees=trees, bound=trees[0].score)
        return self._answer("feasible", trees=trees, bound=search.bound.value)

    def _disconnected(self, parts: list[Subtree], details: Details) -> ConnectAnswer:
        trees = [self._shown(tree, {}, details) for tree in parts]
        advise_filters(self._graph)
        return self._answer("disconnected", bound=None, parts=[Part(tree.terminals, tree) for tree in trees])

    def _answer(
        self, status: Status, *, bound: float | None, trees: Sequence[Tree] = (), parts: Sequence[Part] = ()
    ) -> ConnectAnswer:
        advise_index(self._graph, self._request, status)
        accounts = self._graph.ledger.accounts()
        return ConnectAnswer(status, trees=tuple(trees), lower_bound=bound, parts=tuple(parts), **accounts)

    def _shown(self, tree: Subtree, keywords: dict[str, Ids], details: Details) -> Tree:
        ids = self._subgraph.ids
        named = [node for node in self._terminals.tolist() if node in tree.nodes]
        around = tree.neighbours()
        # Of several carriers, a leaf is the one that the tree was built to reach.
        matched = {
            keyword: min(tree.nodes.intersection(group.tolist()), key=lambda node: (len(around[node]), node))
            for keyword, group in keywords.items()
        }
        walk = list(tree.walk_to([*named, *matched.values()]))
        edges = tuple(details.edge(ids[node], ids[parent]) for node, parent in walk[1:])
        return Tree(
            cost=total([edge.weight for edge in edges]),
            score=checked_sum(tree.cost),
            nodes=tuple(details.nodes[ids[node]] for node, _ in walk),
            edges=edges,
            terminals=tuple(details.nodes[ids[node]].key for node in named),
            keywords={keyword: details.nodes[ids[node]].key for keyword, node in matched.items()},
        )


def _find_carriers(graph: OpenGraph, keywords: list[str], limit: int) -> dict[str, Carriers]:
    """Of the keywords that have any. A sample that came out empty says nothing, so then all are listed."""
    found = graph.reader.carriers([parse(keyword) for keyword in keywords], graph.text_index, limit)
    advise_text_index(graph, found)
    if any(not carriers.ids and not carriers.is_complete for carriers in found):
        return _find_carriers(graph, keywords, UNLIMITED)
    return {keyword: carriers for keyword, carriers in zip(keywords, found, strict=True) if carriers.ids}


def _passable(graph: OpenGraph, found: dict[str, Carriers]) -> tuple[OpenGraph, dict[str, Carriers]]:
    """Without the hubs that `max_degree` bars. If a keyword has only hubs, the scope exempts them."""
    kept = {}
    for keyword, carriers in found.items():
        hubs = graph.reader.barred_by_degree(carriers.ids)
        if len(hubs) < len(carriers.ids):
            kept[keyword] = carriers._replace(ids=sorted(set(carriers.ids).difference(hubs)))
        else:
            kept[keyword] = carriers
            graph = graph.within(graph.reader.scope.exempting(hubs))
    return graph, kept
