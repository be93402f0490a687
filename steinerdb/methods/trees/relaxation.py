"""A lower bound from what has been read: solve again, with all that is unread merged into one node.

No tree of the live graph is cheaper than the best tree of this relaxed one. If that tree avoids the merged
node, it is real, and optimal. If not, it shows where to read on.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids, as_ids, ascending, distinct, mask_of
from steinerdb.kernels.best_first import best_first
from steinerdb.kernels.dual_ascent import dual_ascent
from steinerdb.kernels.graphs import components, core, induced
from steinerdb.kernels.merging import Merged, merged
from steinerdb.ledger import Ledger
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.instance import Instance
from steinerdb.solver.solve import Bound, solve
from steinerdb.sums import Units, step_of


@dataclass(frozen=True, slots=True)
class Relaxation:
    bound: Bound
    _known: Csr
    _groups: Sequence[Ids]
    _relaxed: Merged
    _tree: Ids  # its nodes in the relaxed graph; none if that has no tree

    @property
    def gates(self) -> Ids:
        """The unexpanded nodes by which its tree leaves what has been read; none if it is real."""
        _, place, _, gate = self._relaxed
        if (unread := self._relaxed.unread) not in self._tree:
            return as_ids([])
        inside = mask_of(places := self._tree[self._tree != unread], unread + 1)
        beyond = [group[place[group] == unread] for group in self._groups if not inside[place[group]].any()]
        gates = np.concatenate([*beyond, gate[places]])
        return distinct(gates[gates >= 0])

    @property
    def islands(self) -> list[Ids]:
        """The parts of its tree that lie within what has been read, less the stubs to the gates."""
        nodes, size = self._relaxed.origin[self._tree[self._tree != self._relaxed.unread]], self._known.size
        within = induced(self._known, mask_of(nodes, size))[0]
        label = np.where(core(within, mask_of(np.concatenate(self._groups), size)[nodes]), components(within), -1)
        return [nodes[label == island] for island in np.unique(label[label >= 0])]


def unread_bound(graph: Subgraph, terminals: Ids, cost: float) -> float:
    """For the trees that have an arc which has not been read, by dual ascent alone. It need not exceed `cost`.

    With the merged node as the root, no search passes its thousands of arcs.
    """
    if graph.expanded.all():
        return math.inf
    relaxed = _relaxed(graph, terminals)
    units = Units.fitting([cost], step_of(relaxed.graph.weight))
    counted = relaxed.graph._replace(weight=units.count(relaxed.graph.weight))
    places = ascending(relaxed.place[terminals])
    ascent = dual_ascent(counted, places, relaxed.unread, graph.ledger.has_time)
    return _rounded(graph, units.value(ascent.bound))


def hops_bound(graph: Subgraph, terminals: Ids, cost: float, within: float = 0.0) -> float:
    """As `relax` for a few terminals and weights of 1, up to `cost`. `within` bounds the trees that are known.

    It builds no tree, and bounds those with and without the merged node apart, which takes a fraction of the work.
    """
    relaxed = _relaxed(graph, terminals)
    halves = relaxed.graph._replace(weight=2 * relaxed.graph.weight)
    places, unread = ascending(relaxed.place[terminals]), relaxed.unread
    least = _least_hops(halves, places, unread, cost, graph.ledger)
    if least <= within or unread in places:
        return least
    read = Instance(halves, places, np.arange(halves.size)).with_nodes(np.arange(halves.size) != unread)
    return _least_hops(read.graph, read.terminals, read.terminals[0], least, graph.ledger) if read else least


def _least_hops(halves: Csr, terminals: Ids, root: int, most: float, ledger: Ledger) -> float:
    """On weights in half arcs. Dual ascent often falls an arc short, which a brief search makes up."""
    limit = 2 * (most - 1)
    ascent = dual_ascent(halves, terminals, root, ledger.has_time, limit=limit, itemised=True)
    least = ascent.bound
    if least <= limit and len(ascent.others):
        least = best_first(halves, ascent, limit, tuning.PROOF_WORK).bound
    return float(math.ceil(min(least / 2, most)))


def relax(graph: Subgraph, groups: Sequence[Ids], effort: float, *, only_unread: bool = False) -> Relaxation:
    """With `only_unread`, the bound is for the trees that have an arc which has not been read."""
    relaxed = _relaxed(graph, np.concatenate(groups))
    places = [np.unique(relaxed.place[group]) for group in groups]
    if only_unread:
        places.append(as_ids([relaxed.unread]))
    found = solve(relaxed.graph, places, graph.ledger, effort)
    bound = found.bound._replace(value=_rounded(graph, found.bound.value)) if found else Bound(math.inf)
    return Relaxation(bound, graph.csr, list(groups), relaxed, found.nodes if found else as_ids([]))


def _relaxed(graph: Subgraph, members: Ids) -> Merged:
    """An unread stretch that joins j nodes has j - 1 arcs or more: half an arc for each."""
    return merged(graph.csr, graph.expanded, mask_of(members, graph.csr.size), toll=graph.least_weight / 2)


def _rounded(graph: Subgraph, bound: float) -> float:
    return float(math.ceil(bound)) if graph.unit_weights else bound
