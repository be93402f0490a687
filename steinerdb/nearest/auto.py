"""The default: a bounded ball around the source, and beyond it the pivots.

A common keyword is settled within the ball. A rare one is ranked by its carriers' labels, and one between by its
candidate lists. Either way every node of the ball serves as a pivot whose distance was read live.
Guarantee: none, unless the status says so. With exact labels of an unchanged graph, the nearest.
Cost: about ten round trips, and ARCS unless the request has a budget of its own. Without an index that can be
believed, the search goes on until it has k matches.
"""

from contextlib import suppress

from steinerdb.index.layout import PIVOT
from steinerdb.index.sketches import HUB_DEGREE
from steinerdb.meter import UNLIMITED, BudgetExhausted
from steinerdb.nearest.estimates import estimate
from steinerdb.nearest.exact import search, widen
from steinerdb.nearest.question import Question
from steinerdb.search.balls import Schedule
from steinerdb.search.gather import confirm_steps, paths_of, steps

ARCS = 3_000
ARCS_WITHOUT_INDEX = 100_000
BALL_STEPS = 3


def auto(question: Question) -> None:
    graph, index, meter = question.graph, question.index, question.graph.meter
    if not index:
        return search(question, ARCS_WITHOUT_INDEX if meter.max_arcs == UNLIMITED else UNLIMITED)
    if index.is_exact and index.is_credible:
        estimate(question, PIVOT)
        if index.is_credible and question.estimates_are_whole:
            return None

    with suppress(BudgetExhausted):  # the estimates need no arcs
        for arcs in Schedule(graph, ARCS if meter.max_arcs == UNLIMITED else meter.max_arcs, BALL_STEPS):
            if question.proves(ball := question.ball()) or not widen(question, ball, arcs, max(HUB_DEGREE, arcs)):
                break
    if question.proves(ball := question.ball()):
        return None
    estimate(question, PIVOT, ball)
    question.check_estimates(ball)
    if not index.is_credible:
        sketches = index.sketches([int(graph.ids[question.source]), *question.estimates.ids.tolist()])
        confirm_steps(graph, index, *steps(graph, paths_of(sketches.values())))
    if not (index.is_credible and len(question.estimates.ids)):
        search(question, 0)
    return None
