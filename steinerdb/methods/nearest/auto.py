"""The default: a bounded ball around the source, and beyond it the pivots.

A common keyword is settled within the ball. A rare one is ranked by its carriers' labels, and one between by its
candidate lists. Either way every node of the ball serves as a pivot whose distance was read live. Few carriers get
balls of their own, which find the short paths that pass no pivot.
Guarantee: none, unless the status says so. With exact labels of an unchanged graph, the nearest.
Cost: about ten round trips, and a default budget of arcs unless the request has one of its own. Without an
index that can be believed, the search goes on until it has k matches.
"""

from contextlib import suppress

from steinerdb import tuning
from steinerdb.index.layout import PIVOT
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.nearest.estimates import estimate
from steinerdb.methods.nearest.exact import frontier, settle_matches, settle_without_index
from steinerdb.methods.nearest.meeting import frontier_of_carriers
from steinerdb.methods.nearest.search import Ball, MatchSearch
from steinerdb.search.balls import Schedule
from steinerdb.search.gather import confirm_steps, paths_of, steps
from steinerdb.search.subgraph import in_turn


def auto(search: MatchSearch) -> None:
    graph, index, ledger = search.subgraph, search.index, search.subgraph.ledger
    if not index:
        settle_without_index(search)
        return
    if index.is_exact and search.may_estimate:
        estimate(search, PIVOT)
        if index.is_credible and search.estimates_are_of_pivots:
            return

    last_arc = ledger.last_arc if ledger.has_max_arcs else tuning.NEAREST_ARCS
    with suppress(BudgetExhausted):  # the estimates need no arcs
        for arcs in Schedule(graph, last_arc, tuning.NEAREST_BALL_STEPS):
            if search.proves(ball := search.ball()) or not _widen(search, ball, arcs):
                break
    if search.proves(ball := search.ball()):
        return
    estimate(search, PIVOT, ball)
    search.check_estimates(ball)
    if not search.may_estimate:
        sketches = index.sketches([int(graph.ids[search.source]), *search.estimates.ids.tolist()])
        confirm_steps(graph, index, *steps(graph, paths_of(sketches.values())))
    if not (search.may_estimate and len(search.estimates.ids)):
        settle_matches(search, last_arc=0)


def _widen(search: MatchSearch, ball: Ball, arcs: float) -> bool:
    """The source's side and the carriers' get equal shares. False if neither can grow."""
    graph, max_degree = search.subgraph, max(tuning.HUB_DEGREE, arcs)
    nodes = in_turn(graph, [frontier(search, ball, max_degree), frontier_of_carriers(search, ball, max_degree)])
    if len(nodes):
        graph.advance(nodes, arcs, max_degree)
    return bool(len(nodes))
