"""All that a search may ask of a graph. Each call is one round trip, and counts its own work."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from steinerdb.arrays import Floats, Ids, Mask, as_floats, as_ids
from steinerdb.ledger import Ledger

# A relationship's value of `in_order_of`, as a Python number that sorts as the values do. None if it has none.
Moment = int | float | None


class Arcs(NamedTuple):
    """Arc i joins tails[i] and heads[i]. Parallel arcs and loops may be among them.

    Under oriented filters an arc leads from its tail to its head: a relationship that may be walked both ways is two.
    """

    tails: Ids
    heads: Ids
    weights: Floats  # under prices, their scores
    moments: NDArray[np.object_] | None = None  # only under `in_order_of`

    @classmethod
    def joined(cls, parts: Sequence["Arcs"]) -> "Arcs":
        filled = [part for part in parts if len(part.tails)] or [NO_ARCS]
        if len(filled) == 1:
            return filled[0]
        tails, heads, weights, moments = zip(*filled, strict=True)
        timed = None if moments[0] is None else np.concatenate(moments)
        return cls(np.concatenate(tails), np.concatenate(heads), np.concatenate(weights), timed)

    def only(self, kept: Mask | Ids | slice) -> "Arcs":
        moments = None if self.moments is None else self.moments[kept]
        return Arcs(self.tails[kept], self.heads[kept], self.weights[kept], moments)

    def oriented(self, onward: Mask, back: Mask) -> "Arcs":
        """Of arcs that each stand for a relationship: those that may be walked `onward`, and turned, those `back`."""
        return Arcs.joined([self.only(onward), self._replace(tails=self.heads, heads=self.tails).only(back)])


NO_ARCS = Arcs(as_ids([]), as_ids([]), as_floats([]))


class Step(NamedTuple):
    """One arc of a tree or path, at the score that the search took it to have."""

    tail: int
    head: int
    score: float
    moment: Moment = None


class Expansion(NamedTuple):
    nodes: Ids  # the nodes that were looked at and exist
    degrees: Ids  # theirs: relationships of the graph's types, wherever they lead
    expanded: Ids  # those whose arcs are all in `arcs`
    arcs: Arcs

    def walked(self, max_degree: int) -> int:
        """The arcs that `neighbours` took for it."""
        return int(self.degrees[self.degrees <= max_degree][: len(self.expanded)].sum())


# A node has two sides: the arcs that leave it, and those that enter it. A side's id is twice the node's, plus this.
LEAVING, ENTERING = 0, 1


class Adjacency(Protocol):
    @property
    def ledger(self) -> Ledger: ...

    @property
    def unit_weights(self) -> bool:
        """Every arc weighs 1, read or not."""

    @property
    def stored_weights(self) -> bool:
        """Arcs weigh what the index saw. Prices change that."""

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        """The degrees of `nodes`, and the arcs of those up to `max_degree`, in order, while `max_arcs` lasts.

        With a `max_degree` of 0 this is a plain degree look-up.
        """

    def page(self, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        """The degree of one node, and `limit` of its arcs from number `skip` on. The skipped ones are walked too."""

    def regions(self, nodes: Ids, size: int, max_degree: int, known: Ids) -> Expansion:
        """Expand the `size` nodes nearest in hops to each of `nodes`, keeping out of `known` and of hubs."""

    def links(self, tails: Ids, heads: Ids) -> Arcs:
        """The arcs between tails[i] and heads[i], for each i."""

    def ancestry(self, nodes: Ids, size: int, most_arcs: int) -> tuple[Ids, Ids]:
        """Child and parent of up to `most_arcs` of the taxonomy's arcs above `nodes`, up to `size` ancestors each."""
