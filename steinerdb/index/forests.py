"""The shortest-path forests of all rounds, in memory."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from steinerdb.arrays import Csr, Floats, Ids, Labels, Small, as_ids, table
from steinerdb.index.workers import Workers
from steinerdb.kernels.forest import forest_of, grow_forest, mend_forest
from steinerdb.kernels.runs import Hops, Ranks, run_hops
from steinerdb.progress import Progress, silent
from steinerdb.sums import step_of


def _grown(shared: tuple[Csr, Ranks], plan: tuple[Ids, Small | None]) -> tuple[Small, Hops]:
    (graph, ranks), (seeds, before) = shared, plan
    parent = grow_forest(graph, seeds).parent if before is None else mend_forest(graph, seeds, before)
    return parent, run_hops(parent, ranks)


class Forests:
    """The tables have a row for each round and a column for each node."""

    def __init__(
        self,
        graph: Csr,
        seed_sets: list[Ids],
        ranks: Ranks,
        before: Small | None = None,
        workers: Workers | None = None,
        progress: Progress = silent,
    ) -> None:
        """With the parents that they had `before`, they are only mended."""
        self.graph = graph
        self.step = step_of(graph.weight)
        shape = len(seed_sets), graph.size
        self.parents, self.hops = table(shape, np.int32), table(shape, np.int16)
        workers = workers or Workers()
        plans = [(seeds, None if before is None else before[row]) for row, seeds in enumerate(seed_sets)]
        step = "Growing shortest-path trees" if before is None else "Mending shortest-path trees"
        for row, grown in enumerate(workers.map(_grown, (graph, ranks), plans)):
            self.parents[row], self.hops[row] = grown
            progress(step, row + 1, len(plans))

    @property
    def landmarks(self) -> Small:
        return self._measured[0]

    @property
    def distances(self) -> Floats:
        return self._measured[1]

    def landmark_labels(self, nodes: ArrayLike) -> Labels:
        landmarks, distances = self.landmarks[:, as_ids(nodes)].T, self.distances[:, as_ids(nodes)].T
        return Labels(np.arange(len(landmarks) + 1) * len(self.parents), landmarks.ravel(), distances.ravel())

    @cached_property
    def _measured(self) -> tuple[Small, Floats]:
        """They would treble the tables, and only the lists of `pmi` and `boundk` need them."""
        landmarks, distances = table(self.parents.shape, np.int32), table(self.parents.shape, np.float64)
        for row, parent in enumerate(self.parents):
            _, landmarks[row], distances[row], _ = forest_of(self.graph, parent)
        return landmarks, distances
