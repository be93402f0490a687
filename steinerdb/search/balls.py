"""Growing balls around several sets of nodes at once."""

from collections.abc import Sequence

import numpy as np

from steinerdb.arrays import Ids
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.search.subgraph import Subgraph


def frontier(graph: Subgraph, centres: Sequence[Ids], max_degree: float = np.inf) -> Ids:
    """The unexpanded nodes, nearest to a centre first, in an order that gives each centre an equal share."""
    sources = np.concatenate(centres)
    reach = dijkstra(graph.csr, sources)
    owner = np.empty(graph.csr.size, np.int64)
    owner[sources] = np.repeat(np.arange(len(centres)), [len(centre) for centre in centres])
    nodes = np.flatnonzero(~graph.expanded & (graph.degree <= max_degree) & (reach.distance < np.inf))
    owners = owner[reach.source[nodes]]
    order = np.lexsort((reach.distance[nodes], owners))
    nodes, owners = nodes[order], owners[order]
    arcs = graph.arcs_expected(nodes)
    before = np.cumsum(arcs) - arcs
    return nodes[np.argsort(before - before[np.searchsorted(owners, owners)], kind="stable")]
