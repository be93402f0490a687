"""The part of a graph that a Steiner tree can use, with each chain of plain nodes as one edge."""

from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Mask
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.sums import EXACT


def trimmed(graph: Csr, terminals: Ids) -> tuple[Csr, Ids, Ids]:
    """Without dead ends. Also returns each node's new number, or -1, and each one's old number."""
    start, head, weight, number, origin = _trim(*graph, _degrees(*graph[:2], np.ones(graph.size, np.bool_), terminals))
    return Csr(start, head, weight), number, origin


class Contraction(NamedTuple):
    graph: Csr
    number: Ids  # each old node's new one, or -1
    origin: Ids  # each new node's old one
    entry: Ids  # for each arc, the old node that its chain begins with
    source: Csr
    degree: Ids  # of the old nodes, which is 2 within a chain

    def expanded(self, tails: Ids, heads: Ids) -> Mask:
        """The old nodes of these edges."""
        inside = np.zeros(self.source.size, np.bool_)
        _expand(*self.graph[:2], self.origin, self.entry, *self.source[:2], self.degree, tails, heads, inside)
        return inside


def contracted(graph: Csr, keep: Mask, terminals: Ids) -> Contraction:
    """What the first terminal reaches by the kept nodes, which include the terminals. The weights must be whole."""
    degree = _degrees(*graph[:2], keep, terminals)
    start, head, weight, number, origin, entry = _contract(*graph, degree, terminals[0])
    return Contraction(Csr(start, head, weight), number, origin, entry, graph, degree)


@kernel
def _trim(start: Ids, head: Ids, weight: Floats, degree: Ids) -> tuple[Ids, Ids, Floats, Ids, Ids]:
    """It writes every entry, and keeps it by moving on: a branch that cannot be predicted would cost more."""
    number, origin = np.empty(len(degree), np.int64), np.empty(len(degree), np.int64)
    count = arcs = 0
    for v in range(len(degree)):
        stays = degree[v] > 0
        number[v], origin[count] = stays * (count + 1) - 1, v
        count, arcs = count + stays, arcs + degree[v]
    new_start = np.zeros(count + 1, np.int64)
    new_head, new_weight = np.empty(arcs + 1, np.int64), np.empty(arcs + 1, np.float64)
    arcs = 0
    for i in range(count):
        for arc in range(start[origin[i]], start[origin[i] + 1]):
            u = number[head[arc]]
            new_head[arcs], new_weight[arcs] = u, weight[arc]
            arcs += u >= 0
        new_start[i + 1] = arcs
    return new_start, new_head[:arcs], new_weight[:arcs], number, origin[:count]


@kernel
def _contract(start: Ids, head: Ids, weight: Floats, degree: Ids, first: int) -> tuple[Ids, Ids, Floats, Ids, Ids, Ids]:
    nodes = len(degree)
    new_start, new_head = np.zeros(nodes + 1, np.int64), np.empty(len(head), np.int64)
    new_weight, place = np.empty(len(head), np.float64), np.zeros(nodes, np.int64)  # place: of the arc to u, plus 1
    number, origin = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    entry = np.empty(len(head), np.int64)
    for v in range(nodes):
        number[v] = -1
    number[first], origin[0] = 0, first
    done, count, arcs = 0, 1, 0
    while done < count:
        v = origin[done]
        for arc in range(start[v], start[v + 1]):
            before, u, length = v, head[arc], weight[arc]
            while degree[u] == 2:
                onward = _onward(start, head, degree, before, u)
                before, u, length = u, head[onward], min(length + weight[onward], EXACT)
            if place[u] > new_start[done]:
                if length < new_weight[place[u] - 1]:
                    new_weight[place[u] - 1], entry[place[u] - 1] = length, head[arc]
            elif degree[u] and u != v:
                if number[u] < 0:
                    number[u], origin[count] = count, u
                    count += 1
                new_head[arcs], new_weight[arcs], entry[arcs] = number[u], length, head[arc]
                arcs += 1
                place[u] = arcs
        done += 1
        new_start[done] = arcs
    return new_start[: count + 1], new_head[:arcs], new_weight[:arcs], number, origin[:count], entry


@inner_kernel
def _onward(start: Ids, head: Ids, degree: Ids, before: int, v: int) -> int:
    """The arc by which a chain goes on."""
    arc = start[v]
    while head[arc] == before or not degree[head[arc]]:
        arc += 1
    return int(arc)


@kernel
def _expand(
    new_start: Ids,
    new_head: Ids,
    origin: Ids,
    entry: Ids,
    start: Ids,
    head: Ids,
    degree: Ids,
    tails: Ids,
    heads: Ids,
    inside: Mask,
) -> None:
    for i in range(len(tails)):
        arc = new_start[tails[i]]
        while new_head[arc] != heads[i]:
            arc += 1
        before, v = origin[tails[i]], entry[arc]
        inside[before] = inside[v] = True
        while degree[v] == 2:
            before, v = v, head[_onward(start, head, degree, before, v)]
            inside[v] = True


@kernel
def _degrees(start: Ids, head: Ids, keep: Mask, terminals: Ids) -> Ids:
    """Once the dead ends are gone: 0 for a node that goes, and 3 too many for a terminal."""
    degree, dropped = np.empty(len(keep), np.int64), False
    for v in range(len(keep)):
        degree[v], dropped = keep[v] * (start[v + 1] - start[v]), dropped | (not keep[v])
    for v in terminals:
        degree[v] = start[v + 1] - start[v] + 3
    if dropped:
        for v in range(len(keep)):
            if keep[v]:
                for arc in range(start[v], start[v + 1]):
                    degree[v] -= not keep[head[arc]]
    for first in range(len(keep)):
        v = first
        while degree[v] == 1:
            degree[v], arc = 0, start[v]
            while not degree[head[arc]]:
                arc += 1
            v = head[arc]
            degree[v] -= 1
    return degree
