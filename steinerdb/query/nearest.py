"""The verb `nearest`."""

from fractions import Fraction
from functools import partial

from steinerdb import tuning
from steinerdb.arrays import as_ids
from steinerdb.definition import Name
from steinerdb.kernels.graphs import edge_weights
from steinerdb.ledger import Ledger
from steinerdb.methods.nearest.carriers import LiveCarriers
from steinerdb.methods.nearest.search import Matches, MatchSearch
from steinerdb.methods.nearest.table import METHODS, run
from steinerdb.query.advice import advise_filters, advise_index, advise_text_index, require_index
from steinerdb.query.confirming import Claims
from steinerdb.query.opening import OpenGraph
from steinerdb.query.resolving import resolve, unresolved_error, with_avoided
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.verbs import NearestRequest
from steinerdb.results import Match, NearestAnswer, Node, Status
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.protocols import Details, Store
from steinerdb.sums import checked_sum
from steinerdb.words import parse


class Nearest(Verb[NearestRequest, NearestAnswer]):
    """Each of its searches starts afresh, since what fails the closing read is as a rule a carrier."""

    @staticmethod
    def names(request: NearestRequest, store: Store, ledger: Ledger) -> list[Name]:
        return with_avoided(request, [request.source])

    def __init__(self, request: NearestRequest, graph: OpenGraph) -> None:
        self._request, self._method = request, METHODS[request.method]
        self._graph, [source] = resolve(graph, request)
        if source is None:
            raise unresolved_error(self._graph)
        self._source = source
        require_index(self._graph, request.method, self._method, instead="auto or exact")

    @staticmethod
    def out_of_budget(request: NearestRequest, ledger: Ledger) -> NearestAnswer:
        return NearestAnswer("budget_exhausted", matches=(), **ledger.accounts())

    def search(self) -> Draft[NearestAnswer]:
        graph, search = self._new_search()
        finished = run(self._method, search)
        if not finished:
            graph.ledger.warn(OUT_OF_BUDGET)

        with graph.ledger.concluding():
            matches = search.matches()
            nodes = search.subgraph.numbers(matches.ids)
            # Under prices the search knows scores alone, and the distances come from the paths' relationships.
            branches = search.ball().reach.branches(nodes) if graph.reader.scope.is_priced else []
        if (fitting := graph.ledger.reserve_for(branches)) < len(branches):
            graph.ledger.warn(OUT_OF_BUDGET)
            matches, nodes, branches, finished = matches.first(fitting), nodes[:fitting], branches[:fitting], False
        steps = [step for branch in branches for step in branch]
        ends = as_ids(steps).reshape(-1, 2)
        scores = edge_weights(search.subgraph.csr, ends[:, 0], ends[:, 1]).tolist()
        claims = Claims(
            graph,
            search.subgraph,
            self._request.properties,
            nodes={*nodes.tolist(), *(node for step in steps for node in step)},
            edges=list(zip(steps, scores, strict=True)),
            estimated=nodes[~matches.is_confirmed].tolist(),
        )
        steps_by_id = search.subgraph.ids[ends].tolist()
        return Draft(claims if len(nodes) else None, partial(self._shown, matches, steps_by_id, finished))

    def _new_search(self) -> tuple[OpenGraph, MatchSearch]:
        """Under `max_degree` a hub may be a match: the scope exempts it, and the search does not pass it."""
        graph, request, hubs = self._graph, self._request, []
        carriers = LiveCarriers(graph.reader, parse(request.keywords), graph.text_index, tuning.MOST_CARRIERS)
        advise_text_index(graph, map(carriers.of, carriers.clauses))
        if request.max_degree is not None:
            carriers.list_all()
            hubs = graph.reader.barred_by_degree(carriers.ids.tolist())
            graph = graph.within(graph.reader.scope.exempting(hubs))
        subgraph = Subgraph(graph.reader)
        [source] = subgraph.numbers([self._source]).tolist()
        return graph, MatchSearch(subgraph, source, carriers, graph.index, request, dead_ends=subgraph.numbers(hubs))

    def _shown(self, matches: Matches, steps: list[list[int]], finished: bool, details: Details) -> NearestAnswer:
        scores = list(map(checked_sum, matches.scores.tolist()))
        exact = {self._source: Fraction(0)}  # so that each distance is rounded once, as that of a path is
        for parent, child in steps:
            exact[child] = exact[parent] + Fraction(details.edge(parent, child).weight)
        distances = [float(exact[node]) for node in matches.ids.tolist()] if steps else scores
        rows = zip(matches.ids.tolist(), distances, scores, matches.is_confirmed.tolist(), strict=True)
        shown = tuple(_match(details.nodes[node], distance, score, is_live) for node, distance, score, is_live in rows)

        status: Status = "feasible"
        if matches.are_proved:
            status = "optimal"
        elif not shown and not finished:
            status = "budget_exhausted"
        if finished and not shown:
            advise_filters(self._graph)
        advise_index(self._graph, self._request, status)
        return NearestAnswer(status, matches=shown, **self._graph.ledger.accounts())


def _match(node: Node, distance: float, score: float, confirmed: bool) -> Match:
    return Match(node.key, node.element_id, node.labels, node.name, node.properties, distance, score, confirmed)
