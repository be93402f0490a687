"""The runs in which a forest's paths are stored. A node's path is its run, and then the path of that run's end.

As in a skip list, a node has a level, and its run reaches up to the next ancestor of a higher one. Levels go by a hash
of the id, not by depth. So a change redraws only the runs that pass it, and the runs of different rounds end alike.
"""

import numpy as np
from numpy.typing import NDArray

from steinerdb.arrays import Csr, Floats, Ids, Lists, Mask, Small
from steinerdb.kernels import inner_kernel, kernel
from steinerdb.kernels.digests import mixed
from steinerdb.kernels.forest import top_down
from steinerdb.kernels.graphs import edge_weight

Hops = NDArray[np.int16]
Ranks = NDArray[np.int8]

# Level L + 2 is open to one node in SPANS[L]. Wider spans make the index larger, and narrower ones a path's runs more.
SPANS = (4, 32, 256)
TOP = len(SPANS) + 1
SHORTEST_SPAN = 8  # so that the short paths of a graph with hubs are one run each, and take no further round trip
LONGEST_RUN = 2_048  # a node that is this far from the top level joins it, whatever its hash


def ranks_of(ids: Ids, is_kept: Mask) -> Ranks:
    """The highest level that each node may have. That of a node which compression drops is 0."""
    hashes = mixed(ids)
    ranks = 1 + sum((hashes % span == 0).astype(np.int8) for span in SPANS)
    return np.asarray(ranks * is_kept, np.int8)


def run_hops(parent: Small, ranks: Ranks) -> Hops:
    """How many ancestors each node stores."""
    return _run_hops(parent, top_down(parent), ranks)


def stored_runs(graph: Csr | None, parents: Small, hops: Hops, ids: Ids, nodes: Ids) -> tuple[Lists, Lists]:
    """The lists `runs` and `lengths` of `nodes`, as `index.layout` has them. Lengths need the graph, else are 0."""
    its_hops = np.ascontiguousarray(hops[:, nodes].T)
    most = int(its_hops.sum(dtype=np.int64)) + len(nodes) * (2 * len(parents) + 1)
    runs = Lists(np.zeros(len(nodes) + 1, np.int64), np.empty(most, np.int64))
    lengths = Lists(np.zeros(len(nodes) + 1, np.int64), np.zeros(its_hops.size))
    _fill_runs(parents, its_hops, nodes, *runs, lengths.start)
    if graph is not None:
        _fill_lengths(*graph, len(parents), nodes, *runs, *lengths)
    _name_nodes(ids, len(parents), *runs)
    return runs.trimmed(), lengths.trimmed()


@kernel
def _run_hops(parent: Small, order: Ids, ranks: Ranks) -> Hops:
    """A node needs a span of kept nodes both above and below it for that span's level, which spares the leaves."""
    depth, height = np.zeros(len(order), np.int32), np.zeros(len(order), np.int32)
    for v in order:
        depth[v] = depth[parent[v]] + (parent[v] != v and ranks[v] > 0)
    for v in order[::-1]:
        if parent[v] != v:
            height[parent[v]] = max(height[parent[v]], height[v] + (ranks[v] > 0))
    hops, level = np.zeros(len(order), np.int16), np.zeros(len(order), np.int8)
    below = np.zeros((len(order), TOP), np.int16)  # the hops up to the next ancestor above level 0, 1, ...
    for v in order:
        if parent[v] == v:
            level[v] = TOP
            continue
        for i in range(TOP):
            below[v, i] = 1 if level[parent[v]] > i else below[parent[v], i] + 1
        level[v] = min(ranks[v], 1)
        while level[v] < ranks[v] and min(depth[v], height[v]) >= max(SPANS[level[v] - 1], SHORTEST_SPAN):
            level[v] += 1
        if ranks[v] and below[v, TOP - 1] >= LONGEST_RUN:
            level[v] = TOP
        hops[v] = below[v, min(level[v], TOP - 1)]
    return hops


@inner_kernel
def _earlier_route(steps: Ids, ends: Ids, routes: int) -> int:
    """The first route that equals the one after `routes` others. It may be that one itself."""
    first, count = ends[routes], ends[routes + 1] - ends[routes]
    for route in range(routes):
        if ends[route + 1] - ends[route] == count:
            at = count - 1
            while at >= 0 and steps[ends[route] + at] == steps[first + at]:
                at -= 1
            if at < 0:
                return route
    return routes


@kernel
def _fill_runs(parents: Small, hops: Hops, nodes: Ids, start: Ids, runs: Ids, route_start: Ids) -> None:
    rounds = len(parents)
    steps, ends = np.empty(len(runs), np.int64), np.zeros(rounds + 1, np.int64)
    for row in range(len(nodes)):
        first, routes = start[row], 0
        for number in range(rounds):
            v, at = nodes[row], ends[routes]
            for _ in range(hops[row, number]):
                v = steps[at] = parents[number, v]
                at += 1
            ends[routes + 1] = at
            route = _earlier_route(steps, ends, routes)
            routes += route == routes
            runs[first + number] = 2 * (rounds + route) + (parents[number, v] != v)
        head = rounds + routes + 1
        for route in range(routes + 1):
            runs[first + rounds + route] = head + ends[route]
        for at in range(ends[routes]):
            runs[first + head + at] = steps[at]
        start[row + 1], route_start[row + 1] = first + head + ends[routes], route_start[row] + routes


@kernel
def _fill_lengths(
    start: Ids, head: Ids, weight: Floats, rounds: int, nodes: Ids, firsts: Ids, runs: Ids, routes: Ids, lengths: Floats
) -> None:
    for row in range(len(nodes)):
        its_runs = runs[firsts[row] : firsts[row + 1]]
        for route in range(routes[row + 1] - routes[row]):
            v = nodes[row]
            for u in its_runs[its_runs[rounds + route] : its_runs[rounds + route + 1]]:
                lengths[routes[row] + route] += edge_weight(start, head, weight, v, u, True)
                v = u


@kernel
def _name_nodes(ids: Ids, rounds: int, start: Ids, runs: Ids) -> None:
    for row in range(len(start) - 1):
        for at in range(start[row] + runs[start[row] + rounds], start[row + 1]):
            runs[at] = ids[runs[at]]
