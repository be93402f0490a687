"""The shortest-path forests of all rounds, in memory."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids, Labels, Mask, as_ids, table
from steinerdb.index.workers import Workers
from steinerdb.kernels.forest import grow_forest, run_lengths
from steinerdb.progress import Progress, silent
from steinerdb.store.adjacency import Arcs
from steinerdb.sums import step_of


def _grown(shared: tuple[Csr, Mask], seeds: Ids) -> tuple[Any, ...]:
    forest = grow_forest(shared[0], seeds)
    return forest.parent, forest.landmark, forest.distance, run_lengths(forest, shared[1])


class Forests:
    """The tables have a row for each round and a column for each node."""

    def __init__(
        self,
        graph: Csr,
        degrees: Ids,
        seed_sets: list[Ids],
        is_kept: Mask | None = None,
        workers: Workers | None = None,
        progress: Progress = silent,
    ) -> None:
        """`degrees` count parallel edges, as the store does. `is_kept` is the outcome of compression."""
        self.graph = graph
        self.step = step_of(graph.weight)
        self.is_hub = degrees > tuning.HUB_DEGREE
        self.is_kept = np.ones(graph.size, np.bool_) if is_kept is None else is_kept
        self._degrees = degrees
        shape = len(seed_sets), graph.size
        self.parents, self.landmarks = table(shape, np.int32), table(shape, np.int32)
        self.distances, self.runs = table(shape, np.float64), table(shape, np.int16)
        workers = workers or Workers()
        grow = workers.bound(_grown, (graph, self.is_kept))

        def fill(row: int) -> None:
            self.parents[row], self.landmarks[row], self.distances[row], self.runs[row] = grow(seed_sets[row])

        with ThreadPoolExecutor(workers.width) as pool:
            for done, _ in enumerate(pool.map(fill, range(len(seed_sets))), 1):
                progress("Growing shortest-path trees", done, len(seed_sets))

    def landmark_labels(self, nodes: ArrayLike) -> Labels:
        landmarks, distances = self.landmarks[:, as_ids(nodes)].T, self.distances[:, as_ids(nodes)].T
        return Labels(np.arange(len(landmarks) + 1) * len(self.parents), landmarks.ravel(), distances.ravel())

    def hub_links(self, hubs: list[int]) -> Arcs:
        chosen = [self._hub_arcs(hub) for hub in hubs]
        arcs = np.concatenate([as_ids([]), *chosen])
        return Arcs(np.repeat(as_ids(hubs), list(map(len, chosen))), self.graph.head[arcs], self.graph.weight[arcs])

    def _hub_arcs(self, hub: int) -> Ids:
        arcs = np.arange(self.graph.start[hub], self.graph.start[hub + 1])
        arcs = arcs[self.is_hub[self.graph.head[arcs]]]
        return arcs[np.argsort(-self._degrees[self.graph.head[arcs]], kind="stable")[: tuning.MOST_HUB_LINKS]]
