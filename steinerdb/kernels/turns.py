"""One queue out of several, in which each owner gets an equal share of the cost."""

import numpy as np

from steinerdb.arrays import Floats, Ids, ascending
from steinerdb.kernels import kernel


def taking_turns(owners: Ids, ranks: Floats, costs: Floats, enough: float) -> Ids:
    """The places of the items, until they cost `enough`. The owner that has had least takes its lowest rank next."""
    by_rank = ascending(ranks)
    places, shares = _shares(by_rank, owners, costs, enough)
    order = places[ascending(shares)]
    return order[: np.searchsorted(costs[order].cumsum(), enough) + 1]


@kernel
def _shares(order: Ids, owners: Ids, costs: Floats, enough: float) -> tuple[Ids, Floats]:
    """Of the items that may be needed: their places, and what their owners have had before them."""
    owner_count = 0
    for owner in owners:
        owner_count = max(owner_count, owner + 1)
    places, shares = np.empty_like(order), np.empty(len(order), np.float64)
    most, count, spent = enough / max(1, owner_count), 0, 0.0
    while spent < enough and count < len(order):  # again with larger shares, if some owners have too little
        had, count, spent = np.zeros(owner_count, np.float64), 0, 0.0
        for place in order:
            if had[owners[place]] < most:
                places[count], shares[count] = place, had[owners[place]]
                count, spent = count + 1, spent + costs[place]
                had[owners[place]] += costs[place]
        most *= 2
    return places[:count], shares[:count]
