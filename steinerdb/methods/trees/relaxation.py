"""A lower bound from what has been read: solve again, with all that is unread merged into one node.

No tree of the live graph is cheaper than the best tree of this relaxed one. If that tree avoids the merged
node, it is real, and optimal. If not, it shows where to read on.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Floats, Ids, Mask, as_ids, distinct, mask_of
from steinerdb.kernels.dual_ascent import ascent_bound
from steinerdb.kernels.graphs import components, core, csr, edges, induced
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.solve import Bound, solve
from steinerdb.sums import Units, step_of


class Relaxation(NamedTuple):
    bound: Bound
    gates: Ids  # the unexpanded nodes by which its tree leaves what has been read; none if it is real
    islands: list[Ids]  # the parts of its tree that lie within what has been read, less the stubs to the gates


class _Relaxed(NamedTuple):
    graph: Csr  # its last node stands for all that is unread
    merged: Mask
    edges: tuple[Ids, Ids, Floats]  # those that were read, before the merge

    @classmethod
    def of(cls, graph: Subgraph, is_member: Mask) -> "_Relaxed":
        known, unread = graph.csr, graph.csr.size
        # An unread stretch that joins j nodes has j - 1 arcs or more: half an arc for each.
        toll = graph.least_weight / 2
        merged = ~graph.expanded & ((np.diff(known.start) + is_member <= 1) | (toll == 0))
        place = np.where(merged, unread, np.arange(known.size))
        tails, heads, weights = edges(known)
        read = graph.expanded[tails] | graph.expanded[heads]
        tails, heads, weights = tails[read], heads[read], weights[read] + toll * (merged[tails] | merged[heads])[read]
        tolled = np.flatnonzero(~graph.expanded & ~merged)
        relaxed = csr(
            unread + 1,
            np.concatenate([place[tails], tolled]),
            np.concatenate([place[heads], np.full(len(tolled), unread)]),
            np.concatenate([weights, np.full(len(tolled), toll)]),
        )
        return cls(relaxed, merged, (tails, heads, weights))

    def places(self, nodes: Ids) -> Ids:
        return np.unique(np.where(self.merged[nodes], len(self.merged), nodes))


def unread_bound(graph: Subgraph, terminals: Ids, cost: float) -> float:
    """For the trees that have an arc which has not been read, by dual ascent alone. It need not exceed `cost`.

    With the merged node as the root, no search passes its thousands of arcs.
    """
    if graph.expanded.all():
        return math.inf
    relaxed = _Relaxed.of(graph, mask_of(terminals, unread := graph.csr.size))
    places = relaxed.places(terminals)
    units = Units.fitting([cost], step_of(relaxed.graph.weight))
    counted = relaxed.graph._replace(weight=units.count(relaxed.graph.weight))
    return _rounded(graph, units.value(ascent_bound(counted, places[places != unread], unread, graph.ledger.has_time)))


def relax(graph: Subgraph, groups: Sequence[Ids], effort: float, *, only_unread: bool = False) -> Relaxation:
    """With `only_unread`, the bound is for the trees that have an arc which has not been read."""
    known, unread = graph.csr, graph.csr.size
    is_member = mask_of(np.concatenate(groups), known.size)
    relaxed = _Relaxed.of(graph, is_member)
    places = [relaxed.places(group) for group in groups]
    if only_unread:
        places.append(as_ids([unread]))
    found = solve(relaxed.graph, places, graph.ledger, effort)
    if found is None:
        return Relaxation(Bound(math.inf), as_ids([]), [])
    bound = found.bound._replace(value=_rounded(graph, found.bound.value))
    if unread not in found.nodes:
        return Relaxation(bound, as_ids([]), [found.nodes])

    _, merged, (tails, heads, weights) = relaxed
    inside = mask_of(found.nodes, unread + 1)[:unread]
    stems, ends = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    exits = np.flatnonzero(inside[stems] & merged[ends])
    exits = exits[np.argsort(np.tile(weights, 2)[exits], kind="stable")]
    gates = [
        *(group[merged[group]] for group in groups if not inside[group].any()),
        np.flatnonzero(inside & ~graph.expanded),
        ends[exits][np.unique(stems[exits], return_index=True)[1]],  # each node's lightest way out
    ]
    nodes = np.flatnonzero(inside)
    within = induced(known, inside)[0]
    label = np.where(core(within, is_member[nodes]), components(within), -1)
    islands = [nodes[label == island] for island in np.unique(label[label >= 0])]
    return Relaxation(bound, distinct(np.concatenate(gates)), islands)


def _rounded(graph: Subgraph, bound: float) -> float:
    return float(math.ceil(bound)) if graph.unit_weights else bound
