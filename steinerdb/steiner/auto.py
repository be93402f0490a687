"""The default: gather along the sketches, solve that, and read on where a better tree or bound may lie.

Guarantee: the lower bound that comes with the tree. On a graph of a few dozen edges it is exact, for all of `top`.
Cost: about a dozen round trips, and the arcs of BUDGET unless the request has a budget of its own. To that
come the search until the terminals meet, if there is no index, and on a thin graph the corridor of the tree.
"""

import math

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.index.sketches import HUB_DEGREE
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.meter import UNLIMITED
from steinerdb.search.balls import frontier
from steinerdb.search.meeting import meet
from steinerdb.search.paths import known_path, shortest_path
from steinerdb.search.subgraph import MOST_ARCS_PER_TRIP
from steinerdb.steiner.enumeration import offer_cheapest_known
from steinerdb.steiner.exchanges import offer_exchanges
from steinerdb.steiner.gather import confirm_steps, gather, promising_sketches, steps
from steinerdb.steiner.question import EFFORT, Question

# The default budget, by the number of terminals and keywords: linear between these points, and flat beyond.
BUDGET = {0: 0, 4: 14_400, 14: 14_400, 60: 60_000}
ARCS_FOR_MORE_TREES = 100_000
TINY = 400  # arcs: a graph this small is read to its end, and solved exactly
CARRIERS_GATHERED = 2  # for each keyword

BALL_STEPS = 7
BALL_GROWTH = 1.3  # from one step's arcs to the next's
PROOF_STEPS = (1, 4)
MOST_NEW_HUBS = 64

LONG_TREE = 40  # nodes
CROSSINGS = 16  # the nodes of a long tree whose sketches are read, in each of two rounds
CORRIDOR = 16  # nodes, around each turning off a long tree


def auto(question: Question) -> None:
    graph, meter = question.graph, question.graph.meter
    gather(question, promising_sketches(question, CARRIERS_GATHERED))
    allowance = int(np.interp(len(question.groups), list(BUDGET), list(BUDGET.values()))) - meter.arcs_read
    if not meet(graph, question.groups):
        return
    last_arc = meter.arcs_read + allowance if meter.max_arcs == UNLIMITED else meter.max_arcs
    if graph.is_thin:
        _follow_long_tree(question)
    _grow_balls(question, last_arc)
    if question.options.top > 1:
        offer_exchanges(question, known_path)
        if len(question.trees) < question.options.top:
            with meter.at_most(ARCS_FOR_MORE_TREES):
                offer_exchanges(question, shortest_path)
        offer_cheapest_known(question, _effort(question))


def _is_tiny(question: Question) -> bool:
    return len(question.graph.csr.head) <= TINY


def _effort(question: Question) -> float:
    return math.inf if _is_tiny(question) else EFFORT


def _grow_balls(question: Question, last_arc: int) -> None:
    """Balls find the short cuts that the sketches miss, and their radii make the lower bound."""
    graph, meter = question.graph, question.graph.meter
    hubs_gathered = np.flatnonzero(graph.degree > HUB_DEGREE)
    step, steps_in_all = 0, BALL_STEPS + max(0, last_arc - meter.arcs_read) // MOST_ARCS_PER_TRIP
    while (tiny := _is_tiny(question)) or (step < steps_in_all and meter.arcs_read < last_arc):
        if step in PROOF_STEPS and _proof_is_near(question):
            question.offer_best_known()
            question.raise_bound()
            if question.proved:
                return
        share = (BALL_GROWTH - 1) / (BALL_GROWTH ** min(steps_in_all - step, BALL_STEPS) - 1)
        arcs = max(HUB_DEGREE, share * (last_arc - meter.arcs_read))
        max_degree = max(HUB_DEGREE, arcs / len(question.groups))
        if not len(nodes := frontier(graph, question.groups, max_degree)):
            break
        graph.advance(nodes, arcs, max_degree)
        step += not tiny

    hubs = np.setdiff1d(np.flatnonzero(~graph.expanded & (graph.degree > HUB_DEGREE)), hubs_gathered)
    if question.index and len(hubs):
        graph.hint(question.index.hub_links(graph.ids[hubs[:MOST_NEW_HUBS]].tolist()))
    question.offer_best_known(_effort(question))
    question.raise_bound(_effort(question))


def _proof_is_near(question: Question) -> bool:
    """Worth two solves: a proof would end the search, and the last bound, if any, was not far off."""
    cheap = question.options.top == 1 and len(question.groups) <= 10
    return cheap and (not question.trees or question.lower_bound >= 0.6 * question.trees[0].cost)


def _follow_long_tree(question: Question) -> None:
    """Balls cover little of a tree that is hundreds of hops long. Sketches from its nodes cross it far and wide."""
    graph, index = question.graph, question.index
    if len(nodes := _best_nodes(question)) < LONG_TREE:
        return
    for _ in range(2):
        if index:
            sketches = index.sketches(graph.ids[nodes[:: math.ceil(len(nodes) / CROSSINGS)]].tolist()).values()
            paths = (path[: len(nodes) // 2] for one in sketches for path in one.paths)
            confirm_steps(graph, index, *steps(graph, paths))
            nodes = _best_nodes(question)

    reach = dijkstra(graph.csr, nodes)
    turnings = np.flatnonzero(~graph.expanded & (reach.distance < np.inf))
    turnings = turnings[np.argsort(reach.distance[turnings], kind="stable")]
    if len(turnings):
        graph.expand_regions(turnings[np.unique(reach.source[turnings], return_index=True)[1]], CORRIDOR)


def _best_nodes(question: Question) -> Ids:
    """The nodes of the best tree known, depth first, so that every n-th is an even sample."""
    question.offer_best_known()
    tree = question.trees[0]
    return as_ids([node for node, _ in tree.depth_first(min(tree.nodes))])
