"""The default: gather along the sketches, solve that, and read on where a better tree or bound may lie.

Guarantee: the lower bound that comes with the tree. On a graph of a few dozen edges it is exact, for all of `top`.
Cost: about a dozen round trips, and a default budget of arcs unless the request has one of its own. To that
come the search until the terminals meet, if there is no index, and on a thin graph the corridor of the tree.
"""

import math

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.index.sketches import HUB_DEGREE
from steinerdb.meter import UNLIMITED
from steinerdb.search.balls import Balls, Schedule, budget_scale
from steinerdb.search.gather import follow_long_route, link_new_hubs
from steinerdb.search.meeting import meet
from steinerdb.search.paths import known_path, shortest_path
from steinerdb.steiner.carriers import gather_promising
from steinerdb.steiner.enumeration import offer_cheapest_known
from steinerdb.steiner.exchanges import offer_exchanges
from steinerdb.steiner.question import EFFORT, Question
from steinerdb.steiner.relaxation import unread_bound

ARCS_BY_TERMINALS = {0: 0, 4: 10_000, 10: 10_000, 60: 50_000}  # linear between its points, and flat beyond
ARCS_FOR_MORE_TREES = 100_000
CARRIERS_GATHERED = 2  # for each keyword
MOST_GATHERED_DEGREE = 40  # most nodes of a sketch lie far from the best tree, so the balls decide on the costly ones

BALL_STEPS = 5
PULL = 0.2  # of the other terminals on a ball: more finds better trees, and less better bounds
PROOF_STEPS = (1, 3)


def auto(question: Question) -> None:
    graph, meter = question.graph, question.graph.meter
    gather_promising(question, CARRIERS_GATHERED, MOST_GATHERED_DEGREE)
    allowance = _default_budget(question) - meter.arcs_read
    if not meet(graph, question.groups):
        return
    last_arc = meter.arcs_read + allowance if meter.max_arcs == UNLIMITED else meter.max_arcs
    if graph.is_thin:
        follow_long_route(graph, question.index, lambda: _best_nodes(question))
    _grow_balls(question, last_arc)
    if question.options.top > 1:
        offer_exchanges(question, known_path)
        if len(question.trees) < question.options.top:
            with meter.at_most(ARCS_FOR_MORE_TREES):
                offer_exchanges(question, shortest_path)
        offer_cheapest_known(question, _effort(question))


def _default_budget(question: Question) -> int:
    arcs = np.interp(len(question.groups), list(ARCS_BY_TERMINALS), list(ARCS_BY_TERMINALS.values()))
    return int(arcs * budget_scale(question.index))


def _effort(question: Question) -> float:
    return math.inf if question.graph.is_tiny else EFFORT


def _grow_balls(question: Question, last_arc: int) -> None:
    """Balls find the short cuts that the sketches miss, and their radii make the lower bound."""
    graph = question.graph
    pull = 0.0 if question.has_choices else PULL  # it would starve the carriers to which no path is known yet
    for arcs in (schedule := Schedule(graph, last_arc, BALL_STEPS)):
        balls = Balls(graph, question.groups, neighbours=2 if pull else 1)
        if schedule.step in PROOF_STEPS and _proof_is_near(question, balls):
            if graph.is_tiny or not question.trees:
                question.offer_best_known()
            question.raise_bound()
            if question.proved:
                return
        max_degree = max(HUB_DEGREE, arcs / len(question.groups))
        if not len(nodes := balls.frontier(max_degree, pull)):
            break
        graph.advance(nodes, arcs, max_degree)
    _solve_and_bound(question)


def _solve_and_bound(question: Question) -> None:
    """The relaxed graph is solved in full only for keywords, or where that may give a proof."""
    graph, effort = question.graph, _effort(question)
    if in_full := question.has_choices or graph.is_tiny or (graph.unit_weights and question.lower_bound):
        question.raise_bound(effort)
        if question.proved and question.options.top == 1:
            return
    link_new_hubs(graph, question.index)
    within = question.offer_best_known(effort)
    if not in_full:
        question.lower_bound = max(question.lower_bound, min(within, unread_bound(graph, question.terminals)))


def _proof_is_near(question: Question, balls: Balls) -> bool:
    """Worth a solve: a proof would end the search, and the balls or the last bound do not fall far short of one."""
    if question.options.top > 1 or len(question.groups) > 10:
        return False
    if question.lower_bound:
        return question.lower_bound >= 0.6 * question.trees[0].cost
    return balls.reach_half_way()


def _best_nodes(question: Question) -> Ids:
    """The nodes of the best tree known, depth first, so that every n-th is an even sample."""
    question.offer_best_known()
    tree = question.trees[0]
    return as_ids([node for node, _ in tree.depth_first(min(tree.nodes))])
