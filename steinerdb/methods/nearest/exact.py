"""Dijkstra's algorithm from the source, a batch of nodes at a time, until k carriers are settled.

Guarantee: optimal. Cost: the arcs of the ball that holds the k-th carrier, and up to a third more.
"""

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.methods.nearest.search import Ball, LiveSearch


def exact(search: LiveSearch) -> None:
    settle_matches(search, np.inf)


def settle_without_index(search: LiveSearch) -> None:
    """What `auto` does if no index can say where to look."""
    settle_matches(search, np.inf if search.subgraph.ledger.has_max_arcs else tuning.NEAREST_ARCS_WITHOUT_INDEX)


def settle_matches(search: LiveSearch, last_arc: float) -> None:
    """Until the matches are proved; or after `last_arc`, until there are as many as there can be."""
    ledger, checked = search.subgraph.ledger, False
    while not search.proves(ball := search.ball()):
        short = len(ball.found.ids) < search.wanted
        if ledger.arcs_used >= last_arc and not short:
            return
        if short and not checked and ledger.arcs_used + _next_degree(search, ball) > tuning.ISLAND_CHECK:
            checked = True
            _rule_out_islands(search, ball)
        else:
            doubled = min(ledger.arcs_used, tuning.NEAREST_DOUBLING)
            _widen(search, ball, max(tuning.NEAREST_FIRST_ARCS, doubled, tuning.NEAREST_STEP_SHARE * ledger.arcs_used))


def frontier(search: LiveSearch, ball: Ball, max_degree: float = np.inf) -> Ids:
    """The open nodes from which a nearer match could be reached, nearest first."""
    graph = search.subgraph
    enough = len(ball.found.ids) >= search.wanted
    useful = ball.distance + graph.least_weight < (ball.found.distances.max(initial=0) if enough else np.inf)
    nodes = np.flatnonzero(useful & ball.is_open & (graph.degree <= max_degree))
    return nodes[np.argsort(ball.distance[nodes], kind="stable")]


def _widen(search: LiveSearch, ball: Ball, arcs: float) -> None:
    if len(nodes := frontier(search, ball)):
        search.subgraph.advance(nodes, max(arcs, search.subgraph.degree[nodes[0]]))


def _next_degree(search: LiveSearch, ball: Ball) -> int:
    return int(search.subgraph.degree[np.where(ball.is_open, ball.distance, np.inf).argmin()])


def _rule_out_islands(search: LiveSearch, ball: Ball) -> None:
    """One carrier on a small island would have the search read the source's whole component.

    Behind a giant, too, a carrier is best found from its own side.
    """
    graph, missing = search.subgraph, np.setdiff1d(search.carriers.ids, ball.found.ids)
    if search.carriers.is_complete and len(missing) <= tuning.MOST_MISSING:
        graph.turned.expand_regions(nodes := graph.numbers(missing), tuning.ISLAND_SIZE)
        if graph.turned is not graph:  # a region leaves out a hub, though few arcs may enter it
            graph.turned.expand(nodes, tuning.ISLAND_SIZE, graph.ledger.arcs_left)
        entrances = np.append(np.flatnonzero(~graph.turned.expanded), search.source)
        search.out_of_reach = int(np.isinf(dijkstra(graph.csr, entrances).distance[nodes]).sum())
