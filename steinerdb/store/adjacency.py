"""All that a search may ask of a graph. Each call is one round trip, and counts its own work."""

from typing import NamedTuple, Protocol

from steinerdb.arrays import Floats, Ids, Mask
from steinerdb.ledger import Ledger


class Arcs(NamedTuple):
    """Arc i joins tails[i] and heads[i]. Parallel arcs and loops may be among them."""

    tails: Ids
    heads: Ids
    weights: Floats

    def only(self, kept: Mask | slice) -> "Arcs":
        return Arcs(self.tails[kept], self.heads[kept], self.weights[kept])


class Expansion(NamedTuple):
    nodes: Ids  # the nodes that were looked at and exist
    degrees: Ids  # theirs: relationships of the graph's types, wherever they lead
    expanded: Ids  # those whose arcs are all in `arcs`
    arcs: Arcs


class Adjacency(Protocol):
    @property
    def ledger(self) -> Ledger: ...

    @property
    def unit_weights(self) -> bool:
        """Every arc weighs 1, read or not."""

    @property
    def stored_weights(self) -> bool:
        """Arcs weigh what the index saw. A hub penalty makes them dearer."""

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
