"""Building and cutting `Csr` graphs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from steinerdb.arrays import Csr, Digraph, Floats, Ids, Mask, as_floats, as_ids, mask_of
from steinerdb.kernels import inner_kernel, kernel


def csr(size: int, tails: ArrayLike, heads: ArrayLike, weights: ArrayLike) -> Csr:
    """The simple undirected graph of these edges: no loops, and of parallel edges the lightest."""
    return Csr(*_csr(size, *_fitting(size, tails, heads, weights), True))


def digraph(size: int, tails: ArrayLike, heads: ArrayLike, weights: ArrayLike) -> Digraph:
    """As `csr`, with each arc in its own direction alone."""
    return Digraph(*_csr(size, *_fitting(size, tails, heads, weights), False))


def transposed(graph: Digraph) -> Digraph:
    return digraph(graph.size, graph.head, graph.tails(), graph.weight)


def _fitting(size: int, tails: ArrayLike, heads: ArrayLike, weights: ArrayLike) -> tuple[Ids, Ids, Floats]:
    a, b, w = as_ids(tails), as_ids(heads), as_floats(weights)
    if not (len(a) == len(b) == len(w) and _are_nodes(a, size) and _are_nodes(b, size)):
        raise ValueError(f"The edges do not fit a graph of {size} nodes.")
    return a, b, w


def edges(graph: Csr) -> tuple[Ids, Ids, Floats]:
    """Each edge once."""
    tails = graph.tails()
    once = tails < graph.head
    return tails[once], graph.head[once], graph.weight[once]


def induced(graph: Csr, keep: Mask) -> tuple[Csr, Ids]:
    """The graph on the kept nodes, renumbered in order, and each old node's new number (-1 if dropped)."""
    number = np.where(keep, np.cumsum(keep) - 1, -1)
    return Csr(*_induced(*graph, number)), number


def components(graph: Csr) -> Ids:
    """For each node, the lowest node that it is connected to."""
    return _components(graph.start, graph.head)


