"""The optimal tree: dynamic programming over subsets of the terminals, on a graph that is read as needed.

Paper: Ding and others, "Finding Top-k Min-Cost Connected Trees in Databases" (DPBF), ICDE 2007. Its search
would cost a round trip a state. Here each round solves the relaxed graph, and reads a batch of the nodes that
the cheapest open states lie on, until no tree through unread arcs can undercut the best one known.
Guarantee: optimal, for all of `top`.
Cost: exponential in the number of terminals at worst, and it may read a whole component.
"""

import math

import numpy as np

from steinerdb.arrays import ROUNDING, distinct
from steinerdb.search.balls import Balls
from steinerdb.search.meeting import meet
from steinerdb.search.paths import known_path
from steinerdb.steiner.carriers import gather_promising
from steinerdb.steiner.enumeration import offer_cheapest_known
from steinerdb.steiner.exchanges import offer_exchanges
from steinerdb.steiner.question import EFFORT, Question
from steinerdb.steiner.relaxation import Relaxation, relax

FIRST_ARCS = 1_000


def exact(question: Question) -> None:
    graph = question.graph
    gather_promising(question, 1)
    if not meet(graph, question.groups):
        return None
    effort = EFFORT
    while True:
        question.offer_best_known(effort)
        relaxation = question.raise_bound(effort)
        if question.proved:
            break
        if len(relaxation.gates):
            _read_on(question, relaxation)
        else:  # all that matters has been read, and what is missing is the proof
            effort = math.inf
        graph.meter.require()

    while question.options.top > 1:
        offer_exchanges(question, known_path)
        relaxation = relax(graph, question.groups, EFFORT, only_unread=True)
        if relaxation.bound >= question.cutoff * (1 - ROUNDING):
            return offer_cheapest_known(question, math.inf)
        _read_on(question, relaxation)
    return None


def _read_on(question: Question, relaxation: Relaxation) -> None:
    graph = question.graph
    centres = [*relaxation.islands, *(group for group in question.groups if len(group) > 1)]
    nodes = distinct(np.concatenate([relaxation.gates, Balls(graph, centres or question.groups).frontier()]))
    graph.advance(nodes, max(FIRST_ARCS, len(graph.csr.head) / 4, graph.degree[nodes[0]]))
