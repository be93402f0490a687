"""The verb `distance`, for one pair or for a table of them."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from steinerdb.distance.methods import METHODS, run
from steinerdb.distance.question import Question, Route
from steinerdb.meter import BudgetExhausted
from steinerdb.results import DistanceAnswer, Status, as_json
from steinerdb.search.subgraph import Subgraph
from steinerdb.verbs.closing import confirmed, until_confirmed
from steinerdb.verbs.inquiry import Inquiry
from steinerdb.verbs.requests import DistanceRequest, DistancesRequest, RoutesRequest

if TYPE_CHECKING:
    import pandas as pd

Outcome = tuple[Status, float | None, float | None, bool]  # with the distance, its bound, and whether it is confirmed
OUT_OF_BUDGET: Outcome = ("budget_exhausted", None, 0.0, False)
COLUMNS = {"status": "str", "distance": "float", "lower_bound": "float", "confirmed": "bool"}


def distance(inquiry: Inquiry, request: DistanceRequest) -> DistanceAnswer:
    try:
        source, target = inquiry.begin(request, [request.source, request.target])
    except BudgetExhausted:
        return _answer(inquiry, OUT_OF_BUDGET)
    if source is None or target is None:
        raise inquiry.unresolved_error()
    search = _Search(inquiry, request, [(source, target)])

    def attempt() -> DistanceAnswer | None:
        question, [route] = search.run()
        if not route.path:
            return _answer(inquiry, _outcome(question, route))
        details = confirmed(inquiry, question.graph, route.path, question.believed(), request.properties)
        if not details:
            return None
        ids = question.graph.ids
        nodes = tuple(details.nodes[ids[node]] for node in route.path)
        edges = tuple(details.edges[ids[min(step)], ids[max(step)]] for step in pairwise(route.path))
        return _answer(inquiry, _outcome(question, route), nodes, edges)

    return until_confirmed(attempt)


def distances(inquiry: Inquiry, request: DistancesRequest) -> pd.DataFrame:
    """It shows no paths, so its closing read has only the edges that may rest on the index's word."""
    import pandas as pd

    names = list({repr(name): name for pair in request.pairs for name in pair}.values())
    try:
        found = dict(zip(map(repr, names), inquiry.begin(request, names), strict=True))
    except BudgetExhausted:
        rows: list[Any] = [OUT_OF_BUDGET] * len(request.pairs)
    else:
        asked = [(found[repr(source)], found[repr(target)]) for source, target in request.pairs]
        pairs = list(dict.fromkeys((a, b) for a, b in asked if a is not None and b is not None))
        search = _Search(inquiry, request, pairs)

        def attempt() -> dict[Any, Outcome] | None:
            question, routes = search.run()
            hinted = question.graph.hinted
            doubtful = [(edge, weight) for edge, weight in question.believed() if hinted[list(edge)].any()]
            ends = [end for edge, _ in doubtful for end in edge]
            if doubtful and not confirmed(inquiry, question.graph, ends, doubtful, ()):
                return None
            return {pair: _outcome(question, route) for pair, route in zip(pairs, routes, strict=True)}

        outcomes = until_confirmed(attempt)
        rows = [outcomes.get(pair, ("error", None, None, False)) for pair in asked]

    table = pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
    table.loc[table.status == "disconnected", ["distance", "lower_bound"]] = math.inf
    table = pd.concat([pd.DataFrame(request.pairs, columns=["source", "target"]), table], axis=1)
    table.attrs = {name: as_json(value) for name, value in inquiry.accounts().items()}
    return table


class _Search:
    def __init__(self, inquiry: Inquiry, request: RoutesRequest, pairs: list[tuple[int, int]]) -> None:
        self._inquiry, self._method, self._hops = inquiry, METHODS[request.method], request.hops
        if self._method.needs_index:
            inquiry.require_index(request.method, "auto or exact")
        self._graph = Subgraph(inquiry.graph)
        self._pairs = self._graph.numbers([end for pair in pairs for end in pair]).reshape(-1, 2).tolist()

    def run(self) -> tuple[Question, list[Route]]:
        routes = [Route(a, b, 0.0, (a,)) if a == b else Route(a, b) for a, b in self._pairs]
        question = Question(self._graph, [route for route in routes if not route.path], self._inquiry.index, self._hops)
        if question.routes and not run(self._method, question):
            self._inquiry.meter.warn("The budget ran out before the search had ended.")
        return question, routes


def _outcome(question: Question, route: Route) -> Outcome:
    bound = question.bound(route)
    if route.distance == math.inf:
        return ("disconnected", None, None, False) if bound == math.inf else ("budget_exhausted", None, bound, False)
    if question.is_settled(route):
        return "optimal", route.distance, route.distance, bool(route.path)
    return "feasible", route.distance, bound, bool(route.path)


def _answer(inquiry: Inquiry, outcome: Outcome, nodes: Any = (), edges: Any = ()) -> DistanceAnswer:
    status, found, bound, is_confirmed = outcome
    inquiry.advise_index(status)
    return DistanceAnswer(
        status,
        distance=math.fsum(edge.weight for edge in edges) if nodes else found,
        score=found,
        lower_bound=bound,
        confirmed=is_confirmed,
        path=tuple(node.key for node in nodes),
        nodes=nodes,
        edges=edges,
        **inquiry.accounts(),
    )
