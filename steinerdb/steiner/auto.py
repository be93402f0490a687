"""The default: gather along the sketches, solve that, and read on where a better tree or bound may lie.

Guarantee: the lower bound that comes with the tree. On a graph of a few dozen edges it is exact, for all of `top`.
Cost: about a dozen round trips, and 2,600 arcs a terminal unless the request has a budget of its own. To that
come the search until the terminals meet, if there is no index, and on a thin graph the corridor of the tree.
"""

import math
import os

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.index.sketches import HUB_DEGREE
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.meter import UNLIMITED
from steinerdb.search.balls import frontier
from steinerdb.search.meeting import meet
from steinerdb.search.paths import known_path
from steinerdb.search.subgraph import MOST_ARCS_PER_TRIP
from steinerdb.steiner.alternatives import offer_cheapest_known, offer_exchanges
from steinerdb.steiner.gather import confirm_steps, gather, promising_sketches, steps
from steinerdb.steiner.question import EFFORT, Question

P = lambda n, d: type(d)(os.environ.get(n, d))

ARCS_PER_TERMINAL = P("PER", 2_600)
MOST_ARCS = 20_000
TINY = 400  # arcs: a graph this small is read to its end
CARRIERS_GATHERED = P("CH", 2)  # for each keyword

BALL_STEPS = P("STEPS", 7)
BALL_GROWTH = P("G", 1.3)  # from one step's arcs to the next's
STEPS_BEFORE_A_PROOF = eval(P("CHECK", "(1, 4)"))
MOST_NEW_HUBS = 64

LONG_TREE = 40  # nodes
CROSSINGS = 16  # the nodes of a long tree whose sketches are read, in each of two rounds
CORRIDOR = P("SIZE", 16)  # nodes, around each of the tree's side roads


def auto(question: Question) -> None:
    graph, meter = question.graph, question.graph.meter
    allowance = min(ARCS_PER_TERMINAL * len(question.groups), MOST_ARCS)
    gather(question, promising_sketches(question, CARRIERS_GATHERED))
    allowance -= meter.arcs_read
    if not meet(graph, question.groups):
        return
    last_arc = meter.arcs_read + allowance if meter.max_arcs == UNLIMITED else meter.max_arcs
    if graph.is_thin:
        _follow_long_tree(question)
    _grow_balls(question, last_arc)
    if question.options.top > 1:
        offer_exchanges(question, known_path)
        offer_cheapest_known(question, math.inf if len(graph.csr.head) <= TINY else EFFORT)


def _grow_balls(question: Question, last_arc: int) -> None:
    """Balls find the short cuts that the sketches miss, and their radii are the lower bound."""
    graph, meter = question.graph, question.graph.meter
    hubs_met = np.flatnonzero(graph.degree > HUB_DEGREE)
    centres, step = question.groups, 0
    steps_in_all = BALL_STEPS + (last_arc - meter.arcs_read) // MOST_ARCS_PER_TRIP
    while (tiny := len(graph.csr.head) <= TINY) or (step < steps_in_all and meter.arcs_read < last_arc):
        if step in STEPS_BEFORE_A_PROOF and question.options.top == 1:
            question.offer_best_known()
            centres = question.raise_bound().islands or centres
            if question.proved:
                return
        share = (BALL_GROWTH - 1) / (BALL_GROWTH ** min(steps_in_all - step, BALL_STEPS) - 1) if not tiny else 0
        arcs = max(HUB_DEGREE, min(share * (last_arc - meter.arcs_read), MOST_ARCS_PER_TRIP))
        max_degree = max(HUB_DEGREE, arcs / len(centres))
        if not len(nodes := frontier(graph, centres, max_degree)):
            break
        graph.advance(nodes, arcs, max_degree)
        step += not tiny

    hubs = np.setdiff1d(np.flatnonzero(~graph.expanded & (graph.degree > HUB_DEGREE)), hubs_met)
    if question.index and len(hubs):
        graph.hint(question.index.hub_links(graph.ids_of(hubs[:MOST_NEW_HUBS])))
    question.offer_best_known(math.inf if len(graph.csr.head) <= TINY else EFFORT)
    question.raise_bound(math.inf if len(graph.csr.head) <= TINY else EFFORT)


def _follow_long_tree(question: Question) -> None:
    """Balls cover little of a tree that is hundreds of hops long. Sketches from its nodes cross it far and wide."""
    graph, index = question.graph, question.index
    question.offer_best_known()
    if len(question.trees[0].nodes) < LONG_TREE:
        return
    for kind in P("PLAN", "ssc"):
        nodes = _spread(question)
        if kind == "s":
            if index:
                sketches = index.sketches(graph.ids_of(nodes[:: math.ceil(len(nodes) / CROSSINGS)])).values()
                paths = (path[: len(nodes) // 2] for one in sketches for path in one.paths)
                confirm_steps(graph, index, *steps(graph, paths))
        else:
            reach = dijkstra(graph.csr, nodes)
            side_roads = np.flatnonzero(~graph.expanded & (reach.distance < np.inf))
            side_roads = side_roads[np.argsort(reach.distance[side_roads], kind="stable")]
            nearest = np.unique(reach.source[side_roads], return_index=True)[1]
            if len(nearest):
                graph.expand_regions(side_roads[nearest], CORRIDOR)
        question.offer_best_known()


def _spread(question: Question) -> Ids:
    """The best tree's nodes, depth first, so that every n-th is an even sample."""
    return as_ids([node for node, _ in question.trees[0].depth_first(min(question.trees[0].nodes))])
