"""Dijkstra's algorithm from both ends, a batch of nodes at a time.

Guarantee: optimal. Cost: it may read all but one of the ends' components, and takes the pairs one by one.
"""

from math import inf

from steinerdb.arrays import as_ids
from steinerdb.distance.question import Question
from steinerdb.search.paths import shortest_path, unrestricted


def exact(question: Question) -> None:
    for route in question.routes:
        if path := shortest_path(question.graph, as_ids([route.target]), as_ids([route.source]), inf, unrestricted):
            question.offer(route, path)
        route.bound = route.distance
