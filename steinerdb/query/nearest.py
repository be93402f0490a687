"""The verb `nearest`."""

from dataclasses import replace
from functools import partial

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.ledger import Ledger
from steinerdb.methods.nearest.carriers import LiveCarriers
from steinerdb.methods.nearest.search import LiveSearch, Matches, MatchSearch
from steinerdb.methods.nearest.table import METHODS, run
from steinerdb.query.advice import advise_index, advise_text_index, report_absence, require_index
from steinerdb.query.confirming import Claims
from steinerdb.query.match_paths import Paths
from steinerdb.query.naming import unresolved_error
from steinerdb.query.opening import Opener, OpenGraph
from steinerdb.query.resolving import resolve
from steinerdb.query.verb import OUT_OF_BUDGET, Draft, Verb
from steinerdb.requests.verbs import NearestRequest
from steinerdb.results import Edge, Match, NearestAnswer, Node, Status
from steinerdb.search.directed import subgraph_for
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.protocols import Details
from steinerdb.sums import checked_sum
from steinerdb.words import parse


class Nearest(Verb[NearestRequest, NearestAnswer]):
    """Each of its searches starts afresh, since what fails the closing read is as a rule a carrier."""

    def __init__(self, request: NearestRequest, opener: Opener) -> None:
        self._request, self._method = request, METHODS[request.method]
        resolution = resolve(opener, request, [request.source])
        self._graph, [source] = resolution.graph, resolution.settle()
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
            matches = search.matches(ball := search.ball())
            nodes = search.subgraph.numbers(matches.ids)
        paths = Paths(search.source)
        # Under prices the search knows scores alone, and the distances come from the paths' relationships.
        if self._request.paths or self._request.is_priced:
            paths = Paths.to(nodes, search.source, ball.walks(), graph.ledger)
            if (fitting := len(paths.ends)) < len(nodes):
                graph.ledger.warn(OUT_OF_BUDGET)
                matches, nodes, finished = matches.first(fitting), nodes[:fitting], False
        claims = Claims(
            graph,
            search.subgraph,
            self._request.properties,
            nodes={*nodes.tolist(), *(node for step in paths.steps for node in step[:2])},
            steps=paths.steps,
            estimated=nodes[~matches.is_confirmed].tolist(),
        )
        shown = partial(self._shown, matches, paths, search.subgraph.ids, finished)
        return Draft(claims if len(nodes) else None, shown)

    def _new_search(self) -> tuple[OpenGraph, LiveSearch]:
        """Under `max_degree` a hub may be a match: the scope exempts it, and the search does not pass it."""
        graph, request, hubs = self._graph, self._request, []
        carriers = LiveCarriers(graph.reader, parse(request.keywords), graph.text_index, tuning.MOST_CARRIERS)
        advise_text_index(graph, map(carriers.of, carriers.clauses))
        if request.max_degree is not None:
            carriers.list_all()
            hubs = graph.reader.barred_by_degree(carriers.ids.tolist())
            graph = graph.within(graph.reader.scope.exempting(hubs))
        subgraph = subgraph_for(graph.reader)
        [source], dead_ends = subgraph.numbers([self._source]).tolist(), subgraph.numbers(hubs)
        if isinstance(subgraph, Subgraph):
            return graph, MatchSearch(subgraph, source, carriers, request, dead_ends, index=graph.index)
        return graph, LiveSearch(subgraph, source, carriers, request, dead_ends)

    def _shown(self, matches: Matches, paths: Paths, ids: Ids, finished: bool, details: Details) -> NearestAnswer:
        scores = list(map(checked_sum, matches.scores.tolist()))
        distances = paths.distances(ids, details) or scores
        rows = zip(matches.ids.tolist(), distances, scores, matches.is_confirmed.tolist(), strict=True)
        shown = tuple(_match(details.nodes[node], distance, score, is_live) for node, distance, score, is_live in rows)
        if self._request.paths:
            shown = tuple(map(_with_path, shown, paths.shown(ids, details)))

        status: Status = "feasible"
        if matches.are_proved:
            status = "optimal"
        elif not shown and not finished:
            status = "budget_exhausted"
        if finished and not shown:
            report_absence(self._graph)
        advise_index(self._graph, self._request, status)
        return NearestAnswer(status, matches=shown, **self._graph.ledger.accounts())


def _match(node: Node, distance: float, score: float, confirmed: bool) -> Match:
    return Match(node.key, node.element_id, node.labels, node.name, node.properties, distance, score, confirmed)


def _with_path(match: Match, path: tuple[tuple[Node, ...], tuple[Edge, ...]]) -> Match:
    nodes, edges = path
    return replace(match, path=tuple(node.key for node in nodes), nodes=nodes, edges=edges)
