"""The nearest carriers by the index alone: `pivot`, `boundk` and `pmi`.

Paper: Qiao, Qin, Cheng, Yu and Tian, "Top-K Nearest Keyword Search on Large Graphs", VLDB 2013. All three merge the
candidate lists of some anchors, each shifted by the source's distance to its anchor. The anchors are the source's
pivots, the ends of its entry edges, or its landmarks. `pmi` is Bahmani and Goel's baseline in that paper.
Guarantee: on an unchanged graph no distance is too short. On a tree, `pivot` and `boundk` are exact.
Cost: three round trips, or five for `boundk`, and no arc.

Where there are no lists, or they hold too few, the carriers' own labels give what whole lists would.
"""

from collections.abc import Callable

import numpy as np

from steinerdb.arrays import Entries, Floats, Ids, Labels, as_ids, distinct, looked_up
from steinerdb.index.layout import BOUNDK, PARTITION, PIVOT, PMI
from steinerdb.index.lists import RARE
from steinerdb.index.shards import checksum
from steinerdb.index.stored import StoredSketches
from steinerdb.index.stored_lists import StoredLists
from steinerdb.meter import UNLIMITED
from steinerdb.nearest.question import Ball, Question, Ranking
from steinerdb.words import Clause

LENDERS = 32
MOST_SHARDS = 128  # of one keyword, if a ball adds its anchors


def pivot(question: Question) -> None:
    estimate(question, PIVOT)


def boundk(question: Question) -> None:
    estimate(question, BOUNDK)


def pmi(question: Question) -> None:
    estimate(question, PMI)


def estimate(question: Question, kind: str, ball: Ball | None = None) -> None:
    """With a `ball`, every node that it reaches is an anchor too."""
    if question.index and question.lists:
        _Estimate(question, question.index, question.lists, kind, ball).run()


