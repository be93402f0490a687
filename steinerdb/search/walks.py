"""The best paths from one node within what has been read, under the rules for a path."""

import math
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Digraph, Floats, Ids, Mask, Pair, as_ids, starts
from steinerdb.kernels.dijkstra import Reach
from steinerdb.kernels.graphs import edge_weights
from steinerdb.kernels.labels import ANY_TIME, NO_HOP_LIMIT, Labelled, set_labels
from steinerdb.requests.shared import PathFilters
from steinerdb.search.directed import DirectedSubgraph
from steinerdb.store.adjacency import ENTERING, Arcs, Step


class Walks(NamedTuple):
    """Under such rules the best path to a node need not continue the best one to the node before. So labels do."""

    labelled: Labelled
    arcs: Arcs

    @classmethod
    def of(cls, reach: Reach, graph: Csr) -> "Walks":
        """Without rules, a node is its own label."""
        nodes = np.arange(graph.size)
        arcs = Arcs(reach.parent, nodes, edge_weights(graph, np.where(reach.parent < 0, nodes, reach.parent), nodes))
        return cls(Labelled(reach.distance, nodes, np.zeros(graph.size), reach.parent, nodes), arcs)

    @property
    def distance(self) -> Floats:
        return self.labelled.distance

    def branches(self, nodes: Ids) -> list[list[Pair]]:
        """As `Reach.branches`, in labels."""
        return Reach(self.distance, self.labelled.parent, as_ids([])).branches(self.labelled.best[nodes])

    def steps(self, branch: list[Pair]) -> list[Step]:
        tails, heads, scores, moments = self.arcs.only(self.labelled.arc[as_ids([label for _, label in branch])])
        timed = [None] * len(branch) if moments is None else moments.tolist()
        return list(map(Step, tails.tolist(), heads.tolist(), scores.tolist(), timed))

    def path(self, node: int) -> list[Step]:
        [branch] = self.branches(as_ids([node]))
        return self.steps(branch)


class Walker:
    """For a graph as it is now. Its walks do not pass `dead_ends`."""

    def __init__(self, graph: DirectedSubgraph, rules: PathFilters, dead_ends: Ids | None = None) -> None:
        arcs, size = graph.arcs, len(graph.expanded)
        if dead_ends is not None:
            arcs = arcs.only(np.isin(arcs.tails, dead_ends, invert=True))
        ranks = _ranks(arcs, descending=rules.descending != (graph.side == ENTERING))
        order = np.lexsort((ranks, arcs.tails))
        self._arcs, self._ranks = arcs.only(order), ranks[order]
        self._csr = Digraph(starts(np.bincount(arcs.tails, minlength=size)), self._arcs.heads, self._arcs.weights)
        self._graph, self._max_hops = graph, rules.max_hops

    def walks(self, source: int, limit: float = math.inf) -> Walks:
        """Those that score less than `limit`."""
        max_hops = NO_HOP_LIMIT if self._max_hops is None else self._max_hops
        return Walks(
            set_labels(self._csr, self._ranks, source, max_hops, limit, self._graph.ledger.require), self._arcs
        )

    def open_nodes(self, walks: Walks) -> Mask:
        """Those from which one of the walks could go on by an arc that has not been read."""
        return ~self._graph.expanded & (walks.labelled.hops < (np.inf if self._max_hops is None else self._max_hops))


def _ranks(arcs: Arcs, *, descending: bool) -> Ids:
    ranks = np.full(len(arcs.tails), ANY_TIME)
    if arcs.moments is not None:
        moments = arcs.moments.tolist()
        rank_of = {moment: rank for rank, moment in enumerate(sorted(set(moments) - {None}, reverse=descending))}
        ranks[:] = [rank_of.get(moment, ANY_TIME) for moment in moments]
    return ranks
