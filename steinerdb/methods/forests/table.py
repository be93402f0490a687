"""The table of methods, and what they all do alike."""

import functools
from contextlib import suppress
from dataclasses import replace

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.forests.auto import auto
from steinerdb.methods.forests.exact import exact
from steinerdb.methods.forests.search import ForestSearch
from steinerdb.methods.method import Method
from steinerdb.solver.solve import Bound
from steinerdb.solver.subtrees import single_node

METHODS: dict[str, Method[ForestSearch]] = {"auto": Method(auto), "exact": Method(exact)}


def run(method: Method[ForestSearch], search: ForestSearch) -> bool:
    """False if the budget ran out. If it did not, and nothing was found, the live graph has no such forest."""
    goal, ledger = search.goal, search.subgraph.ledger
    alone = functools.reduce(np.intersect1d, goal.groups) if goal.groups else goal.prized[[goal.prizes.argmax()]]
    for node in alone[: search.top].tolist():
        search.offer([replace(single_node(node), root=node)])
    if _is_settled_by(alone, search):
        search.bound = Bound(search.found[0].score)
        return True
    ledger.keep_time_for(read=tuning.EDGES_PER_TERMINAL * len(goal.centres))
    try:
        method.run(search)
    except BudgetExhausted:
        _conclude(search)
        return False
    return ledger.has_time() or not search.found


def _is_settled_by(alone: Ids, search: ForestSearch) -> bool:
    """These nodes are each a tree by themselves. No other tree is wanted, or none could do without one of them."""
    goal = search.goal
    if len(goal.prized):
        return len(goal.centres) == 1
    return len(alone) >= min(search.top, *map(len, goal.groups))


def _conclude(search: ForestSearch) -> None:
    """Make the most of what has been read. With no time left, that is one pass of each heuristic."""
    ledger = search.subgraph.ledger
    effort = tuning.EFFORT if ledger.has_time() else 0
    with ledger.concluding():
        with suppress(BudgetExhausted):
            search.offer_best_known(effort)
        if ledger.has_time():
            search.bound = max(search.bound, search.relaxed(effort)[0])
