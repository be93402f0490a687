"""The default: gather along the sketches, solve that, and read on where a better tree or bound may lie.

Guarantee: the lower bound that comes with the tree. On a graph of a few dozen edges it is exact, for all of `top`.
Cost: about a dozen round trips, and a default budget of arcs unless the request has one of its own. To that
come the search until the terminals meet, if there is no index, and on a thin graph the corridor of the tree.
"""

import math

from steinerdb import tuning
from steinerdb.arrays import Ids, as_ids
from steinerdb.methods.trees.carriers import gather_promising
from steinerdb.methods.trees.enumeration import offer_cheapest_known
from steinerdb.methods.trees.exchanges import offer_exchanges
from steinerdb.methods.trees.relaxation import hops_bound, unread_bound
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.search.balls import HALF_WAY, Balls, Schedule, budget_scale, read_off
from steinerdb.search.gather import follow_long_route
from steinerdb.search.meeting import meet
from steinerdb.search.paths import known_path, shortest_path
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.solve import Bound


def auto(search: TreeSearch) -> None:
    graph, ledger = search.subgraph, search.subgraph.ledger
    gather_promising(search, tuning.CARRIERS_GATHERED, tuning.MOST_GATHERED_DEGREE)
    allowance = _default_budget(search) - ledger.arcs_used
    if not meet(graph, search.groups):
        return
    if ledger.has_max_arcs:  # so that arcs are kept for its closing read
        search.offer_best_known(tuning.EFFORT)
    last_arc = ledger.last_arc if ledger.has_max_arcs else ledger.arcs_used + allowance
    if graph.is_thin:
        follow_long_route(graph, search.index, lambda: _best_nodes(search))
    _grow_balls(search, last_arc)
    if search.request.top > 1:
        offer_exchanges(search, known_path)
        if len(search.trees) < search.request.top:
            with ledger.at_most(tuning.ARCS_FOR_MORE_TREES):
                offer_exchanges(search, shortest_path)
        offer_cheapest_known(search, _effort(search))


def _default_budget(search: TreeSearch) -> int:
    scale = budget_scale(search.index) * (tuning.SCALE_FOR_KEYWORDS if search.has_choices else 1)
    return int(read_off(tuning.ARCS_BY_TERMINALS, len(search.groups)) * scale)


def _effort(search: TreeSearch) -> float:
    return math.inf if search.subgraph.is_tiny else tuning.EFFORT


def _grow_balls(search: TreeSearch, last_arc: int) -> None:
    """Balls find the short cuts that the sketches miss, and their radii make the lower bound."""
    graph = search.subgraph
    pull = 0.0 if search.has_choices else tuning.TREE_PULL  # it would starve carriers to which no path is known yet
    balls = Balls(graph, search.groups, neighbours=1)
    for arcs in (schedule := Schedule(graph, last_arc, tuning.TREE_BALL_STEPS)):
        if _proof_is_near(search, balls, schedule.step) and _try_proof(search):
            return
        if _is_thrifty(graph, schedule.step) and balls.grow(arcs, graph.mean_degree, pull):
            continue
        if not balls.grow(arcs, max(tuning.HUB_DEGREE, arcs / len(search.groups)), pull):
            break
    _solve_and_bound(search)


def _is_thrifty(graph: Subgraph, step: int) -> bool:
    """The step passes over large nodes, and so gets far enough to find a small one that bridges two regions.

    With no weights, whole rings are worth more, since they give proofs.
    """
    return step == tuning.THRIFTY_STEP and not (graph.unit_weights or graph.is_thin or graph.is_tiny)


def _solve_and_bound(search: TreeSearch) -> None:
    """The relaxed graph is searched in full only for keywords, or where that may give a proof."""
    graph, effort = search.subgraph, _effort(search)
    in_full = search.has_choices or graph.is_tiny or (graph.unit_weights and search.bound.value > 0)
    if in_full:
        _raise_bound(search, effort)
        if search.proved and search.request.top == 1:
            return
    within = search.offer_best_known(effort)
    if not in_full:
        beyond = unread_bound(graph, search.terminals, search.trees[0].cost)
        search.bound = max(search.bound, within._replace(value=min(within.value, beyond)))


def _counts_hops(search: TreeSearch) -> bool:
    """Then `hops_bound` serves, and a further try for a proof costs little."""
    return search.subgraph.unit_weights and not search.has_choices


def _try_proof(search: TreeSearch) -> bool:
    """A later try keeps the tree of the first, which is most often the best already."""
    graph, within = search.subgraph, 0.0
    if graph.ledger.has_max_arcs or not search.trees or graph.is_tiny:
        within = search.offer_best_known(tuning.EFFORT).value
    _raise_bound(search, tuning.EFFORT, within)
    return search.proved


def _raise_bound(search: TreeSearch, effort: float, within: float = 0.0) -> None:
    graph = search.subgraph
    if _counts_hops(search) and search.trees and not graph.is_tiny:
        search.bound = max(search.bound, Bound(hops_bound(graph, search.terminals, search.trees[0].cost, within)))
    else:
        search.raise_bound(effort)


def _proof_is_near(search: TreeSearch, balls: Balls, step: int) -> bool:
    """Worth a solve: a proof would end the search, and the balls or the last bound do not fall far short of one."""
    if search.request.top > 1 or len(search.groups) > tuning.MOST_PROVED_GROUPS:
        return False
    if step not in (tuning.HOPS_PROOF_STEPS if _counts_hops(search) else tuning.PROOF_STEPS):
        return False
    if search.bound.value:
        return search.bound.value >= tuning.PROMISING_BOUND * search.trees[0].cost
    is_early = _counts_hops(search) and step == tuning.HOPS_PROOF_STEPS[0]
    return balls.reach() >= (tuning.EARLY_REACH if is_early else HALF_WAY)


def _best_nodes(search: TreeSearch) -> Ids:
    """The nodes of the best tree known, depth first, so that every n-th is an even sample."""
    search.offer_best_known(tuning.EFFORT)
    tree = search.trees[0]
    return as_ids([node for node, _ in tree.depth_first(min(tree.nodes))])
