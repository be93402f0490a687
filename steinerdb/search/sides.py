"""A directed graph as an undirected one, in which an arc joins the side that it leaves to the side that it enters.

So a `Subgraph` can read it, and an arc that is not known still joins two that are unexpanded.
"""

import numpy as np

from steinerdb.arrays import Ids, as_ids, distinct
from steinerdb.kernels.numbering import Numbering
from steinerdb.store.adjacency import ENTERING, LEAVING, Arcs, Expansion
from steinerdb.store.protocols import Reader


def both_sides(nodes: Ids) -> Ids:
    return np.column_stack([2 * nodes + LEAVING, 2 * nodes + ENTERING]).ravel()


def between_sides(arcs: Arcs) -> Arcs:
    return arcs._replace(tails=2 * arcs.tails + LEAVING, heads=2 * arcs.heads + ENTERING)


class SideNumbering(Numbering):
    """A side's number follows from its node's number, as its id does from the node's id."""

    def __init__(self) -> None:
        super().__init__()
        self.nodes = Numbering()

    def numbers(self, ids: Ids) -> Ids:
        numbers = 2 * self.nodes.numbers(ids // 2) + ids % 2
        self.ids = both_sides(self.nodes.ids)
        return numbers


class Sides:
    """The `Adjacency` of sides. The store can walk one alone only if all types have the same direction."""

    def __init__(self, reader: Reader) -> None:
        self.ledger, self.unit_weights = reader.ledger, reader.unit_weights
        self.stored_weights = False  # the index knows no directions, so its links are no hints
        self._reader = reader
        self._are_apart = reader.scope.filters.direction in ("out", "in")

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        if not self._are_apart:
            return _of_both_sides(self._reader.neighbours(distinct(nodes // 2), max_degree, max_arcs))
        found = self._reader.side_neighbours(nodes, max_degree, max_arcs)
        return found._replace(arcs=between_sides(found.arcs))

    def page(self, node: int, skip: int, limit: int) -> tuple[int, Arcs]:
        if self._are_apart:
            degree, arcs = self._reader.side_page(node, skip, limit)
        else:
            degree, arcs = self._reader.page(node // 2, skip, limit)
        return degree, between_sides(arcs)

    def regions(self, nodes: Ids, size: int, max_degree: int, known: Ids) -> Expansion:
        """A region spreads both ways, and only keeps out of the nodes of which both sides are known."""
        starts, half_known, counts = distinct(nodes // 2), *np.unique(known // 2, return_counts=True)
        return _of_both_sides(self._reader.regions(starts, size, max_degree, half_known[counts == 2]))

    def links(self, tails: Ids, heads: Ids) -> Arcs:
        """Also those of the other way."""
        lower, upper = np.unique(np.sort([tails // 2, heads // 2], axis=0), axis=1)
        return between_sides(self._reader.links(lower, upper))

    def ancestry(self, nodes: Ids, size: int, most_arcs: int) -> tuple[Ids, Ids]:
        return as_ids([]), as_ids([])  # sides have no taxonomy


def _of_both_sides(found: Expansion) -> Expansion:
    nodes, degrees, expanded, arcs = found
    return Expansion(both_sides(nodes), degrees.repeat(2), both_sides(expanded), between_sides(arcs))
