"""One search for matches: what a method is given, and where it leaves them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Floats, Ids, Mask, as_floats, as_ids, least_by_key, looked_up, mask_of
from steinerdb.index.reader import IndexReader
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.methods.nearest.carriers import LiveCarriers
from steinerdb.requests.verbs import NearestRequest
from steinerdb.search.directed import AnySubgraph
from steinerdb.search.subgraph import Subgraph
from steinerdb.search.walks import Walker, Walks


class Ranking(NamedTuple):
    """Nodes by the store's ids, with a distance from the source for each."""

    ids: Ids
    distances: Floats

    @classmethod
    def of(cls, *parts: tuple[Ids, Floats]) -> "Ranking":
        """Each node at its least finite distance, in the order of ids."""
        ids, distances = map(np.concatenate, zip((as_ids([]), as_floats([])), *parts, strict=True))
        return cls(*least_by_key(ids[distances < np.inf], distances[distances < np.inf]))

    def only(self, places: Ids | Mask) -> "Ranking":
        return Ranking(self.ids[places], self.distances[places])

    def nearest(self, k: int) -> "Ranking":
        return self.only(np.lexsort((self.ids, self.distances))[:k])


class Ball(NamedTuple):
    """What has been read, as seen from the source."""

    distance: Floats
    walks: Callable[[], Walks]
    is_open: Mask  # the nodes whose unread arcs a path may take
    radius: float  # no path that is not known is shorter
    found: Ranking  # the k nearest carriers that it reaches


class Matches(NamedTuple):
    """The nearest that are known, nearest first."""

    ids: Ids
    scores: Floats
    is_confirmed: Mask  # a path of that score was read live
    are_proved: bool  # to be the nearest

    def first(self, count: int) -> "Matches":
        return Matches(self.ids[:count], self.scores[:count], self.is_confirmed[:count], are_proved=False)


@dataclass(slots=True)
class LiveSearch:
    """What needs no index, and so serves under a direction too."""

    subgraph: AnySubgraph
    source: int
    carriers: LiveCarriers
    request: NearestRequest
    dead_ends: Ids  # carriers that a path may end at, but not pass
    out_of_reach: int = 0  # carriers to which it is known that no path leads

    @property
    def k(self) -> int:
        return self.request.k

    @property
    def wanted(self) -> int:
        """How many matches there can be."""
        return min(self.k, len(self.carriers.ids) - self.out_of_reach) if self.carriers.is_complete else self.k

    def ball(self) -> Ball:
        graph = self.subgraph
        is_end = mask_of(self.dead_ends, len(graph.expanded))
        if isinstance(graph, Subgraph):
            known = graph.csr
            if len(self.dead_ends):
                known = known._replace(weight=np.where(is_end[known.tails()], np.inf, known.weight))
            reach = dijkstra(known, [self.source])
            return self._ball(reach.distance, partial(Walks.of, reach, graph.csr), ~graph.expanded & ~is_end)
        walker = Walker(graph, self.request, self.dead_ends)
        walks = walker.walks(self.source)
        return self._ball(walks.distance, lambda: walks, walker.open_nodes(walks) & ~is_end)

    def _ball(self, distance: Floats, walks: Callable[[], Walks], is_open: Mask) -> Ball:
        graph = self.subgraph
        radius = float(distance[is_open].min(initial=np.inf)) + graph.least_weight
        reached = Ranking(graph.ids, distance).only(distance < np.inf)
        return Ball(distance, walks, is_open, radius, reached.only(self.carriers.among(reached.ids)).nearest(self.k))

    def proves(self, ball: Ball) -> bool:
        enough = len(ball.found.ids) >= self.wanted or ball.radius == np.inf
        return enough and ball.found.distances.max(initial=0) <= ball.radius

    def matches(self, ball: Ball) -> Matches:
        return Matches(*ball.found, np.ones(len(ball.found.ids), np.bool_), self.proves(ball))


@dataclass(slots=True)
class MatchSearch(LiveSearch):
    subgraph: Subgraph
    index: IndexReader | None = None
    estimates: Ranking = field(default_factory=Ranking.of)  # the index's word
    estimates_are_of_pivots: bool = False  # they are what the pivot labels give, and leave out no nearer carrier

    @property
    def may_estimate(self) -> bool:
        """The index's distances may be shown, though no path was read."""
        return self.index is not None and self.index.is_credible and not self.request.paths

    def check_estimates(self, ball: Ball) -> None:
        """An estimate is the length of some path, so it cannot undercut what has been proved live."""
        ids, distances = self.estimates
        least = np.minimum(looked_up(*Ranking.of(ball.found), ids), ball.radius)
        if len(ball.found.ids) == self.k:
            least = np.minimum(least, ball.found.distances[-1])
        if self.index and (distances < least * (1 - self.index.rounding)).any():
            self.index.contradict("an estimate undercuts a distance that was read live")

    def matches(self, ball: Ball) -> Matches:
        self.check_estimates(ball)
        if self.proves(ball) or not (self.index and self.may_estimate):
            return LiveSearch.matches(self, ball)
        live = Ranking.of(ball.found)
        rounding = self.index.rounding
        shorter = self.estimates.only(self.estimates.distances < looked_up(*live, self.estimates.ids) * (1 - rounding))
        best = Ranking.of(live, shorter).nearest(self.k)
        exact = self.estimates_are_of_pivots and self.index.is_exact and self.index.is_current
        farthest = float(best.distances.max(initial=0))
        proved = exact and rounding * farthest <= self.index.tie(farthest)
        return Matches(*best, ~np.isin(best.ids, shorter.ids), proved)
