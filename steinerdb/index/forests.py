"""A whole index in memory, as the indexer computes it."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from steinerdb.arrays import Csr, Ids, as_ids
from steinerdb.index.sketches import HUB_DEGREE, Sketch
from steinerdb.kernels.forest import grow_forest
from steinerdb.progress import Progress, silent
from steinerdb.store.adjacency import Arcs

MOST_HUB_LINKS = 1_000  # for one hub; those to the largest hubs are kept


class Forests:
    """The tables have a row for each round and a column for each node. It serves `Sketches` directly."""

    def __init__(self, graph: Csr, degrees: Ids, seed_sets: list[Ids], progress: Progress = silent) -> None:
        """`degrees` count parallel edges, as the store does."""
        self.contradicted = False
        self.graph = graph
        self.is_hub = degrees > HUB_DEGREE
        self._degrees = degrees
        shape = len(seed_sets), graph.size
        self.parents, self.landmarks = np.empty(shape, np.int32), np.empty(shape, np.int32)
        self.distances, self.runs = np.empty(shape), np.empty(shape, np.int16)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for row, forest in enumerate(pool.map(partial(grow_forest, graph), seed_sets)):
                self.parents[row], self.landmarks[row], self.distances[row], self.runs[row] = forest
                progress("Growing shortest-path trees", row + 1, len(seed_sets))

    def sketches(self, nodes: list[int]) -> dict[int, Sketch]:
        return {
            node: Sketch(
                self.landmarks[:, node].tolist(),
                self.distances[:, node].tolist(),
                [self._path(row, node) for row in range(len(self.parents))],
            )
            for node in nodes
        }

    def hub_links(self, hubs: list[int]) -> Arcs:
        chosen = [self._hub_arcs(hub) for hub in hubs]
        arcs = np.concatenate([as_ids([]), *chosen])
        return Arcs(np.repeat(as_ids(hubs), list(map(len, chosen))), self.graph.head[arcs], self.graph.weight[arcs])

    def _hub_arcs(self, hub: int) -> Ids:
        arcs = np.arange(self.graph.start[hub], self.graph.start[hub + 1])
        arcs = arcs[self.is_hub[self.graph.head[arcs]]]
        return arcs[np.argsort(-self._degrees[self.graph.head[arcs]], kind="stable")[:MOST_HUB_LINKS]]

    def _path(self, row: int, node: int) -> list[int]:
        path = [node]
        while path[-1] != self.landmarks[row, node]:
            path.append(int(self.parents[row, path[-1]]))
        return path
