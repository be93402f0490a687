"""The verb `distance`."""

from functools import partial
from itertools import product

from steinerdb.arrays import Ids
from steinerdb.ledger import Ledger
from steinerdb.methods.distance.search import Route
from steinerdb.query.advice import advise_index
from steinerdb.query.confirming import Claims, edges_of
from steinerdb.query.naming import unresolved_error
from steinerdb.query.opening import Opener
from steinerdb.query.other_edges import other_edges
from steinerdb.query.resolving import resolve
from steinerdb.query.routes import NOT_BEGUN, Outcome, RouteFinder, first_fields
from steinerdb.query.verb import Draft, Verb
from steinerdb.requests.verbs import DistanceRequest
from steinerdb.results import DistanceAnswer, Edge, Node
from steinerdb.store.protocols import Details
from steinerdb.sums import total


class Distance(Verb[DistanceRequest, DistanceAnswer]):
    def __init__(self, request: DistanceRequest, opener: Opener) -> None:
        self._request = request
        self._resolution = resolve(
            opener, request, [request.source, request.target], first=partial(first_fields, request)
        )
        self._graph, (sources, targets) = self._resolution.graph, self._resolution.choices
        if not (sources and targets):
            raise unresolved_error(self._graph)
        self._finder = RouteFinder(self._graph, request, list(product(sources, targets)))

    @staticmethod
    def out_of_budget(request: DistanceRequest, ledger: Ledger) -> DistanceAnswer:
        return _answer(NOT_BEGUN, (), (), () if request.other_edges else None, ledger)

    def search(self) -> Draft[DistanceAnswer]:
        """If several nodes fit a name, the shortest route chooses."""
        search, routes = self._finder.run()
        route = min(routes, key=lambda route: route.distance)
        self._resolution.settle(search.subgraph.ids[[route.source, route.target]].tolist())
        among = [route.path] if self._request.other_edges else []
        claims = Claims(self._graph, search.subgraph, self._request.properties, route.path, route.steps, among=among)
        outcome = Outcome.of_best(Outcome.of_each(search, routes), routes.index(route))
        return Draft(claims if route.path else None, partial(self._shown, outcome, route, search.subgraph.ids))

    def _shown(self, outcome: Outcome, route: Route, ids: Ids, details: Details) -> DistanceAnswer:
        advise_index(self._graph, self._request, outcome.status)
        path, edges, ledger = ids[list(route.path)].tolist(), edges_of(route.steps, ids, details), self._graph.ledger
        others = other_edges(path, edges, details, ledger) if self._request.other_edges else None
        return _answer(outcome, tuple(details.nodes[node] for node in path), edges, others, ledger)


def _answer(
    outcome: Outcome, nodes: tuple[Node, ...], edges: tuple[Edge, ...], others: tuple[Edge, ...] | None, ledger: Ledger
) -> DistanceAnswer:
    return DistanceAnswer(
        outcome.status,
        distance=total([edge.weight for edge in edges]) if nodes else outcome.score,
        score=outcome.score,
        lower_bound=outcome.lower_bound,
        confirmed=outcome.confirmed,
        path=tuple(node.key for node in nodes),
        nodes=nodes,
        edges=edges,
        other_edges=others,
        **ledger.accounts(),
    )
