"""The paths from a source to its matches, which share their beginnings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from steinerdb.arrays import Ids, Pair
from steinerdb.ledger import Ledger
from steinerdb.query.confirming import edges_of
from steinerdb.results import Edge, Node
from steinerdb.search.walks import Walks
from steinerdb.store.adjacency import Step
from steinerdb.store.protocols import Details
from steinerdb.sums import LARGEST, checked_sum


@dataclass(frozen=True, slots=True)
class Paths:
    source: int
    steps: Sequence[Step] = ()  # each once, and after the one that it continues
    labels: Sequence[Pair] = ()  # of each step: that of the path before it, and its own
    ends: Sequence[int] = ()  # the label of each match

    @classmethod
    def to(cls, nodes: Ids, source: int, walks: Walks, ledger: Ledger) -> "Paths":
        """To as many of `nodes` as the budget lets the closing read confirm."""
        branches = walks.branches(nodes)
        fitting = ledger.reserve_for(branches)
        labels = [step for branch in branches[:fitting] for step in branch]
        return cls(source, walks.steps(labels), labels, walks.labelled.best[nodes[:fitting]].tolist())

    def distances(self, ids: Ids, details: Details) -> list[float]:
        """Each is rounded once, as that of a single path is."""
        exact: dict[int, Fraction] = {}
        for (before, label), edge in zip(self.labels, edges_of(self.steps, ids, details), strict=True):
            exact[label] = exact.get(before, 0) + Fraction(edge.weight)
        return [checked_sum(float(min(exact.get(end, 0), LARGEST))) for end in self.ends]

    def shown(self, ids: Ids, details: Details) -> Iterator[tuple[tuple[Node, ...], tuple[Edge, ...]]]:
        edges, place = edges_of(self.steps, ids, details), {label: at for at, (_, label) in enumerate(self.labels)}
        for label in self.ends:
            backwards = []
            while label in place:
                backwards.append(place[label])
                label, _ = self.labels[place[label]]
            nodes = [self.source, *(self.steps[at].head for at in reversed(backwards))]
            yield tuple(details.nodes[ids[node]] for node in nodes), tuple(edges[at] for at in reversed(backwards))
