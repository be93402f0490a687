"""Growing balls around several sets of nodes at once."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids
from steinerdb.index.reader import IndexReader
from steinerdb.kernels.dijkstra import nearest_centres
from steinerdb.kernels.turns import taking_turns
from steinerdb.search.directed import AnySubgraph


def budget_scale(index: IndexReader | None) -> float:
    """Balls meet later in a larger graph. Only an index knows the size: without one, the graph counts as large."""
    return read_off(tuning.SCALE_BY_NODES, index.size if index else np.inf)


def read_off(curve: Mapping[int, float], at: float) -> float:
    """Linear between the curve's points, and flat beyond them."""
    return float(np.interp(at, list(curve), list(curve.values())))


class Schedule:
    """The arcs of each step, so that the last of `steps` ends at `last_arc`. A tiny graph is read to its end."""

    def __init__(self, graph: AnySubgraph, last_arc: int, steps: int) -> None:
        self.step = 0
        self._graph, self._last_arc, self._steps = graph, last_arc, steps

    def __iter__(self) -> Iterator[float]:
        graph, ledger = self._graph, self._graph.ledger
        in_all = self._steps + max(0, self._last_arc - ledger.arcs_used) // tuning.MOST_ARCS_PER_TRIP
        while (tiny := graph.is_tiny) or (self.step < in_all and ledger.arcs_used < self._last_arc):
            share = (tuning.BALL_GROWTH - 1) / (tuning.BALL_GROWTH ** min(in_all - self.step, self._steps) - 1)
            yield max(tuning.HUB_DEGREE, share * (self._last_arc - ledger.arcs_used))
            if not tiny:
                self.step += 1


class Balls:
    """What has been read, by its nearest centre. Each node also knows the next `neighbours` centres."""

    def __init__(
        self, graph: AnySubgraph, centres: Sequence[Ids], neighbours: int = 0, *, by_hops: bool = False
    ) -> None:
        self._graph, self._centres = graph, centres
        known = graph.csr._replace(weight=np.ones(len(graph.csr.head))) if by_hops else graph.csr
        which, self._distances = nearest_centres(known, centres, min(len(centres), 1 + neighbours))
        self._owner = which[:, 0]
        self._rim = ~graph.expanded & (self._owner >= 0)

    def grow(self, arcs: float, max_degree: float, pull: float = 0.0) -> bool:
        """One step. False if no node is left for it."""
        if len(nodes := self.frontier(max_degree, pull, arcs)):
            self._graph.advance(nodes, arcs, max_degree)
        return len(nodes) > 0

    def frontier(self, max_degree: float = np.inf, pull: float = 0.0, arcs: float = np.inf) -> Ids:
        """The unexpanded nodes, nearest to a centre first, in an order that gives each centre an equal share.

        With `pull`, the distances to the next centres count too: a tree's paths and branching points lie between them.
        It ends where a step of `arcs` would have stopped asking.
        """
        graph = self._graph
        nodes = np.flatnonzero(self._rim & (graph.degree <= max_degree))
        ranks = _ranks(self._distances.take(nodes, axis=0), pull)
        if pull and not graph.unit_weights:  # a node that many arcs have led to is large, and has less news
            seen = graph.csr.start[nodes + 1] - graph.csr.start[nodes]
            ranks[seen > 1] *= seen[seen > 1] ** tuning.FAMILIARITY
        enough = np.inf if graph.is_thin else tuning.OVERASKING * arcs
        return nodes[taking_turns(self._owner[nodes], ranks, graph.arcs_expected(nodes, max_degree), enough)]

    def frontiers(self, max_degree: float = np.inf, pull: float = 0.0, *, turned: bool = False) -> list[Ids]:
        """As `frontier`, for each centre by itself. A centre to which no path is known counts as just beyond the balls.

        With `turned`, the nodes of the balls that are unexpanded the other way.
        """
        graph, is_reached = self._graph.turned if turned else self._graph, self._owner >= 0
        distances = self._distances.clip(max=self._distances[is_reached, 0].max(initial=0))
        nodes = np.flatnonzero(is_reached & ~graph.expanded & (graph.degree <= max_degree))
        nodes = nodes[np.lexsort((_ranks(distances[nodes], pull), self._owner[nodes]))]
        return np.split(nodes, np.searchsorted(self._owner[nodes], np.arange(1, len(self._centres))))

    def reach_half_way(self) -> bool:
        """From each centre to the next, on average. A tree that joins them goes at least that far."""
        radii = np.full(len(self._centres), np.inf)
        np.minimum.at(radii, self._owner[self._rim], self._distances[self._rim, 0] + self._graph.least_weight)
        apart = np.array([self._distances[centre, 1].min() for centre in self._centres])
        return bool(2 * np.minimum(radii, apart).sum() >= apart.sum())


def _ranks(distances: Floats, pull: float) -> Floats:
    """From a row for each node, with the distances to its nearest centres."""
    if not pull:
        return distances[:, 0].copy()
    return np.asarray(distances @ np.array([1] + [pull] * (distances.shape[1] - 1)))
