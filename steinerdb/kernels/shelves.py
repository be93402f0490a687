"""Looking nodes up in the arrays of the buffer. A node has a row, and its arcs lie together."""

import numpy as np
from numpy.typing import NDArray

from steinerdb.arrays import Floats, Ids
from steinerdb.kernels import kernel

UNREAD = -1  # in place of a degree, or of a first arc
ABSENT = -2  # in place of the degree of a node that does not exist, or that the scope bars
# A node's arcs are `count` of the shelf's from `first` on. With `warns`, reading them gives the shelf's warning.
ROW = np.dtype([("degree", np.int64), ("first", np.int64), ("count", np.int32), ("warns", np.bool_)], align=True)
Rows = NDArray[np.void]


@kernel
def expansion(
    nodes: Ids, rows: Rows, heads: Ids, weights: Floats, max_degree: int, max_arcs: int
) -> tuple[Ids, Ids, Ids, Ids, Ids, Ids, Floats]:
    """The nodes that are lacking, and then the arrays of an `Expansion` of the others. No `weights` means 1 each.

    It chooses as `Adjacency.neighbours` does, if the nodes whose degree is unread have no arcs.
    """
    lacking, found, degrees = np.empty_like(nodes), np.empty_like(nodes), np.empty_like(nodes)
    places = np.empty_like(nodes)
    lacks = exist = taken = walked = arcs = 0
    for place in range(len(nodes)):
        degree = rows[place]["degree"]
        if degree >= 0:
            found[exist], degrees[exist] = nodes[place], degree
            exist += 1
        is_light = 0 <= degree <= max_degree
        walked += degree if is_light else 0
        fits = is_light and walked <= max_arcs
        if degree == UNREAD or (fits and rows[place]["first"] == UNREAD):
            lacking[lacks] = nodes[place]
            lacks += 1
        elif fits:
            places[taken] = place
            taken, arcs = taken + 1, arcs + rows[place]["count"]

    expanded, its_tails, its_heads = np.empty(taken, np.int64), np.empty(arcs, np.int64), np.empty(arcs, np.int64)
    its_weights, arc = np.empty(arcs, np.float64), 0
    for i in range(taken):
        expanded[i], row = nodes[places[i]], rows[places[i]]
        for stored in range(row["first"], row["first"] + row["count"]):
            its_tails[arc], its_heads[arc] = expanded[i], heads[stored]
            its_weights[arc] = weights[stored] if len(weights) else 1.0
            arc += 1
    return lacking[:lacks], found[:exist], degrees[:exist], expanded, its_tails, its_heads, its_weights
