"""The optimal tree: dynamic programming over subsets of the terminals, on a graph that is read as needed.

Paper: Ding and others, "Finding Top-k Min-Cost Connected Trees in Databases" (DPBF), ICDE 2007. Its search
would cost a round trip a state. Here each round solves the relaxed graph, and reads a batch of the nodes that
the cheapest open states lie on, until no tree through unread arcs can undercut the best one known.
Guarantee: optimal, for all of `top`.
Cost: exponential in the number of terminals at worst, and it may read a whole component.
"""

import math

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import distinct
from steinerdb.methods.trees.carriers import gather_promising
from steinerdb.methods.trees.enumeration import offer_cheapest_known
from steinerdb.methods.trees.exchanges import offer_exchanges
from steinerdb.methods.trees.relaxation import Relaxation, relax
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.search.balls import Balls
from steinerdb.search.meeting import meet
from steinerdb.search.paths import known_path
from steinerdb.solver.subtrees import tree_of_nodes


def exact(search: TreeSearch) -> None:
    graph = search.subgraph
    gather_promising(search, each=1, max_degree=tuning.HUB_DEGREE)
    if not meet(graph, search.groups):
        return None
    effort = tuning.EFFORT
    while True:
        search.offer_best_known(effort)
        relaxation = search.raise_bound(effort)
        if search.proved:
            break
        if len(relaxation.gates):
            _read_on(search, relaxation)
        elif effort < math.inf:  # all that matters has been read, and what is missing is the proof
            effort = math.inf
        else:  # only rounding is in the way, and the bound allows for that of its own tree
            search.offer(tree_of_nodes(graph.csr, relaxation.islands[0], search.groups))
            break
        graph.ledger.require()

    while search.request.top > 1:
        offer_exchanges(search, known_path)
        relaxation = relax(graph, search.groups, tuning.EFFORT, only_unread=True)
        if relaxation.bound.meets(search.cutoff):
            return offer_cheapest_known(search, math.inf)
        _read_on(search, relaxation)
    return None


def _read_on(search: TreeSearch, relaxation: Relaxation) -> None:
    graph = search.subgraph
    centres = [*relaxation.islands, *(group for group in search.groups if len(group) > 1)]
    nodes = distinct(np.concatenate([relaxation.gates, Balls(graph, centres or search.groups).frontier()]))
    graph.advance(nodes, max(tuning.EXACT_FIRST_ARCS, tuning.STEP_SHARE * len(graph.csr.head), graph.degree[nodes[0]]))
