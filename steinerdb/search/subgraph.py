"""The part of a graph that one request has read. It dies with the request."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from steinerdb import tuning
from steinerdb.arrays import Csr, Floats, Ids, Mask, as_ids, distinct, mask_of
from steinerdb.kernels.graphs import csr, with_both_ends_outside
from steinerdb.kernels.numbering import Numbering
from steinerdb.ledger import UNLIMITED, BudgetExhausted
from steinerdb.store.adjacency import NO_ARCS, Adjacency, Arcs, Expansion


class Subgraph:
    """Nodes are numbered in the order met, and `ids` gives the store's id of each.

    All arcs of an *expanded* node are known. So an arc that is not known joins two unexpanded nodes,
    which is what every bound rests on. A *hint* is an arc on the index's word, not yet seen live.
    """

    def __init__(self, adjacency: Adjacency, numbering: Numbering | None = None) -> None:
        self.ledger = adjacency.ledger
        self.unit_weights = adjacency.unit_weights
        self.least_weight = 1.0 if adjacency.unit_weights else 0.0  # of an arc that has not been read
        self.takes_hints = adjacency.stored_weights
        self.expanded: Mask = np.zeros(0, np.bool_)
        self.hinted: Mask = np.zeros(0, np.bool_)  # the hubs whose links the index has given
        self.degree: Ids = as_ids([])  # -1 where it has not been asked
        self._adjacency = adjacency
        self._numbering = numbering or Numbering(room=tuning.USUAL_NODES)
        self._arcs = [NO_ARCS]
        self._hints = NO_ARCS
        self._trust_hints = True
        self._pages: dict[int, int] = {}  # how many arcs of each giant have been read
        self._known: Arcs | None = None
        self._csr: Csr | None = None
        self._mean_degree: float | None = None
        self._is_tiny = True  # when last asked. Once it is not, asking costs nothing.

    @property
    def arcs(self) -> Arcs:
        """All that are known, parallel ones too. It is the same object until the arcs change."""
        if self._known is None:
            self._hints = self._hints.only(with_both_ends_outside(self.expanded, self._hints.tails, self._hints.heads))
            self._known = Arcs.joined([*self._arcs, self._hints])
            self._arcs = [self._known.only(slice(len(self._known.tails) - len(self._hints.tails)))]
        return self._known

    @property
    def csr(self) -> Csr:
        if self._csr is None:
            self._csr = csr(len(self.ids), self.arcs.tails, self.arcs.heads, self.arcs.weights)
        return self._csr

    @property
    def turned(self) -> "Subgraph":
        """As a search against the arcs sees it, which without a direction is no different."""
        return self

    @property
    def mean_degree(self) -> float:
        """Of the nodes expanded so far, and one more that is assumed."""
        if self._mean_degree is None:
            arcs, nodes = int(self.degree @ self.expanded), np.count_nonzero(self.expanded)
            self._mean_degree = (arcs + tuning.ASSUMED_DEGREE) / (nodes + 1)
        return self._mean_degree

    @property
    def is_thin(self) -> bool:
        return self.mean_degree <= tuning.THIN_DEGREE

    @property
    def is_tiny(self) -> bool:
        self._is_tiny = self._is_tiny and len(self.csr.head) <= tuning.TINY_GRAPH
        return self._is_tiny

    @property
    def ids(self) -> Ids:
        return self._numbering.ids

    def numbers(self, ids: ArrayLike) -> Ids:
        """The numbers of these ids, which are added if they are new."""
        numbers = self._numbering.numbers(as_ids(ids))
        if new := len(self.ids) - len(self.expanded):
            self.expanded = np.concatenate([self.expanded, np.zeros(new, np.bool_)])
            self.hinted = np.concatenate([self.hinted, np.zeros(new, np.bool_)])
            self.degree = np.concatenate([self.degree, np.full(new, -1)])
            self._changed()
        return numbers

    def arcs_expected(self, nodes: Ids, max_degree: float = np.inf) -> Floats:
        """If only those up to `max_degree` are expanded."""
        degrees = self.degree[nodes]
        return np.where(degrees < 0, min(self.mean_degree, tuning.SHARE_OF_MAX_DEGREE * max_degree), degrees)

    def cautious(self, arcs: float) -> float:
        """For a step that may find the first answer: it leaves arcs for the closing read of that."""
        return min(arcs, self.ledger.arcs_left / 2)

    def expand(self, nodes: Ids, max_degree: int = UNLIMITED, max_arcs: int = UNLIMITED) -> None:
        """One round trip: learn the degrees of `nodes`, and expand them in order, within both limits."""
        nodes = nodes[~self.expanded[nodes] & (self.degree[nodes] <= max_degree)]
        if not len(nodes):
            return
        allowed = min(max_arcs, self.ledger.arcs_left)
        found = self._adjacency.neighbours(self.ids[nodes], max_degree, allowed)
        self.degree[nodes] = 0  # stays so for a node that has vanished
        self._absorb(found)
        self.expanded[nodes[self.degree[nodes] == 0]] = True
        if allowed < max_arcs and len(found.expanded) < np.count_nonzero(found.degrees <= max_degree):
            raise BudgetExhausted

    def expand_regions(self, nodes: Ids, size: int) -> None:
        """One round trip of several hops: expand up to `size` new nodes around each of `nodes`."""
        # The server cannot stop at a count of arcs, so ask for no more than the budget allows at worst.
        size = min(size, self.ledger.arcs_left // (2 * len(nodes) * tuning.REGION_MAX_DEGREE))
        if size < 2:
            return
        graph = self.csr
        rim = self.expanded & mask_of(graph.tails()[~self.expanded[graph.head]], graph.size)
        self._absorb(self._adjacency.regions(self.ids[nodes], size, tuning.REGION_MAX_DEGREE, self.ids[rim]))

    def advance(self, frontier: Ids, arcs: float, max_degree: float = np.inf) -> None:
        """Expand a frontier, most wanted first, reading about `arcs`. It always learns something."""
        if self.is_thin:  # many steps lie ahead, and each costs the caller a pass over all that is known
            arcs = max(arcs, self.cautious(tuning.STEP_SHARE * 2 * len(self.arcs.tails)))
        arcs = min(arcs, tuning.MOST_ARCS_PER_TRIP)
        expected = self.arcs_expected(frontier, max_degree)
        is_giant = expected > tuning.MOST_ARCS_PER_TRIP
        if is_giant[0] and (arcs == tuning.MOST_ARCS_PER_TRIP or is_giant.all()):
            return self._expand_in_part(int(frontier[0]), arcs)
        if self.is_thin and arcs >= tuning.SMALLEST_REGION * expected.sum():
            self.expand_regions(frontier, min(int(arcs / expected.sum()), tuning.LARGEST_REGION))
            if self.expanded[frontier[0]]:
                return None
        arcs = max(arcs, expected.min())
        fitting = expected <= arcs
        wanted = np.searchsorted(np.cumsum(expected[fitting]), tuning.OVERASKING * arcs) + 1
        return self.expand(frontier[fitting][:wanted], int(min(arcs, max_degree)), int(arcs))

    def probe(self, tails: ArrayLike, heads: ArrayLike) -> None:
        """One round trip: learn the arcs between tails[i] and heads[i]."""
        a, b = as_ids(tails), as_ids(heads)
        unknown = ~(self.expanded[a] | self.expanded[b])
        pairs = np.unique((np.minimum(a, b) * len(self.ids) + np.maximum(a, b))[unknown])
        if len(pairs):
            self.ledger.require(len(pairs))
            lower, upper = np.divmod(pairs, len(self.ids))
            self._add(self._numbered(self._adjacency.links(self.ids[lower], self.ids[upper])))

    def climb(self, nodes: Ids) -> tuple[Ids, Ids]:
        """Two round trips: learn the taxonomy above `nodes`. Returns its arcs, from child to parent."""
        size = min(tuning.MOST_ANCESTORS, self.ledger.arcs_left // (tuning.ARCS_FOR_AN_ANCESTOR * len(nodes)))
        most_arcs = self.ledger.arcs_left // 3  # each is walked twice, and then probed
        found = self._adjacency.ancestry(self.ids[nodes], size, most_arcs)
        children, parents = (self.numbers(ends) for ends in found)
        self.probe(children, parents)  # a relationship of another type may be lighter
        return children, parents

    def hint(self, hubs: Ids, arcs: Arcs) -> None:
        """Take the index's word for the arcs of `hubs` to other hubs, given by the store's ids."""
        self.hinted[hubs] = True
        self._hints = Arcs.joined([self._hints, self._numbered(arcs)])
        self._changed()
        if not self._trust_hints:
            self.verify_hints()

    def verify_hints(self) -> None:
        """Replace all hints, now and later, by what the store says."""
        hints, self._hints = self._hints, NO_ARCS
        self._changed()
        self._trust_hints = False
        self.probe(hints.tails, hints.heads)

    def revise(self, nodes: Ids, live: Arcs) -> None:
        """Replace the arcs among `nodes` by these, which are given by the store's ids."""

        def others(arcs: Arcs) -> Arcs:
            return arcs.only(~(np.isin(arcs.tails, nodes) & np.isin(arcs.heads, nodes)))

        self._arcs, self._hints = [others(Arcs.joined(self._arcs))], others(self._hints)
        self._add(self._numbered(live))

    def _expand_in_part(self, node: int, arcs: float) -> None:
        """A giant is read a page at a time, since an early one often ends the search."""
        read = self._pages.get(node, 0)
        overlap = read // tuning.PAGES_OVERLAP_ONE_IN
        skip, limit = read - overlap, int(min(tuning.MOST_ARCS_PER_TRIP + overlap, max(arcs, read, tuning.FIRST_PAGE)))
        self.ledger.require(skip + limit)
        degree, found = self._adjacency.page(int(self.ids[node]), skip, limit)
        self._pages[node], nodes = skip + limit, self.ids[[node]]
        expanded = nodes if skip + limit >= degree else as_ids([])
        self._absorb(Expansion(nodes, as_ids([degree]), expanded, found))

    def _absorb(self, found: Expansion) -> None:
        arcs = self._numbered(found.arcs)
        looked_at, expanded = self.numbers(found.nodes), self.numbers(found.expanded)
        self.degree[looked_at] = found.degrees
        self._add(arcs.only(with_both_ends_outside(self.expanded, arcs.tails, arcs.heads)))
        self.expanded[expanded] = True

    def _numbered(self, arcs: Arcs) -> Arcs:
        return arcs._replace(tails=self.numbers(arcs.tails), heads=self.numbers(arcs.heads))

    def _add(self, arcs: Arcs) -> None:
        self._arcs.append(arcs)
        self._changed()

    def _changed(self) -> None:
        self._known = self._csr = self._mean_degree = None


def in_turn(graph: Subgraph, frontiers: Sequence[Ids]) -> Ids:
    """One queue out of several, in which each gets an equal share of the arcs."""
    expected = graph.arcs_expected(np.arange(len(graph.ids)))
    spent = np.concatenate([np.cumsum(expected[frontier]) for frontier in frontiers])
    return distinct(np.concatenate(frontiers)[np.argsort(spent, kind="stable")])
