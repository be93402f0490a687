"""The default: join the terminals, spend a budget on balls, and solve what has been read.

Guarantee: the lower bound that comes with the answer. On a graph of a few dozen edges it is exact, for all of `top`.
Cost: about a dozen round trips, and a default budget of arcs unless the request has one of its own. To that comes
the search until the terminals are joined, and under `max_nodes` until a tree fits.
"""

import math

from steinerdb import tuning
from steinerdb.arrays import Ids, as_ids
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.forests.enumeration import offer_cheapest_known
from steinerdb.methods.forests.exact import read_until
from steinerdb.methods.forests.reading import gather_sketches, grow_balls, join_groups
from steinerdb.methods.forests.search import ForestSearch
from steinerdb.search.balls import Schedule, budget_scale, read_off
from steinerdb.search.gather import follow_long_route, link_new_hubs
from steinerdb.search.subgraph import Subgraph


def auto(search: ForestSearch) -> None:
    graph, ledger = search.subgraph, search.subgraph.ledger
    gather_sketches(search)
    allowance = _default_budget(search) - ledger.arcs_used
    if not join_groups(search):
        return
    if ledger.has_max_arcs:  # so that arcs are kept for its closing read
        search.offer_best_known(0)
    last_arc = ledger.last_arc if ledger.has_max_arcs else ledger.arcs_used + allowance
    if graph.is_thin and not graph.is_tiny:
        follow_long_route(graph, search.index, lambda: _best_nodes(search))
    for arcs in (schedule := Schedule(graph, last_arc, tuning.FOREST_BALL_STEPS)):
        if schedule.step in tuning.PROOF_STEPS and _proof_may_be_near(search):
            search.offer_best_known(tuning.EFFORT)
            search.raise_bound(tuning.EFFORT)
            if search.proved:
                return
        if not grow_balls(search, arcs, max(tuning.HUB_DEGREE, arcs / len(search.goal.centres))):
            break
    if isinstance(graph, Subgraph):
        link_new_hubs(graph, search.index)

    effort = math.inf if graph.is_tiny else tuning.EFFORT
    search.offer_best_known(effort)
    search.raise_bound(effort)
    read_until(search, lambda: bool(search.found), max(effort, tuning.FITTING_EFFORT), by_hops=True)
    if not search.found and search.bound.value < math.inf:
        raise BudgetExhausted
    if search.top > 1:
        offer_cheapest_known(search, effort)


def _proof_may_be_near(search: ForestSearch) -> bool:
    """Worth two solves: a proof would end the search, and the last bound did not fall far short of one."""
    if search.top > 1 or search.sampled or len(search.goal.centres) > tuning.MOST_PROVED_GROUPS:
        return False
    return not search.bound.value or search.bound.value >= tuning.PROMISING_BOUND * search.cutoff


def _best_nodes(search: ForestSearch) -> Ids:
    """The nodes of the best forest known, depth first, so that every n-th is an even sample."""
    search.offer_best_known(tuning.EFFORT)
    return as_ids([node for tree in search.trees for node, _ in tree.depth_first(min(tree.nodes))])


def _default_budget(search: ForestSearch) -> int:
    arcs = int(read_off(tuning.ARCS_BY_PRIZES, len(search.goal.centres)) * budget_scale(search.index))
    return arcs if isinstance(search.subgraph, Subgraph) else max(arcs, tuning.DIRECTED_TREE_ARCS)
