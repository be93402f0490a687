"""The verb `nearest`."""

from dataclasses import fields

from steinerdb.meter import BudgetExhausted
from steinerdb.nearest.methods import METHODS, run
from steinerdb.nearest.question import Question
from steinerdb.results import Match, NearestAnswer, Node, Status
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.details import read_details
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
    graph, index, meter = Subgraph(inquiry.graph), inquiry.index, inquiry.meter
    carriers = LiveCarriers(inquiry.graph, parse(request.keywords), inquiry.text_index, MOST_CARRIERS)
    inquiry.warn_of_scans(map(carriers.of, carriers.clauses))
    question = Question(graph, int(graph.numbers([source])[0]), carriers, request.k, index, inquiry.lists)
    if not (finished := run(METHODS[request.method], question)):
        meter.warn("The budget ran out before the search had ended.")

    with meter.unlimited():
        (ids, distances), is_confirmed, proved = question.matches()
        stamp = index.slot.stamp if index and not is_confirmed.all() else None
        details = read_details(inquiry.graph, ids.tolist(), [], request.properties, stamp) if len(ids) else None
    matches = []
    for node, distance, seen in zip(ids.tolist(), distances.tolist(), is_confirmed.tolist(), strict=True):
        if not (details and node in details.nodes and (seen or node in details.stamped)):
            if index:
                index.contradicted = True
            return None
        shown = {field.name: getattr(details.nodes[node], field.name) for field in fields(Node)}
        matches.append(Match(**shown, distance=distance, confirmed=seen))
    status: Status = "optimal" if proved else "feasible" if matches or finished else "budget_exhausted"
    return NearestAnswer(status, matches=tuple(matches), **inquiry.accounts())
