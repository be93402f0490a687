"""Lower bounds on a tree, from lower bounds on the distances between its terminals. These are called gaps.

A walk around a tree passes each edge twice, and the terminals in some order. So twice the tree costs no less than the
gaps along that tour, or along the tour of any of the terminals. Nothing here needs the gaps to be a metric.
Sums are exact if the gaps are whole, and one for each terminal add up to less than `sums.EXACT`.
"""

import numpy as np

from steinerdb.arrays import Floats, Ids
from steinerdb.kernels import inner_kernel, kernel


@kernel
def gaps_between(least: Floats, most: Floats, start: Ids) -> Floats:
    """For each two groups, the gap between their nearest members, by the triangle inequality.

    A member's distance to each set of landmarks lies between its rows of `least` and `most`.
    """
    count = len(start) - 1
    gaps = np.zeros((count, count))
    for one in range(count):
        for other in range(one):
            nearest = np.inf
            for a in range(start[one], start[one + 1]):
                for b in range(start[other], start[other + 1]):
                    gap = 0.0
                    for column in range(least.shape[1]):
                        gap = max(gap, least[a, column] - most[b, column], least[b, column] - most[a, column])
                        if gap >= nearest:
                            break
                    nearest = min(nearest, gap)
            gaps[one, other] = gaps[other, one] = nearest
    return gaps


@kernel
def spanning_tour(gaps: Floats) -> float:
    """No tour is shorter: without its longest gap it spans, and no spanning tree has a shorter longest gap."""
    nearest, length, longest = np.full(len(gaps), np.inf), 0.0, 0.0
    is_joined, last = np.zeros(len(gaps), np.bool_), 0
    for _ in range(len(gaps) - 1):
        is_joined[last], following = True, -1
        for terminal in range(len(gaps)):
            if not is_joined[terminal]:
                nearest[terminal] = min(nearest[terminal], gaps[last, terminal])
                if following < 0 or nearest[terminal] < nearest[following]:
                    following = terminal
        length, longest, last = length + nearest[following], max(longest, nearest[following]), following
    return length + longest


def farthest_first(gaps: Floats, most: int) -> Floats:
    """The gaps among up to `most` terminals: the two farthest apart, and then each time the farthest from those."""
    chosen = [int(gaps.argmax()) // len(gaps)]
    nearest = np.full(len(gaps), np.inf)
    while len(chosen) < min(most, len(gaps)):
        np.minimum(nearest, gaps[chosen[-1]], out=nearest)
        nearest[chosen[-1]] = -1
        chosen.append(int(nearest.argmax()))
    return gaps.take(chosen, 0).take(chosen, 1)


@kernel
def branching_tour(gaps: Floats, known: float) -> float:
    """The least, over all ways in which a tree can branch, of the longest tour around it; or `known` if that is more.

    A fork can be drawn either way round, so a branching of n terminals has 2^(n-3) tours, and each bounds it.
    A branching grows by hanging the next terminal on one of its edges, and is dropped once it is no better than the
    best whole one. There are (2n-5)!! of them, so n must be small.
    """
    count = len(gaps)
    if count < 3:
        return max(known, 2 * gaps[0, count - 1])
    # Each has a row for the branching of the first n terminals.
    edges = np.zeros((count + 1, 2 * count - 3), np.int64)  # as bits, the terminals that it parts from the first
    tours = np.zeros((count + 1, 1 << (count - 3), count), np.int64)  # the terminal that follows each
    lengths, longest = np.zeros((count + 1, 1 << (count - 3))), np.zeros(count + 1)
    tried = np.zeros(count + 1, np.int64)  # of its edges
    edges[3, 0], edges[3, 1], edges[3, 2] = 0b010, 0b100, 0b110
    tours[3, 0, 0], tours[3, 0, 1] = 1, 2
    lengths[3, 0] = gaps[0, 1] + gaps[1, 2] + gaps[2, 0]
    longest[3] = known = max(known, 2 * gaps[0, 1], lengths[3, 0])

    best, n = np.inf, 3
    while n >= 3 and best > known:
        if n == count:
            best = min(best, longest[n])
        if longest[n] >= best or tried[n] == 2 * n - 3:
            n -= 1
            continue
        edge = edges[n, tried[n]]
        _hang_on_edge(edges, n, edge)
        longest[n + 1] = max(longest[n], _extend_tours(gaps, tours, lengths, n, edge))
        tried[n], tried[n + 1], n = tried[n] + 1, 0, n + 1
    return best


@inner_kernel
def _hang_on_edge(edges: Ids, n: int, edge: int) -> None:
    """Terminal `n` comes to lie behind `edge`, and all edges that lead to it. The far half of `edge` is a new one."""
    for place in range(2 * n - 3):
        edges[n + 1, place] = edges[n, place] | (1 << n if edges[n, place] & edge == edge else 0)
    edges[n + 1, 2 * n - 3], edges[n + 1, 2 * n - 2] = edge, 1 << n


@inner_kernel
def _extend_tours(gaps: Floats, tours: Ids, lengths: Floats, n: int, edge: int) -> float:
    """A tour passes `edge` twice, and may call at terminal `n` either time. Returns the longest."""
    made, longest = 0, 0.0
    for tour in range(1 << (n - 3)):
        for a in range(n):
            b = tours[n, tour, a]
            if (edge >> a ^ edge >> b) & 1:
                for terminal in range(n):
                    tours[n + 1, made, terminal] = tours[n, tour, terminal]
                tours[n + 1, made, a], tours[n + 1, made, n] = n, b
                lengths[n + 1, made] = lengths[n, tour] - gaps[a, b] + gaps[a, n] + gaps[n, b]
                made, longest = made + 1, max(longest, lengths[n + 1, made])
    return longest
