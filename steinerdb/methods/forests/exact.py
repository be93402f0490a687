"""The optimal forest: solve the relaxed graph, and read where its best forest leaves what is known, until it does not.

Guarantee: optimal, for all of `top`.
Cost: exponential in the number of terminals and prizes at worst, and it may read all that they reach.
"""

import math
from collections.abc import Callable

from steinerdb import tuning
from steinerdb.methods.forests.enumeration import offer_cheapest_known
from steinerdb.methods.forests.reading import gather_sketches, join_groups, read_gates
from steinerdb.methods.forests.search import ForestSearch


def exact(search: ForestSearch) -> None:
    gather_sketches(search)
    if not join_groups(search):
        return
    read_until(search, lambda: search.proved, math.inf)
    while search.top > 1:
        offer_cheapest_known(search, tuning.EFFORT)
        bound, gates, _ = search.relaxed(tuning.EFFORT, only_unread=True)
        if not gates or bound.meets(search.cutoff):
            offer_cheapest_known(search, math.inf)
            return
        read_gates(search, gates)


def read_until(search: ForestSearch, is_done: Callable[[], bool], most_effort: float, *, by_hops: bool = False) -> None:
    """Or until it is known that there is no forest, or reading on cannot help."""
    effort = tuning.EFFORT
    while not is_done() and search.bound.value < math.inf:
        search.offer_best_known(effort)
        gates = search.raise_bound(effort)
        if is_done():
            return
        search.subgraph.ledger.require()
        if gates:
            read_gates(search, gates, by_hops=by_hops)
        elif effort < most_effort:  # all that matters has been read, and what is missing is the proof
            effort = most_effort
        else:
            return
