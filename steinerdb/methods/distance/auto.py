"""The default: gather along the sketches, and grow balls around the ends until the gap closes or the budget ends.

Guarantee: the lower bound that comes with the path. With exact labels of an unchanged graph, the distance.
Cost: about ten round trips, and a default budget of arcs unless the request has one of its own. To that come the
search until the ends meet, if there is no index, and on a thin graph the corridor of the path.
"""

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, as_ids, looked_up
from steinerdb.index.reader import IndexReader
from steinerdb.methods.distance.search import Route, RouteSearch
from steinerdb.search.balls import HALF_WAY, Balls, Schedule, budget_scale
from steinerdb.search.gather import confirm_steps, follow_long_route, gather, paths_of, steps
from steinerdb.search.meeting import meet


def auto(search: RouteSearch) -> None:
    graph, index, ledger = search.subgraph, search.index, search.subgraph.ledger
    allowance = min(int(tuning.DISTANCE_ARCS * budget_scale(index)) * len(search.ends), tuning.MOST_DISTANCE_ARCS)
    if index and index.is_exact and index.is_credible:
        _along_exact_labels(search, index)
        if index.is_credible and all(route.path or search.is_settled(route) for route in search.routes):
            return
    if index:
        gather(graph, index, paths_of(search.sketches().values()), tuning.HUB_DEGREE)
    allowance -= ledger.arcs_used
    meet_all(search)
    last_arc = ledger.last_arc if ledger.has_max_arcs else ledger.arcs_used + allowance
    if graph.is_thin and len(search.routes) == 1:
        follow_long_route(graph, index, lambda: _best_path(search))

    if search.open_routes:
        _grow_balls(search, last_arc)
        search.offer_known()


def _grow_balls(search: RouteSearch, last_arc: int) -> None:
    """One route cannot be proved before its two balls reach half way."""
    graph, ends, is_alone = search.subgraph, search.ends, len(search.routes) == 1
    balls = Balls(graph, list(ends[:, None]), neighbours=int(is_alone))
    for arcs in Schedule(graph, last_arc, tuning.DISTANCE_BALL_STEPS, tuning.DISTANCE_BALL_GROWTH):
        if len(search.routes) <= tuning.FEW_ROUTES and (not is_alone or balls.reach() >= HALF_WAY):
            search.offer_known()
            if not search.open_routes:
                return
            if len(search.ends) < len(ends):
                ends = search.ends
                balls = Balls(graph, list(ends[:, None]))
        if not balls.grow(arcs, max(tuning.HUB_DEGREE, arcs / 2)):  # one end's share of the step
            return


def meet_all(search: RouteSearch) -> None:
    """Read on until each route has a path, or is known to have none."""
    search.offer_known()
    while lost := [route for route in search.open_routes if route.distance == np.inf]:
        ends = np.unique([(route.source, route.target) for route in lost])
        if not meet(search.subgraph, list(ends[:, None])):
            meet(search.subgraph, [as_ids([lost[0].source]), as_ids([lost[0].target])])
        search.offer_known()


def _best_path(search: RouteSearch) -> Ids:
    search.offer_known()
    return as_ids([node for route in search.open_routes for node in route.path])


def _along_exact_labels(search: RouteSearch, index: IndexReader) -> None:
    graph, ends = search.subgraph, search.ends.tolist()
    labels = index.pivot_labels(graph.ids[ends].tolist())
    if not index.is_credible:  # an end lacks its label
        search.offer_known()
        return
    label = {}
    for row, end in enumerate(ends):
        _, pivots, distances = labels.rows(as_ids([row]))
        label[end] = np.sort(pivots).astype(np.int64), distances[np.argsort(pivots)]
    joined: list[tuple[Route, float]] = []
    stops = []
    for route in graph.ledger.in_time(search.routes):
        pivots, distances = label[route.source]
        lengths = distances + looked_up(*label[route.target], pivots)
        length = float(lengths.min())
        route.index_bound = length * (1 - index.rounding)
        if length < np.inf:
            joined.append((route, length))
            stops += [(int(graph.ids[end]), int(pivots[lengths.argmin()])) for end in (route.source, route.target)]
    confirm_steps(graph, index, *steps(graph, index.pivot_paths(stops)))
    search.offer_known()
    if any(abs(route.distance - length) > index.rounding * length for route, length in joined):
        index.contradict("a path is not as long as its labels say")
