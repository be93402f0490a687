"""The verb `distance`."""

from functools import partial
from itertools import pairwise

from steinerdb.definition import Name
from steinerdb.ledger import Ledger
from steinerdb.query.advice import advise_index
from steinerdb.query.confirming import Claims
from steinerdb.query.opening import OpenGraph
from steinerdb.query.resolving import resolve, unresolved_error, with_avoided
from steinerdb.query.routes import NOT_BEGUN, Outcome, RouteFinder
from steinerdb.query.verb import Draft, Verb
from steinerdb.requests.verbs import DistanceRequest
from steinerdb.results import DistanceAnswer, Edge, Node
from steinerdb.store.protocols import Details, Store
from steinerdb.sums import total


class Distance(Verb[DistanceRequest, DistanceAnswer]):
    @staticmethod
    def names(request: DistanceRequest, store: Store, ledger: Ledger) -> list[Name]:
        return with_avoided(request, [request.source, request.target])

    def __init__(self, request: DistanceRequest, graph: OpenGraph) -> None:
        self._request = request
        self._graph, (source, target) = resolve(graph, request)
        if source is None or target is None:
            raise unresolved_error(self._graph)
        self._finder = RouteFinder(self._graph, request, [(source, target)])

    @staticmethod
    def out_of_budget(request: DistanceRequest, ledger: Ledger) -> DistanceAnswer:
        return _answer(NOT_BEGUN, (), (), ledger)

    def search(self) -> Draft[DistanceAnswer]:
        search, [route] = self._finder.run()
        claims = Claims(self._graph, search.subgraph, self._request.properties, route.path, route.edges.items())
        path = search.subgraph.ids[list(route.path)].tolist()
        [outcome] = Outcome.of_each(search, [route])
        return Draft(claims if path else None, partial(self._shown, outcome, path))

    def _shown(self, outcome: Outcome, path: list[int], details: Details) -> DistanceAnswer:
        advise_index(self._graph, self._request, outcome.status)
        nodes = tuple(details.nodes[node] for node in path)
        edges = tuple(details.edge(a, b) for a, b in pairwise(path))
        return _answer(outcome, nodes, edges, self._graph.ledger)


def _answer(outcome: Outcome, nodes: tuple[Node, ...], edges: tuple[Edge, ...], ledger: Ledger) -> DistanceAnswer:
    return DistanceAnswer(
        outcome.status,
        distance=total([edge.weight for edge in edges]) if nodes else outcome.score,
        score=outcome.score,
        lower_bound=outcome.lower_bound,
        confirmed=outcome.confirmed,
        path=tuple(node.key for node in nodes),
        nodes=nodes,
        edges=edges,
        **ledger.accounts(),
    )
