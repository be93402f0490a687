"""Dijkstra's algorithm from the source, a batch of nodes at a time, until k carriers are settled.

Guarantee: optimal. Cost: the arcs of the ball that holds the k-th carrier, and up to a third more.
"""

import numpy as np

from steinerdb.kernels.graphs import components
from steinerdb.nearest.question import Ball, Question

FIRST_ARCS = 250
ISLAND_CHECK = 10_000  # arcs, after which the carriers that are still missing are looked at
MOST_MISSING = 256
ISLAND_SIZE = 64


def exact(question: Question) -> None:
    search(question, np.inf)


def search(question: Question, last_arc: float) -> None:
    """Until the matches are proved; or after `last_arc`, until there are as many as there can be."""
    meter, checked = question.graph.meter, False
    while not question.proves(ball := question.ball()):
        short = len(ball.found.ids) < question.wanted
        if meter.arcs_read >= last_arc and not short:
            return
        if short and not checked and meter.arcs_read + _next_degree(question, ball) > ISLAND_CHECK:
            checked = True
            _rule_out_islands(question, ball)
        else:
            widen(question, ball, max(FIRST_ARCS, min(meter.arcs_read, 10_000), meter.arcs_read / 3))


def widen(question: Question, ball: Ball, arcs: float, max_degree: float = np.inf) -> bool:
    """Expand the nearest nodes from which a nearer match could be reached. False if there are none."""
    graph = question.graph
    enough = len(ball.found.ids) >= question.wanted
    useful = ball.distance + graph.least_weight < (ball.found.distances.max(initial=0) if enough else np.inf)
    nodes = np.flatnonzero(useful & ball.is_open & (graph.degree <= max_degree))
    if len(nodes):
        nodes = nodes[np.argsort(ball.distance[nodes], kind="stable")]
        graph.advance(nodes, max(arcs, graph.degree[nodes[0]]) if max_degree == np.inf else arcs, max_degree)
    return bool(len(nodes))


def _next_degree(question: Question, ball: Ball) -> int:
    return int(question.graph.degree[np.where(ball.is_open, ball.distance, np.inf).argmin()])


def _rule_out_islands(question: Question, ball: Ball) -> None:
    """One carrier on a small island would have the search read the source's whole component.

    Behind a giant, too, a carrier is best found from its own side.
    """
    graph, missing = question.graph, np.setdiff1d(question.carriers.ids, ball.found.ids)
    if question.carriers.whole and len(missing) <= MOST_MISSING:
        graph.expand_regions(nodes := graph.numbers(missing), ISLAND_SIZE)
        component = components(graph.csr)
        within_reach = np.append(component[~graph.expanded], component[question.source])
        question.out_of_reach = int(np.isin(component[nodes], within_reach, invert=True).sum())
