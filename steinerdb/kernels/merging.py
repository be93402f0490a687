"""A partly read graph, with all that is unread merged into one node."""

from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Mask
from steinerdb.kernels import kernel

DEAD_END = -1


class Merged(NamedTuple):
    graph: Csr  # its last node stands for all that is unread
    place: Ids  # each old node's new one, or DEAD_END
    origin: Ids  # the old node of each new one but the last
    gate: Ids  # for each of those, the unexpanded old node of its arc to the last, or -1

    @property
    def unread(self) -> int:
        return len(self.origin)


def merged(known: Csr, expanded: Mask, is_member: Mask, toll: float) -> Merged:
    """Each way into the merged node costs `toll` more. Only the arcs of expanded nodes count as read.

    An unexpanded node stays apart if a tree may use it without paying the toll.
    """
    start, head, weight, *numbers = _merge(*known, expanded, is_member, float(toll))
    return Merged(Csr(start, head, weight), *numbers)


@kernel
def _merge(
    start: Ids, head: Ids, weight: Floats, expanded: Mask, is_member: Mask, toll: float
) -> tuple[Ids, Ids, Floats, Ids, Ids, Ids]:
    nodes = len(start) - 1
    contacts = np.zeros(nodes, np.int64)  # a node's arcs to expanded ones
    if toll:
        for v in range(nodes):
            if expanded[v]:
                for arc in range(start[v], start[v + 1]):
                    contacts[head[arc]] += 1
    place, origin = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    unread = 0
    for v in range(nodes):  # with no branch, since none could be predicted
        degree = start[v + 1] - start[v]
        leads_on = expanded[v] & (is_member[v] | (degree > 1))
        is_apart = (not expanded[v]) & (toll > 0) & (contacts[v] + 2 * is_member[v] * degree > 1)
        place[v], origin[unread] = DEAD_END if expanded[v] else nodes, v
        unread += leads_on | is_apart
    for v in range(nodes):
        place[v] = min(place[v], unread)
    for i in range(unread):
        place[origin[i]] = i

    room = len(head) + 2 * unread + 1
    new_start, new_head, new_weight = (
        np.zeros(unread + 2, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.float64),
    )
    gate, arcs = np.empty(unread, np.int64), 0
    for i in range(unread):
        v = origin[i]
        gate[i], lightest = (-1, np.inf) if expanded[v] else (v, 0.0)
        for arc in range(start[v], start[v + 1]):
            u, is_read = head[arc], expanded[v] | expanded[head[arc]]
            new_head[arcs], new_weight[arcs] = place[u], weight[arc]
            arcs += is_read & (place[u] > DEAD_END) & (place[u] < unread)
            if (place[u] == unread) & (weight[arc] < lightest):
                gate[i], lightest = u, weight[arc]
        new_head[arcs], new_weight[arcs] = unread, lightest + toll
        arcs += gate[i] >= 0
        new_start[i + 1] = arcs
    for i in range(unread):
        if gate[i] >= 0:
            new_head[arcs], new_weight[arcs] = i, new_weight[new_start[i + 1] - 1]
            arcs += 1
    new_start[unread + 1] = arcs
    return new_start, new_head[:arcs], new_weight[:arcs], place, origin[:unread], gate
