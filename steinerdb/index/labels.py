"""Each node's pivots: those of the index's forests, or exact ones."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids, Labels, Small
from steinerdb.index.forests import Forests
from steinerdb.index.seeds import seed_sets
from steinerdb.kernels.centroids import no_labels, with_pivots_of
from steinerdb.kernels.forest import grow_forest, subtree_sizes
from steinerdb.kernels.graphs import csr, edge_weights
from steinerdb.kernels.two_hop import label_size, two_hop_labels
from steinerdb.progress import Progress


def tree_labels(forests: Forests, progress: Progress) -> tuple[Labels, int]:
    """Also returns how many entries there would be with a label for each forest."""
    graph = forests.graph
    labels, apart = no_labels(graph.size), 0
    for done, parent in enumerate(forests.parents, 1):
        nodes = np.flatnonzero(parent != np.arange(graph.size))
        forest = csr(graph.size, nodes, parent[nodes], edge_weights(graph, nodes, parent[nodes]))
        labels, entries = with_pivots_of(forest, labels)
        apart += entries
        progress("Balancing the trees", done, len(forests.parents))
    return labels, apart


class ExactPlan:
    """The order in which nodes become pivots, and the size of label that a sample predicts for it."""

    def __init__(self, graph: Csr, seed: int, progress: Progress) -> None:
        progress("Estimating the size of exact labels", 0, 0)
        random, degrees = np.random.default_rng(seed), np.diff(graph.start)
        ties, sample = random.random(graph.size), random.integers(graph.size, size=tuning.SAMPLED_LABELS)

        def mean_size(order: Ids) -> float:
            return float(np.mean([label_size(graph, order, node) for node in sample]))

        # Degree is the better order where there are hubs. On roads it is the traffic through a node.
        traffic = np.zeros(graph.size)
        for seeds in seed_sets(graph, "random", tuning.SAMPLED_TREES, seed):
            traffic += np.log(subtree_sizes(grow_forest(graph, seeds)))
        orders = [np.lexsort((ties, -traffic, -degrees)), np.lexsort((ties, -degrees, -traffic))]
        with ThreadPoolExecutor(len(orders)) as pool:
            sizes = list(pool.map(mean_size, orders))
        self.label_size = min(sizes)
        self._graph, self._order = graph, orders[sizes.index(self.label_size)]

    def labels(self, progress: Progress) -> tuple[Labels, Small]:
        expected = round(self.label_size * self._graph.size)
        return two_hop_labels(
            self._graph, self._order, lambda entries: progress("Labelling exactly", min(entries, expected), expected)
        )
