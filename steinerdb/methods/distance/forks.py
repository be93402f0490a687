"""Where the paths of a route's two ends to one landmark part: the local landmark of `lls` and `ls`."""

from collections.abc import Iterator
from typing import NamedTuple

from steinerdb.index.stored import Sketch
from steinerdb.methods.distance.search import Route, RouteSearch
from steinerdb.search.gather import confirm_steps, steps


class Fork(NamedTuple):
    """The paths of a route's two ends, in one round's tree, up to their lowest common ancestor."""

    route: Route
    round: int
    distances: tuple[float, float]  # of the ends to the landmark
    paths: tuple[list[int], list[int]]
    hops: tuple[int, int]  # of the ends to the landmark

    @property
    def ancestor(self) -> int:
        return self.paths[0][-1]


def along_forks(search: RouteSearch) -> None:
    """What lls estimates, read live."""
    if search.index:
        paths = (path for fork in forks(search) for path in fork.paths)
        confirm_steps(search.subgraph, search.index, *steps(search.subgraph, paths))
    search.offer_known()


def forks(search: RouteSearch) -> Iterator[Fork]:
    sketches = search.sketches()
    for route in search.subgraph.ledger.in_time(search.open_routes):
        if (a := sketches.get(route.source)) and (b := sketches.get(route.target)):
            for number in range(len(a.landmarks)):
                if a.landmarks[number] == b.landmarks[number]:
                    distances = a.distances[number], b.distances[number]
                    hops = len(a.paths[number]) - 1, len(b.paths[number]) - 1
                    yield Fork(route, number, distances, _up_to_common_ancestor(a, b, number), hops)


def _up_to_common_ancestor(a: Sketch, b: Sketch, number: int) -> tuple[list[int], list[int]]:
    one, other = a.paths[number], b.paths[number]
    shared = 0
    while shared < min(len(one), len(other)) - 1 and one[-2 - shared] == other[-2 - shared]:
        shared += 1
    return one[: len(one) - shared], other[: len(other) - shared]
