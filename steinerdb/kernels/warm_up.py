"""Loading the kernels that searches use, or compiling them the first time, ahead of a timed search."""

import functools

import numpy as np

from steinerdb.kernels.dijkstra import nearest_centres
from steinerdb.kernels.dual_ascent import dual_ascent
from steinerdb.kernels.graphs import components, core, csr, edge_weights, induced
from steinerdb.kernels.local_search import greedy_tree, improve, spanning_tree
from steinerdb.kernels.numbering import Numbering
from steinerdb.kernels.subsets import SubsetTable


@functools.cache
def warm_up() -> None:
    graph, nodes, every = csr(3, [0, 1], [1, 2], [1, 1]), np.arange(3), np.ones(3, np.bool_)
    components(induced(graph, core(graph, every))[0])
    edge_weights(graph, [0], [1])
    improve(graph, every, greedy_tree(graph, nodes, 0))
    spanning_tree(graph, every, every)
    nearest_centres(graph, [nodes], 1)
    Numbering().numbers(nodes)
    dual_ascent(graph, nodes, 0)
    SubsetTable(graph, list(nodes[:, None]), np.inf, lambda: None, best_only=True)
