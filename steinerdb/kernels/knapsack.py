"""The cheapest part of a forest that has no more than a number of nodes, and no new root.

Paper: Johnson and Niemi, "On Knapsacks, Partitions, and a New Dynamic Programming Technique for Trees", 1983.
Guarantee: exact. Cost: O(n k) time and memory, for k of n nodes.
"""

import numpy as np

from steinerdb.arrays import Floats, Ids, Mask
from steinerdb.kernels import kernel
from steinerdb.kernels.arborescences import OUT, preorder


def cheapest_part(forest: Ids, costs: Floats, prizes: Floats, counted: Mask, most: int) -> Ids | None:
    """None if no part with all its terminals fits, or if the cheapest is empty though there are several trees."""
    order, end = preorder(forest)
    taken = order[_taken(end, costs[order], prizes[order], counted[order], np.empty((len(order) + 1, most + 1)))]
    part = np.full(len(forest), OUT)
    part[taken] = forest[taken]
    return part if len(taken) else None


@kernel
def _taken(end: Ids, costs: Floats, prizes: Floats, counted: Mask, least: Floats) -> Mask:
    """By places in preorder. least[i, k] is the cost of those from i on, if k of them may be taken."""
    count, most = len(end), least.shape[1] - 1
    skipping, taken = np.empty(count, np.float64), np.empty(count, np.bool_)  # the prizes of a subtree
    for k in range(most + 1):
        least[count, k] = 0.0
    for i in range(count - 1, -1, -1):
        taken[i], skipping[i], child = False, prizes[i], i + 1
        while child < end[i]:
            skipping[i], child = skipping[i] + skipping[child], end[child]
        if i == 0 and end[i] == count:  # the only root stays
            skipping[i] = np.inf
        size = int(counted[i])
        for k in range(most + 1):
            least[i, k] = skipping[i] + least[end[i], k]
            if k >= size:
                least[i, k] = min(least[i, k], costs[i] + least[i + 1, k - size])

    i, k = 0, most
    while i < count and least[i, k] < np.inf:
        if least[i, k] == skipping[i] + least[end[i], k]:
            i = end[i]
        else:
            taken[i] = True
            i, k = i + 1, k - int(counted[i])
    return taken
