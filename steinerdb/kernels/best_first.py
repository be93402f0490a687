"""The cheapest tree, by growing and merging subtrees in the order of a lower bound that a dual ascent gives.

Paper: Hougardy, Silvanus and Vygen, "Dijkstra meets Steiner", 2017, for the search.
A subtree hangs on a node, and joins a subset of the terminals. The rest of a tree must enter the cuts of all other
terminals, and those around that node. What the subtree costs above its part of the ascent's bound is its *excess*.
Cost: exponential in the terminals at worst, but the nearer the bound is to the optimum, the fewer subtrees it meets.
"""

from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Mask
from steinerdb.kernels import kernel
from steinerdb.kernels.dual_ascent import Ascent
from steinerdb.kernels.heap import new_heap, pop, push

MOST_TERMINALS = 63  # a subset is the bits of an integer
LEAD = 1 / 128  # for each terminal of a subtree: of equals the larger goes first, and all of them stay below 1/2
SUBTREE_WORK = 100  # rough nanoseconds for one that is made
LOOK_WORK = 4  # and for an arc or another subtree that it is tried with
NODE, SUBSET, STEM, GRAFT, NEXT = range(5)  # of a subtree: STEM and GRAFT made it, and NEXT is settled at its node


class Outcome(NamedTuple):
    bound: float  # no tree within the limit costs less, so inf if there is none
    nodes: Ids  # of a tree that costs `bound`, if it got that far
    work: float


def best_first(graph: Csr, ascent: Ascent, limit: float, work: float) -> Outcome:
    """The weights must be whole, and `ascent` itemised, with a limit no lower than this."""
    inside = np.zeros(graph.size, np.bool_)
    guide = ascent.inward.weight, ascent.from_root, ascent.shares
    excess, spent = _search(*graph, *guide, ascent.others, ascent.root, float(limit - ascent.bound), int(work), inside)
    return Outcome(ascent.bound + excess, np.flatnonzero(inside), spent)


@kernel
def _search(
    start: Ids,
    head: Ids,
    weight: Floats,
    reduced: Floats,
    from_root: Floats,
    shares: Floats,
    others: Ids,
    root: int,
    gap: float,
    work: int,
    inside: Mask,
) -> tuple[float, int]:
    """Returns the least excess that a whole tree can have, and the work. Marks the tree `inside`, if it finds it."""
    room = work // SUBTREE_WORK + len(start) + len(others)
    keys, items, size = new_heap(room)
    trees, excesses = np.empty((room, 5), np.int64), np.empty(room, np.float64)
    own, settled = np.zeros(len(inside), np.int64), np.zeros(len(inside), np.int64)  # a node's bit; its last subtree
    members = np.empty(len(others), np.int64)
    count = size + 1  # 0 stands for none. A literal would make numba compile `push` twice.
    for i in range(len(others)):
        own[others[i]] = 1 << i
        trees[count, NODE], trees[count, SUBSET], trees[count, STEM], trees[count, GRAFT] = others[i], 1 << i, 0, 0
        excesses[count] = 0.0
        size = push(keys, items, size, from_root[others[i]], count)
        count += 1

    looks = 0
    while size and np.ceil(keys[0]) <= gap:
        least, tree = np.ceil(keys[0]), items[0]
        size = pop(keys, items, size)
        v, subset, excess = trees[tree, NODE], trees[tree, SUBSET], excesses[tree]
        spent = SUBTREE_WORK * count + LOOK_WORK * looks
        if v == root and subset == (1 << len(others)) - 1:
            items[0], size = tree, 1
            while size:
                size -= 1
                tree = items[size]
                if tree:
                    inside[trees[tree, NODE]] = True
                    items[size], items[size + 1] = trees[tree, STEM], trees[tree, GRAFT]
                    size += 2
            return least, spent
        other, rivals = settled[v], 0
        while other and trees[other, SUBSET] != subset:
            other, rivals = trees[other, NEXT], rivals + 1
        looks += rivals
        if other:
            continue
        if spent > work or count + rivals + start[v + 1] - start[v] > room:
            return least, spent

        held, paid = 0, 0.0
        for i in range(len(others)):
            if subset >> i & 1:
                members[held], paid = i, paid + shares[v, i]
                held += 1
        lead = held * LEAD

        other = trees[tree, NEXT] = settled[v]
        settled[v] = tree
        while other:
            if not subset & trees[other, SUBSET] & ~own[v] and least + excesses[other] <= gap:
                trees[count, NODE], trees[count, SUBSET] = v, subset | trees[other, SUBSET]
                trees[count, STEM], trees[count, GRAFT], excesses[count] = tree, other, excess + excesses[other]
                size = push(keys, items, size, least + excesses[other] - lead, count)
                count += 1
            other = trees[other, NEXT]
        if v == root:
            continue

        looks += start[v + 1] - start[v]
        for arc in range(start[v], start[v + 1]):
            u = head[arc]
            if excess + reduced[arc] + from_root[u] <= gap:
                grown = weight[arc] - paid + excess
                for i in range(held):
                    grown += shares[u, members[i]]
                if grown + from_root[u] <= gap:
                    trees[count, NODE], trees[count, SUBSET] = u, subset | own[u]
                    trees[count, STEM], trees[count, GRAFT], excesses[count] = tree, 0, grown
                    size = push(keys, items, size, grown + from_root[u] - lead, count)
                    count += 1
    return np.inf, SUBTREE_WORK * count + LOOK_WORK * looks
