"""The verb `nearest`."""

from dataclasses import fields, replace
from itertools import pairwise
from math import fsum

from steinerdb.meter import BudgetExhausted
from steinerdb.nearest.methods import METHODS, run
from steinerdb.nearest.question import Question
from steinerdb.results import Match, NearestAnswer, Node, Status
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.details import Details, read_details
from steinerdb.store.keywords import LiveCarriers
from steinerdb.verbs.closing import until_confirmed
from steinerdb.verbs.inquiry import Inquiry
from steinerdb.verbs.requests import NearestRequest
from steinerdb.words import parse

MOST_CARRIERS = 5_000  # of a commoner keyword, nodes are checked as the search meets them


def nearest(inquiry: Inquiry, request: NearestRequest) -> NearestAnswer:
    try:
        [source] = inquiry.begin(request, [request.source])
        if source is None:
            raise inquiry.unresolved_error()
        if kind := METHODS[request.method].lists:
            inquiry.require_index(request.method, "auto or exact", kind)
        return until_confirmed(lambda: _attempt(inquiry, request, source))
    except BudgetExhausted:
        return NearestAnswer("budget_exhausted", matches=(), **inquiry.accounts())


def _attempt(inquiry: Inquiry, request: NearestRequest, source: int) -> NearestAnswer | None:
    """None if the closing read contradicts it. The next one then starts afresh."""
    live, index, meter = inquiry.graph, inquiry.index, inquiry.meter
    live.restriction = replace(live.restriction, exempt=(source,))
    graph = Subgraph(live)
    carriers = LiveCarriers(live, parse(request.keywords), inquiry.text_index, MOST_CARRIERS)
    inquiry.warn_of_scans(map(carriers.of, carriers.clauses))
    question = Question(graph, int(graph.numbers([source])[0]), carriers, request.k, index, inquiry.lists)
    if live.restriction.most_degree is not None:
        carriers.list_all()
        live.restriction = live.restriction.exempting(hubs := live.hubs_among(carriers.ids.tolist()))
        question.dead_ends = graph.numbers(hubs)
    if not (finished := run(METHODS[request.method], question)):
        meter.warn("The budget ran out before the search had ended.")

    with meter.unlimited():
        (ids, scores), is_confirmed, proved = question.matches()
        # Under a hub penalty the search knows scores alone, and the distances come from the paths' relationships.
        paths = list(map(question.ball().reach.path, graph.numbers(ids))) if request.hub_penalty else []
        hops = [list(pairwise(graph.ids[path].tolist())) for path in paths]
        nodes = {*ids.tolist(), *(end for path in hops for hop in path for end in hop)}
        layers = index.values.layers if index and not is_confirmed.all() else []
        pairs = {hop for path in hops for hop in path}
        details = read_details(live, nodes, pairs, request.properties, layers) if nodes else Details({}, {}, {}, set())
    if not (
        nodes <= details.nodes.keys() and pairs <= details.edges.keys() and {*ids[~is_confirmed]} <= details.stamped
    ):
        if index:
            index.contradicted = True
        return None

    distances = [fsum(details.edges[hop].weight for hop in path) for path in hops] or scores.tolist()
    matches = [
        Match(*(getattr(details.nodes[node], field.name) for field in fields(Node)), *found)
        for node, *found in zip(ids.tolist(), distances, scores.tolist(), is_confirmed.tolist(), strict=True)
    ]
    status: Status = "optimal" if proved else "feasible" if matches or finished else "budget_exhausted"
    inquiry.advise_index(status)
    return NearestAnswer(status, matches=tuple(matches), **inquiry.accounts())
