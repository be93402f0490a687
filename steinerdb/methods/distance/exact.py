"""Dijkstra's algorithm from both ends, a batch of nodes at a time.

Guarantee: optimal. Cost: it may read all but one of the ends' components, and takes the pairs one by one.
"""

from math import inf

from steinerdb.arrays import as_ids
from steinerdb.methods.distance.search import RouteSearch
from steinerdb.search.paths import shortest_path, unrestricted


def exact(search: RouteSearch) -> None:
    for route in search.routes:
        if path := shortest_path(search.subgraph, as_ids([route.target]), as_ids([route.source]), inf, unrestricted):
            search.offer(route, path)
        route.bound = route.distance