class _Estimate:
    def __init__(
        self, question: Question, index: StoredSketches, lists: StoredLists, kind: str, ball: Ball | None
    ) -> None:
        self._question, self._index, self._lists, self._kind, self._ball = question, index, lists, kind, ball
        self._carriers = question.carriers
        self._labels: Callable[[list[int]], Labels] = index.landmark_labels if kind == PMI else index.pivot_labels
        self._source = int(question.graph.ids[question.source])

    def run(self) -> None:
        question, listed = self._question, self._listed()
        unlisted = [clause for clause in self._carriers.clauses if clause not in listed]
        if not all(self._carriers.of(clause).whole for clause in unlisted):
            return  # a label of all nodes, or a word that is newer than the index: either is common
        found = self._by_labels(self._ids(unlisted))
        from_lists, horizon = self._by_lists(listed) if listed else (Ranking.of(), np.inf)
        question.estimates = Ranking.of(found, from_lists).nearest(question.k)
        filled = len(question.estimates.ids) == question.k
        question.estimates_are_whole = horizon >= (question.estimates.distances[-1] if filled else np.inf)
        will_do = self._ball and filled and not self._carriers.whole  # they are too many for `auto` to read them all
        if not (question.estimates_are_whole or will_do):
            self._carriers.list_all()
            question.estimates = Ranking.of(found, self._by_labels(self._ids(list(listed)))).nearest(question.k)
            question.estimates_are_whole = True

    def _ids(self, clauses: list[Clause]) -> Ids:
        return np.unique(as_ids([node for clause in clauses for node in self._carriers.of(clause).ids]))

    def _listed(self) -> dict[Clause, str]:
        """The clauses to answer from lists, each with its rarest keyword. The others only filter."""
        due = [
            clause
            for clause, found in ((clause, self._carriers.of(clause)) for clause in self._carriers.clauses)
            if not found.whole or (len(found.ids) > RARE and len(clause.keywords) == 1)
        ]
        stored = self._lists.carriers(self._kind, [keyword for clause in due for keyword in clause.keywords])
        listed = {}
        for clause in due:
            if keywords := [keyword for keyword in clause.keywords if keyword in stored]:
                keyword, found = min(keywords, key=stored.__getitem__), self._carriers.of(clause)
                if found.whole and stored[keyword] != checksum(as_ids(found.ids)):
                    self._index.contradicted = True
                else:
                    listed[clause] = keyword
        return listed

    def _by_labels(self, nodes: Ids) -> Ranking:
        """It also finds the anchors, since their labels come in the same round trip."""
        lenders = self._lenders()
        labels = self._labels([*lenders.ids.tolist(), *nodes.tolist()])
        own, theirs = labels.rows(np.arange(len(lenders.ids))), labels.rows(np.arange(len(nodes)) + len(lenders.ids))
        self._own = as_ids(own.pivot)
        ball = [(self._question.graph.ids, self._ball.distance)] if self._ball else []
        self._anchors = Ranking.of((self._own, own.spread(lenders.distances) + own.distance), *ball)
        return Ranking.of((theirs.spread(nodes), looked_up(*self._anchors, theirs.pivot) + theirs.distance))

    def _lenders(self) -> Ranking:
        """Whose pivots serve as anchors: the source, and some nodes of the ball that lead out of it."""
        graph, source = self._question.graph, self._question.source
        if not self._ball:
            return Ranking(graph.ids[[source]], np.zeros(1))
        reached = np.flatnonzero(self._ball.distance < np.inf)
        busiest = reached[np.argsort(-graph.degree[reached], kind="stable")[: LENDERS // 2]]
        rim = reached[~graph.expanded[reached]]
        chosen = distinct(np.concatenate([[source], busiest, rim[:: 2 * len(rim) // LENDERS + 1]]))
        return Ranking(graph.ids[chosen], self._ball.distance[chosen])

    def _by_lists(self, listed: dict[Clause, str]) -> tuple[Ranking, float]:
        """Also returns the distance below which the lists leave no carrier out."""
        keywords = list(dict.fromkeys(listed.values()))
        anchors = self._entry_edges(keywords) if self._kind == BOUNDK else dict.fromkeys(keywords, self._anchors)
        wanted = {keyword: its.nearest(len(its.ids)).ids for keyword, its in anchors.items()}
        if self._ball:
            wanted = {keyword: np.concatenate([self._own, ids]) for keyword, ids in wanted.items()}
        read = self._read(self._kind, wanted, MOST_SHARDS if self._ball else UNLIMITED)

        parts: list[tuple[Ids, Floats]] = []
        horizon = np.inf if read else 0.0
        for keyword, (anchor, node, distance) in read.items():
            distance = distance + looked_up(*anchors[keyword], anchor)
            size = self._lists.sizes[self._kind]
            ends_full_list = anchor[size - 1 :] == anchor[: max(0, len(anchor) - size + 1)]
            horizon = min(horizon, distance[size - 1 :][ends_full_list].min(initial=np.inf))
            parts.append((node, distance))
        return self._carrying(Ranking.of(*parts)), horizon

    def _entry_edges(self, keywords: list[str]) -> dict[str, Ranking]:
        """For each keyword, the ends of the source's entry edge in every round."""
        places = as_ids(self._index.preorders(self._source))
        ends = {}
        for keyword, partition in self._read(PARTITION, dict.fromkeys(keywords, places), UNLIMITED).items():
            lasts = np.searchsorted(partition.anchor, places, side="right").clip(min=2)
            ends[keyword] = np.union1d(partition.node[lasts - 2], partition.node[lasts - 1])
        reached = self._by_labels(np.unique(np.concatenate([as_ids([]), *ends.values()])))
        return {keyword: reached.only(np.isin(reached.ids, nodes)) for keyword, nodes in ends.items()}

    def _read(self, kind: str, anchors: dict[str, Ids], most_shards: int) -> dict[str, Entries]:
        """Nothing, if a later build has cleared them away."""
        return self._lists.lists(kind, anchors, most_shards) or {}

    def _carrying(self, candidates: Ranking) -> Ranking:
        """At least the k nearest of those that match. Checking may need the server, so it goes by portions."""
        size = 4 * self._question.k
        while True:
            nearest = candidates.nearest(size)
            kept = nearest.only(self._carriers.among(nearest.ids))
            if len(kept.ids) >= self._question.k or size >= len(candidates.ids):
                return kept
            size *= 8
