"""One queue out of several, in which each owner gets an equal share of the cost."""

import numpy as np

from steinerdb.arrays import Floats, Ids
from steinerdb.kernels import kernel
from steinerdb.kernels.heap import new_heap, pop, push


@kernel
def taking_turns(owners: Ids, ranks: Floats, costs: Floats, enough: float) -> Ids:
    """The places of the items, until they cost `enough`. The owner that has had least takes its lowest rank next.

    Each owner's items are a heap, since a step takes only a few of them.
    """
    count = owners.max() + 1 if len(owners) else 0
    first, left = np.zeros(count + 1, np.int64), np.zeros(count, np.int64)
    for owner in owners:
        first[owner + 1] += 1
    for owner in range(count):
        first[owner + 1] += first[owner]
    keys, places, taken = new_heap(len(owners))
    for place, owner in enumerate(owners):
        left[owner] = push(keys[first[owner] :], places[first[owner] :], left[owner], ranks[place], place)

    shares, waiting, size = new_heap(count)
    for owner in range(count):
        if left[owner]:
            size = push(shares, waiting, size, 0.0, owner)
    order, spent = np.empty(len(owners), np.int64), 0.0
    while size and spent < enough:
        share, owner = shares[0], waiting[0]
        size = pop(shares, waiting, size)
        order[taken] = place = places[first[owner]]
        taken, spent = taken + 1, spent + costs[place]
        left[owner] = pop(keys[first[owner] :], places[first[owner] :], left[owner])
        if left[owner]:
            size = push(shares, waiting, size, share + costs[place], owner)
    return order[:taken]
