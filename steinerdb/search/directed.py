"""The part of a graph that a request under oriented filters has read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from steinerdb.arrays import Digraph, Floats, Ids, Mask, as_ids
from steinerdb.kernels.graphs import digraph
from steinerdb.ledger import UNLIMITED
from steinerdb.search.sides import SideNumbering, Sides, between_sides, both_sides
from steinerdb.search.subgraph import Subgraph, in_turn
from steinerdb.store.adjacency import ENTERING, LEAVING, Arcs
from steinerdb.store.protocols import Reader


@dataclass
class _Derived:
    """What follows from some arcs between sides, for a search that leaves each node by one of them."""

    source: Arcs
    size: int
    side: int
    arcs: Arcs = field(init=False)

    def __post_init__(self) -> None:
        tails, heads = self.source.tails // 2, self.source.heads // 2
        if self.side == ENTERING:
            tails, heads = heads, tails
        self.arcs = self.source._replace(tails=tails, heads=heads)

    @cached_property
    def csr(self) -> Digraph:
        return digraph(self.size, self.arcs.tails, self.arcs.heads, self.arcs.weights)


class DirectedSubgraph:
    """As `Subgraph`, for a search that follows the arcs. `turned` is the same for one that goes against them.

    A node is *expanded* if all arcs are known by which that search can leave it. So an arc that is not known leads
    from a node that is unexpanded here, to one that is unexpanded in `turned`.
    """

    def __init__(self, sides: Subgraph, side: int, turned: "DirectedSubgraph | None" = None) -> None:
        self.ledger, self.unit_weights, self.least_weight = sides.ledger, sides.unit_weights, sides.least_weight
        self.sides, self.side = sides, side
        self.turned: DirectedSubgraph = turned or DirectedSubgraph(sides, ENTERING, self)
        self._derived = _Derived(sides.arcs, 0, side)

    @classmethod
    def of(cls, reader: Reader) -> "DirectedSubgraph":
        return cls(Subgraph(Sides(reader), SideNumbering()), LEAVING)

    @property
    def ids(self) -> Ids:
        return self.sides.ids[::2] // 2

    @property
    def expanded(self) -> Mask:
        return self.sides.expanded[self.side :: 2]

    @property
    def degree(self) -> Ids:
        return self.sides.degree[self.side :: 2]

    @property
    def arcs(self) -> Arcs:
        return self._current().arcs

    @property
    def csr(self) -> Digraph:
        return self._current().csr

    @property
    def is_thin(self) -> bool:
        return self.sides.is_thin

    @property
    def is_tiny(self) -> bool:
        return self.sides.is_tiny

    def numbers(self, ids: ArrayLike) -> Ids:
        return self.sides.numbers(2 * as_ids(ids)) // 2

    def sides_of(self, nodes: Ids) -> Ids:
        return 2 * nodes + self.side

    def arcs_expected(self, nodes: Ids, max_degree: float = np.inf) -> Floats:
        return self.sides.arcs_expected(self.sides_of(nodes), max_degree)

    def cautious(self, arcs: float) -> float:
        return self.sides.cautious(arcs)

    def expand(self, nodes: Ids, max_degree: int = UNLIMITED, max_arcs: int = UNLIMITED) -> None:
        self.sides.expand(self.sides_of(nodes), max_degree, max_arcs)

    def expand_regions(self, nodes: Ids, size: int) -> None:
        self.sides.expand_regions(self.sides_of(nodes), size)

    def advance(self, frontier: Ids, arcs: float, max_degree: float = np.inf) -> None:
        self.sides.advance(self.sides_of(frontier), arcs, max_degree)

    def probe(self, tails: Ids, heads: Ids) -> None:
        """One round trip: learn the arcs between tails[i] and heads[i], either way."""
        one, other = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        self.sides.probe(self.sides_of(one), self.turned.sides_of(other))

    def revise(self, nodes: Ids, live: Arcs) -> None:
        self.sides.revise(both_sides(nodes), between_sides(live))

    def _current(self) -> _Derived:
        if self._derived.source is not self.sides.arcs or self._derived.size != len(self.expanded):
            self._derived = _Derived(self.sides.arcs, len(self.expanded), self.side)
        return self._derived


AnySubgraph = Subgraph | DirectedSubgraph


def with_unread(graph: AnySubgraph) -> Arcs:
    """The known arcs, and those to and from one further node that stands for all that is unread.

    Each tree or path of the live graph has an image here that is no dearer.
    """
    known, unread = graph.csr, graph.csr.size
    exits, entrances = np.flatnonzero(~graph.expanded), np.flatnonzero(~graph.turned.expanded)
    return Arcs(
        np.concatenate([known.tails(), exits, np.full(len(entrances), unread)]),
        np.concatenate([known.head, np.full(len(exits), unread), entrances]),
        np.concatenate([known.weight, np.zeros(len(exits)), np.full(len(entrances), graph.least_weight)]),
    )


def subgraph_for(reader: Reader) -> AnySubgraph:
    return DirectedSubgraph.of(reader) if reader.scope.filters.is_oriented else Subgraph(reader)


def advance_both(
    graph: AnySubgraph, ahead: Sequence[Ids], behind: Sequence[Ids], arcs: float, max_degree: float = np.inf
) -> None:
    """One step for frontiers along the arcs and against them, which each get an equal share."""
    if isinstance(graph, Subgraph):
        graph.advance(in_turn(graph, [*ahead, *behind]), arcs, max_degree)
    else:
        frontiers = [*map(graph.sides_of, ahead), *map(graph.turned.sides_of, behind)]
        graph.sides.advance(in_turn(graph.sides, frontiers), arcs, max_degree)
