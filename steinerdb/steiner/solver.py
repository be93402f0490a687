"""The best tree in a graph that is all in memory: exact if that is affordable, else by local search."""

from collections.abc import Callable, Sequence

import numpy as np

from steinerdb.arrays import Csr, Ids, as_ids, mask_of
from steinerdb.kernels.graphs import components, core, induced
from steinerdb.kernels.local_search import greedy_tree, improve
from steinerdb.kernels.subsets import SubsetTable, subset_work
from steinerdb.search.meeting import joining_nodes
from steinerdb.steiner.trees import Subtree, tree_of_nodes

AFFORDABLE = 1e8
STARTS = 4


def best_tree(graph: Csr, groups: Sequence[Ids], check: Callable[[], None]) -> Subtree:
    """Some component must touch every group."""
    is_terminal = mask_of(np.concatenate(groups), graph.size)
    keep = joining_nodes(components(graph), groups) & core(graph, is_terminal)
    small, number = induced(graph, keep)
    terminals = number[is_terminal & keep]
    exact = subset_work(small, len(groups)) <= AFFORDABLE
    cost, nodes = min(
        (_local_optimum(small, terminals, first) for first in range(1 if exact else min(STARTS, len(terminals)))),
        key=lambda found: found[0],
    )
    if exact:
        table = SubsetTable(small, [number[group] for group in groups], cost * (1 + 1e-9), check, best_only=True)
        nodes = as_ids(table.best()[1])
    return tree_of_nodes(graph, np.flatnonzero(keep)[nodes], groups)


def _local_optimum(graph: Csr, terminals: Ids, first: int) -> tuple[float, Ids]:
    is_terminal = mask_of(terminals, graph.size)
    cost, nodes = np.inf, greedy_tree(graph, terminals, first)
    while (better := improve(graph, is_terminal, nodes))[0] < cost:
        cost, nodes = better
    return cost, np.flatnonzero(nodes)
