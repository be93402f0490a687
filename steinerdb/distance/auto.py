"""The default: gather along the sketches, and grow balls around the ends until the gap closes or the budget ends.

Guarantee: the lower bound that comes with the path. With exact labels of an unchanged graph, the distance.
Cost: about ten round trips, and a default budget of arcs unless the request has one of its own. To that come the
search until the ends meet, if there is no index, and on a thin graph the corridor of the path.
"""

import numpy as np

from steinerdb.arrays import ROUNDING, Ids, as_ids, looked_up
from steinerdb.distance.question import Question, Route
from steinerdb.index.sketches import HUB_DEGREE, Sketches
from steinerdb.meter import UNLIMITED
from steinerdb.search.balls import Balls, Schedule, budget_scale
from steinerdb.search.gather import confirm_steps, follow_long_route, gather, link_new_hubs, paths_of, steps
from steinerdb.search.meeting import meet

ARCS = 3_750  # for each end, on a small graph
MOST_ARCS = 200_000
BALL_STEPS = 6
FEW_ROUTES = 8  # with more, a proof after each step costs more than it saves


def auto(question: Question) -> None:
    graph, index, meter = question.graph, question.index, question.graph.meter
    allowance = min(int(ARCS * budget_scale(index)) * len(question.ends), MOST_ARCS)
    if index and index.is_exact and index.is_credible:
        _along_exact_labels(question, index)
        if index.is_credible and all(route.path or question.is_settled(route) for route in question.routes):
            return
    if index:
        gather(graph, index, paths_of(question.sketches().values()))
    allowance -= meter.arcs_read
    meet_all(question)
    last_arc = meter.arcs_read + allowance if meter.max_arcs == UNLIMITED else meter.max_arcs
    if graph.is_thin and len(question.routes) == 1:
        follow_long_route(graph, index, lambda: _best_path(question))

    for arcs in Schedule(graph, last_arc, BALL_STEPS):
        if len(question.routes) <= FEW_ROUTES:
            question.offer_known()
        ends = question.ends
        max_degree = max(HUB_DEGREE, arcs / 2)
        if not (len(ends) and len(nodes := Balls(graph, list(ends[:, None])).frontier(max_degree))):
            break
        graph.advance(nodes, arcs, max_degree)
    if question.open_routes:
        link_new_hubs(graph, index)
        question.offer_known()


def meet_all(question: Question) -> None:
    """Read on until each route has a path, or is known to have none."""
    question.offer_known()
    while lost := [route for route in question.open_routes if route.distance == np.inf]:
        ends = np.unique([(route.source, route.target) for route in lost])
        if not meet(question.graph, list(ends[:, None])):
            meet(question.graph, [as_ids([lost[0].source]), as_ids([lost[0].target])])
        question.offer_known()


def _best_path(question: Question) -> Ids:
    question.offer_known()
    return as_ids([node for route in question.open_routes for node in route.path])


def _along_exact_labels(question: Question, index: Sketches) -> None:
    graph, ends = question.graph, question.ends.tolist()
    labels = index.pivot_labels(graph.ids[ends].tolist())
    label = {}
    for row, end in enumerate(ends):
        _, pivots, distances = labels.rows(as_ids([row]))
        label[end] = np.sort(pivots).astype(np.int64), distances[np.argsort(pivots)]
    joined: list[Route] = []
    stops = []
    for route in question.routes if index.is_credible else ():
        pivots, distances = label[route.source]
        lengths = distances + looked_up(*label[route.target], pivots)
        route.index_bound = float(lengths.min())
        if route.index_bound < np.inf:
            joined.append(route)
            stops += [(int(graph.ids[end]), int(pivots[lengths.argmin()])) for end in (route.source, route.target)]
    confirm_steps(graph, index, *steps(graph, index.pivot_paths(stops)))
    question.offer_known()
    if any(abs(route.distance - route.index_bound) > ROUNDING * route.index_bound for route in joined):
        index.contradicted = True
