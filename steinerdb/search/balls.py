"""Growing balls around several sets of nodes at once."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids
from steinerdb.index.reader import IndexReader
from steinerdb.kernels.centres import least_distances, nearest_centres, ranked, sweep
from steinerdb.kernels.turns import taking_turns
from steinerdb.search.directed import AnySubgraph

HALF_WAY = 0.5  # of `Balls.reach`: short of it, there can be no proof


def budget_scale(index: IndexReader | None) -> float:
    """Balls meet later in a larger graph. Only an index knows the size: without one, the graph counts as large."""
    return read_off(tuning.SCALE_BY_NODES, index.size if index else np.inf)


def read_off(curve: Mapping[int, float], at: float) -> float:
    """Linear between the curve's points, and flat beyond them."""
    return float(np.interp(at, list(curve), list(curve.values())))


class Schedule:
    """The arcs of each step, so that the last of `steps` ends at `last_arc`. A tiny graph is read to its end."""

    def __init__(self, graph: AnySubgraph, last_arc: int, steps: int, growth: float | None = None) -> None:
        self.step = 0
        self._graph, self._last_arc, self._steps, self._growth = graph, last_arc, steps, growth or tuning.BALL_GROWTH

    def __iter__(self) -> Iterator[float]:
        graph, ledger = self._graph, self._graph.ledger
        in_all = self._steps + max(0, self._last_arc - ledger.arcs_used) // tuning.MOST_ARCS_PER_TRIP
        while (tiny := graph.is_tiny) or (self.step < in_all and ledger.arcs_used < self._last_arc):
            steps_left = max(1, min(in_all - self.step, self._steps))
            share = 1 / sum(self._growth**step for step in range(steps_left))
            yield max(tuning.HUB_DEGREE, share * (self._last_arc - ledger.arcs_used))
            if not tiny:
                self.step += 1


class Balls:
    """What has been read, by its nearest centre. Each node also knows the next `neighbours` centres.

    They follow the graph as it is read. They only aim a search, since a distance may then stay too long.
    """

    def __init__(
        self, graph: AnySubgraph, centres: Sequence[Ids], neighbours: int = 0, *, by_hops: bool = False
    ) -> None:
        self._graph, self._centres, self._width = graph, centres, min(len(centres), 1 + neighbours)
        self._by_hops, self._is_thin = by_hops, graph.is_thin
        self._arcs = graph.arcs  # as last followed
        self._which, self._distances = self._measured()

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
        self._catch_up()
        graph = self._graph
        is_wanted = ~graph.expanded & (graph.degree <= max_degree)
        familiarity = tuning.FAMILIARITY if pull and not graph.unit_weights else 0.0
        nodes, owners, ranks = ranked(self._which, self._distances, is_wanted, pull, graph.arcs.heads, familiarity)
        enough = np.inf if self._is_thin else tuning.OVERASKING * arcs
        return nodes[taking_turns(owners, ranks, graph.arcs_expected(nodes, max_degree), enough)]

    def frontiers(self, max_degree: float = np.inf, pull: float = 0.0, *, turned: bool = False) -> list[Ids]:
        """As `frontier`, for each centre by itself. A centre to which no path is known counts as just beyond the balls.

        With `turned`, the nodes of the balls that are unexpanded the other way.
        """
        self._catch_up()
        graph, is_reached = self._graph.turned if turned else self._graph, self._which[:, 0] >= 0
        distances = self._distances.clip(max=self._distances[is_reached, 0].max(initial=0))
        is_wanted = ~graph.expanded & (graph.degree <= max_degree)
        nodes, owners, ranks = ranked(self._which, distances, is_wanted, pull, graph.arcs.heads, 0.0)
        order = np.lexsort((ranks, owners))
        return np.split(nodes[order], np.searchsorted(owners[order], np.arange(1, len(self._centres))))

    def reach(self) -> float:
        """As a share of the way from each centre to the next, on average. A tree that joins them goes half way."""
        self._catch_up()
        graph = self._graph
        radii = least_distances(self._which, self._distances, ~graph.expanded, len(self._centres)) + graph.least_weight
        apart = np.array([self._distances[centre, 1].min() for centre in self._centres])
        reached, whole = float(np.minimum(radii, apart).sum()), float(apart.sum())
        return reached / whole if reached < whole else 1.0

    def _measured(self) -> tuple[Ids, Floats]:
        known = self._graph.csr
        if self._by_hops:
            known = known._replace(weight=np.ones(len(known.head)))
        return nearest_centres(known, self._centres, self._width)

    def _catch_up(self) -> None:
        """A sweep is far quicker than measuring again. But a thin graph comes in regions, in no useful order."""
        graph = self._graph
        if graph.arcs is self._arcs:
            return
        self._arcs = graph.arcs
        if self._by_hops or self._is_thin or graph.is_tiny:
            self._which, self._distances = self._measured()
            return
        new = len(graph.expanded) - len(self._which), self._width
        self._which = np.concatenate([self._which, np.full(new, -1)])
        self._distances = np.concatenate([self._distances, np.full(new, np.inf)])
        sweep(self._arcs.tails, self._arcs.heads, self._arcs.weights, self._which, self._distances)
