"""Reading the graph along the terminals' sketches."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.index.sketches import HUB_DEGREE, Sketch, Sketches
from steinerdb.kernels.graphs import edge_weights
from steinerdb.search.subgraph import Subgraph


def read_sketches(graph: Subgraph, index: Sketches | None, nodes: Ids) -> dict[int, Sketch]:
    """By node number. A node that is newer than the index has none."""
    found = index.sketches(graph.ids_of(nodes)) if index else {}
    return dict(zip(graph.numbers(found).tolist(), found.values(), strict=True))


def steps(graph: Subgraph, paths: Iterable[list[int]]) -> tuple[Ids, Ids]:
    """The two ends of each hop of `paths`, as node numbers."""
    paths = list(paths)
    tails = graph.numbers(chain.from_iterable(path[:-1] for path in paths))
    return tails, graph.numbers(chain.from_iterable(path[1:] for path in paths))


def gather(graph: Subgraph, index: Sketches, terminals: Ids, paths: Iterable[list[int]]) -> None:
    """Expand the nodes of `paths` in one round trip, and read the links among their hubs in a second."""
    tails, heads = steps(graph, paths)
    nodes = as_ids(list(dict.fromkeys([*terminals.tolist(), *heads.tolist()])))
    graph.expand(nodes, HUB_DEGREE)
    if len(hubs := nodes[~graph.expanded[nodes]]):
        graph.hint(index.hub_links(graph.ids_of(hubs)))
        unseen = np.isinf(edge_weights(graph.csr, tails, heads))
        graph.probe(tails[unseen], heads[unseen])
