"""Under a direction: breadth-first searches until one node reaches all groups, or it is known that none does.

A group that nothing unread leads into is *closed*. A search along the arcs pays only from a root, or from the few
nodes that reach a closed group.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Digraph, Ids, Mask, as_ids, starts
from steinerdb.index.reader import IndexReader
from steinerdb.kernels.dijkstra import hops
from steinerdb.kernels.graphs import count_reaching, digraph, transposed
from steinerdb.ledger import Ledger
from steinerdb.search.balls import Balls
from steinerdb.search.directed import DirectedSubgraph, advance_both, with_unread
from steinerdb.search.gather import probe_sketches

SEARCHES_BETWEEN_CHECKS = 100  # of a subgraph, which take a millisecond or so each


class _BothWays(NamedTuple):
    along: Csr
    against: Csr
    ledger: Ledger

    @classmethod
    def known(cls, graph: DirectedSubgraph) -> "_BothWays":
        return cls(graph.csr, graph.turned.csr, graph.ledger)

    @classmethod
    def possible(cls, graph: DirectedSubgraph) -> "_BothWays":
        tails, heads, weights, _ = with_unread(graph)
        along = digraph(graph.csr.size + 1, tails, heads, weights)
        return cls(along, transposed(along), graph.ledger)

    def origins(self, groups: Sequence[Ids], root: int | None) -> Ids:
        """Empty if no node reaches every group. Else the first does, and all that do are among them."""
        nodes = np.flatnonzero(_reached(self.against, groups[0])) if root is None else as_ids([root])
        while len(nodes) and len(missed := np.flatnonzero(~_touched(groups, _reached(self.along, nodes[:1])))):
            if root is not None:
                return as_ids([])
            nodes = nodes[_reached(self.against, groups[missed[0]])[nodes]]
            self.ledger.require()
        return nodes


def reach(graph: DirectedSubgraph, groups: Sequence[Ids], root: int | None, index: IndexReader | None) -> bool:
    """Read on until the root, or without one any node, reaches every group. False: the live graph has no such."""
    arcs, has_sketches = tuning.DIRECTED_FIRST_ARCS * len(groups), False
    while not len((known := _BothWays.known(graph)).origins(groups, root)):
        if not len(_BothWays.possible(graph).origins(groups, root)):
            return False
        if graph.ledger.arcs_used > tuning.DIRECTED_TREE_ARCS and not has_sketches:
            has_sketches = True
            probe_sketches(graph, index, as_ids([group[0] for group in groups]))
            continue
        is_open = _touched(groups, _reached(known.along, np.flatnonzero(~graph.turned.expanded)))
        ahead = as_ids([] if root is None else [root])
        if root is not None:
            is_open &= ~_touched(groups, _reached(known.along, ahead))
        elif not is_open.all():
            ahead = known.origins([groups[place] for place in np.flatnonzero(~is_open).tolist()], root)
        behind = [groups[place] for place in np.flatnonzero(is_open).tolist()]
        onward = [Balls(graph, [ahead], by_hops=True).frontier()]
        back = Balls(graph.turned, behind, by_hops=True).frontiers()
        advance_both(graph, onward, back, graph.cautious(arcs))
        arcs *= 2
    return True


def parts(graph: DirectedSubgraph, terminals: Ids, root: int | None, index: IndexReader | None) -> Iterator[Ids]:
    """What the root reaches; then the most that any one node reaches, a tie going to the earliest terminal; and so on.

    Each is first found as if all that is unread were there, and then read until it is joined, or turns out not to be.
    """
    while len(terminals):
        possible = _BothWays.possible(graph)
        if root is None:
            is_part = _most_reached(possible, terminals)
        else:
            is_part = _reached(possible.along, as_ids([root]))[terminals]
        if reach(graph, list(terminals[is_part, None]), root, index):
            yield terminals[is_part]
            terminals, root = terminals[~is_part], None


def _most_reached(graph: _BothWays, terminals: Ids) -> Mask:
    against, counts = Digraph(*graph.against), np.zeros(graph.along.size, np.int64)
    for first in graph.ledger.in_time(range(0, len(terminals), SEARCHES_BETWEEN_CHECKS)):
        counts += count_reaching(against, terminals[first : first + SEARCHES_BETWEEN_CHECKS])
    tied, decided = np.flatnonzero(counts == counts.max()), 0
    while (is_reached := _reached(graph.along, tied)[terminals]).sum() > counts.max():
        earliest = decided + int(is_reached[decided:].argmax())
        tied, decided = tied[_reached(against, terminals[[earliest]])[tied]], earliest + 1
        graph.ledger.require()
    return is_reached


def _reached(graph: Csr, sources: Ids) -> Mask:
    return hops(graph, sources).distance < np.inf


def _touched(groups: Sequence[Ids], nodes: Mask) -> Mask:
    return np.logical_or.reduceat(nodes[np.concatenate(groups)], starts(list(map(len, groups)))[:-1])
