"""Distances by way of landmarks: global ones, local ones, and a search around the local ones.

Paper: Qiao, Cheng, Chang and Yu, "Approximate Shortest Distance Computing: A Query-Dependent Local Landmark
Scheme", ICDE 2012.
Guarantee: on an unchanged graph, the distance <= ls <= lls <= gls, with no bound on the gap.
Cost: gls reads the ends' sketches, and lls those of their common ancestors too. Neither reads an arc.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import mask_of
from steinerdb.distance.question import Question, Route
from steinerdb.index.sketches import HUB_DEGREE, Sketch
from steinerdb.search.gather import confirm_steps, gather, link_hubs, steps

HOPS = 2


class Fork(NamedTuple):
    """The paths of a route's two ends, in one round's tree, up to their lowest common ancestor."""

    route: Route
    round: int
    detour: float  # the way over the landmark
    paths: tuple[list[int], list[int]]


def gls(question: Question) -> None:
    sketches = question.sketches()
    for route in question.routes:
        if (a := sketches.get(route.source)) and (b := sketches.get(route.target)):
            from_source = dict(zip(a.landmarks, a.distances, strict=True))
            ways = (from_source.get(landmark, np.inf) + x for landmark, x in zip(b.landmarks, b.distances, strict=True))
            route.distance = float(min(ways))


def lls(question: Question) -> None:
    gls(question)
    if question.index and (forks := list(_forks(question))):
        ancestors = sorted({fork.paths[0][-1] for fork in forks})
        labels, rows = question.index.landmark_labels(ancestors), {node: row for row, node in enumerate(ancestors)}
        for route, number, detour, (path, _) in forks if question.index.is_credible else ():
            shared = labels.distance[labels.start[rows[path[-1]]] + number]
            route.distance = min(route.distance, max(0.0, float(detour - 2 * shared)))


def ls(question: Question) -> None:
    """The shortest path among the nodes within `hops` of the paths to the local landmarks."""
    graph, index = question.graph, question.index
    if index:
        gather(graph, index, [path for fork in _forks(question) for path in fork.paths])
        for _ in range((question.hops or HOPS) - 1):
            known = graph.csr
            nodes = np.flatnonzero(mask_of(known.head[graph.expanded[known.tails()]], known.size) & ~graph.expanded)
            graph.expand(nodes, HUB_DEGREE)
            link_hubs(graph, index, nodes)
    question.offer_known()


def along_forks(question: Question) -> None:
    """What lls estimates, read live."""
    if question.index:
        paths = (path for fork in _forks(question) for path in fork.paths)
        confirm_steps(question.graph, question.index, *steps(question.graph, paths))
    question.offer_known()


def _forks(question: Question) -> Iterator[Fork]:
    sketches = question.sketches()
    for route in question.open_routes:
        if (a := sketches.get(route.source)) and (b := sketches.get(route.target)):
            for number in range(len(a.landmarks)):
                if a.landmarks[number] == b.landmarks[number]:
                    detour = a.distances[number] + b.distances[number]
                    yield Fork(route, number, detour, _up_to_common_ancestor(a, b, number))


def _up_to_common_ancestor(a: Sketch, b: Sketch, number: int) -> tuple[list[int], list[int]]:
    one, other = a.paths[number], b.paths[number]
    shared = 0
    while shared < min(len(one), len(other)) - 1 and one[-2 - shared] == other[-2 - shared]:
        shared += 1
    return one[: len(one) - shared], other[: len(other) - shared]