def joining_nodes(component: Ids, groups: Sequence[Ids]) -> Mask:
    """The nodes of the components that touch every group."""
    owners = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    touches = np.unique(component[np.concatenate(groups)] * len(groups) + owners)
    return mask_of(np.flatnonzero(np.bincount(touches // len(groups)) == len(groups)), len(component))[component]


def count_reaching(graph: Digraph, sources: Ids) -> Ids:
    """For each node, from how many of `sources` it can be reached."""
    return _count_reaching(graph.start, graph.head, sources)


def core(graph: Csr, protected: Mask) -> Mask:
    """The nodes that remain when unprotected leaves are removed, again and again."""
    return _core(graph.start, graph.head, protected)


def edge_weights(graph: Csr, tails: ArrayLike, heads: ArrayLike) -> Floats:
    """inf where there is no edge."""
    return _edge_weights(*graph, as_ids(tails), as_ids(heads), not isinstance(graph, Digraph))


@kernel
def with_both_ends_outside(inside: Mask, tails: Ids, heads: Ids) -> Ids:
    """The places of those arcs."""
    places, count = np.empty(len(tails), np.int64), 0
    for arc in range(len(tails)):
        places[count] = arc
        count += not (inside[tails[arc]] | inside[heads[arc]])
    return places[:count]


@kernel
def _are_nodes(numbers: Ids, size: int) -> bool:
    outside = 0
    for number in numbers:
        outside += (number < 0) | (number >= size)
    return outside == 0


@kernel
def _csr(size: int, a: Ids, b: Ids, w: Floats, both_ways: bool) -> tuple[Ids, Ids, Floats]:
    end = np.zeros(size + 1, np.int64)
    for i in range(len(a)):
        end[a[i] + 1] += 1
        end[b[i] + 1] += both_ways
    for v in range(size):
        end[v + 1] += end[v]
    head, weight = np.empty(end[size], np.int64), np.empty(end[size], np.float64)
    for i in range(len(a)):
        head[end[a[i]]], weight[end[a[i]]] = b[i], w[i]
        end[a[i]] += 1
        if both_ways:
            head[end[b[i]]], weight[end[b[i]]] = a[i], w[i]
            end[b[i]] += 1

    start, place = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)  # place: of the arc to u, plus 1
    kept = 0
    for v in range(size):
        for arc in range(end[v - 1] if v else 0, end[v]):
            u = head[arc]
            if place[u] > start[v]:
                weight[place[u] - 1] = min(weight[place[u] - 1], weight[arc])
            elif u != v:
                head[kept], weight[kept] = u, weight[arc]
                kept += 1
                place[u] = kept
        start[v + 1] = kept
    return start, head[:kept], weight[:kept]


@kernel
def _induced(start: Ids, head: Ids, weight: Floats, number: Ids) -> tuple[Ids, Ids, Floats]:
    new_start = np.zeros(len(start), np.int64)
    new_head, new_weight = np.empty(len(head), np.int64), np.empty(len(head), np.float64)
    nodes = kept = 0
    for v in range(len(number)):
        if number[v] >= 0:
            for arc in range(start[v], start[v + 1]):
                if number[head[arc]] >= 0:
                    new_head[kept], new_weight[kept] = number[head[arc]], weight[arc]
                    kept += 1
            nodes += 1
            new_start[nodes] = kept
    return new_start[: nodes + 1], new_head[:kept], new_weight[:kept]


@kernel
def _components(start: Ids, head: Ids) -> Ids:
    size = len(start) - 1
    label, stack = np.empty(size, np.int64), np.empty(size, np.int64)
    label[:] = -1
    for first in range(size):
        if label[first] < 0:
            label[first], stack[0], top = first, first, 1
            while top:
                top -= 1
                v = stack[top]
                for arc in range(start[v], start[v + 1]):
                    if label[head[arc]] < 0:
                        label[head[arc]], stack[top] = first, head[arc]
                        top += 1
    return label


@kernel
def _count_reaching(start: Ids, head: Ids, sources: Ids) -> Ids:
    size = len(start) - 1
    count, stack = np.zeros(size, np.int64), np.empty(size, np.int64)
    last_search = np.zeros(size, np.int64)  # from 1
    for search in range(1, len(sources) + 1):
        stack[0], top = sources[search - 1], 1
        last_search[stack[0]] = search
        while top:
            top -= 1
            v = stack[top]
            count[v] += 1
            for arc in range(start[v], start[v + 1]):
                if last_search[head[arc]] != search:
                    last_search[head[arc]], stack[top] = search, head[arc]
                    top += 1
    return count


@kernel
def _core(start: Ids, head: Ids, protected: Mask) -> Mask:
    size = len(start) - 1
    alive, degree = np.empty(size, np.bool_), np.empty(size, np.int64)
    for v in range(size):
        alive[v], degree[v] = True, start[v + 1] - start[v]
    for first in range(size):
        v = first
        while alive[v] and degree[v] <= 1 and not protected[v]:
            alive[v] = False
            for arc in range(start[v], start[v + 1]):
                if alive[head[arc]]:
                    v = head[arc]
                    degree[v] -= 1
                    break
    return alive


@inner_kernel
def edge_weight(start: Ids, head: Ids, weight: Floats, a: int, b: int, both_ways: bool) -> float:
    """inf if there is no such edge. If it leads both ways, it is sought from the end with fewer."""
    if both_ways and start[a + 1] - start[a] > start[b + 1] - start[b]:
        a, b = b, a
    for arc in range(start[a + 1] - 1, start[a] - 1, -1):
        if head[arc] == b:
            return float(weight[arc])
    return np.inf


@kernel
def _edge_weights(start: Ids, head: Ids, weight: Floats, a: Ids, b: Ids, both_ways: bool) -> Floats:
    found = np.empty(len(a), np.float64)
    for i in range(len(a)):
        found[i] = edge_weight(start, head, weight, a[i], b[i], both_ways)
    return found
