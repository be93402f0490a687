"""Joining a node's stored runs into its sketch."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from steinerdb.index import decimals, intact
from steinerdb.index.layout import Header, Run
from steinerdb.index.stored import Sketch
from steinerdb.store.protocols import Stop
from steinerdb.sums import EXACT, LARGEST


@dataclass(slots=True)
class OpenPath:
    """One round's path of a sketch that has not reached its landmark yet."""

    sketch: Sketch
    round: int
    goes_on: bool = True

    @property
    def stop(self) -> Stop:
        return self.sketch.landmarks[self.round], self.round

    def extend(self, runs: Sequence[Run]) -> bool:
        """False if they lead nowhere. A request that a refresh overtakes may see runs that lead in a circle."""
        (landmarks, distances, paths), number = self.sketch, self.round
        ends = [nodes[-1] for _, _, nodes in runs]
        if not ends or ends[-1] in paths[number] or len(set(ends)) < len(ends):
            return False
        for _, length, nodes in runs:
            paths[number] += nodes
            distances[number] = min(distances[number] + length, LARGEST / 2)
        self.goes_on, landmarks[number] = runs[-1][0], ends[-1]
        return True


def first_runs(header: Header, runs: list[int], lengths: list[float] | None = None) -> list[Run]:
    """From a node's values of `Header.sketch_fields`."""
    found = []
    for via in runs[: header.rounds]:
        route, goes_on = divmod(via, 2)
        nodes = runs[runs[route] : runs[route + 1]]
        found.append((goes_on == 1, lengths[route - header.rounds] if lengths else len(nodes), nodes))
    return found


def later_runs(header: Header, stored: list[list[Any]]) -> list[Run]:
    """From what the store has followed. None of them, if one is damaged."""
    if not all(nodes and intact.are_ids(nodes) for _, _, nodes in stored):
        return []
    if header.format > 1 and not header.is_weighted:
        lengths = [len(nodes) for _, _, nodes in stored]
    else:
        lengths = [decimals.as_read([length], header.digits)[0] for _, length, _ in stored]
    if not intact.are_distances(lengths):
        return []
    return [(goes_on is True, length, nodes) for (goes_on, _, nodes), length in zip(stored, lengths, strict=True)]


def begun(node: int, runs: list[Run]) -> tuple[Sketch, list[OpenPath]]:
    paths = [[node, *nodes] for _, _, nodes in runs]
    sketch = Sketch([path[-1] for path in paths], [length for _, length, _ in runs], paths)
    return sketch, [OpenPath(sketch, number) for number, (goes_on, _, _) in enumerate(runs) if goes_on]


def finish(header: Header, sketch: Sketch) -> None:
    """Whole lengths are stored as ints. But a path is only known to be exactly shortest if all weights are whole."""
    if header.format > 1 and not (header.whole and max(sketch.distances) < EXACT):
        sketch.distances[:] = map(float, sketch.distances)
