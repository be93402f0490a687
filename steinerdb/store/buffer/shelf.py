"""The adjacency of some nodes under one scope, in flat arrays."""

import numpy as np

from steinerdb.arrays import Ids, as_floats, as_ids, distinct, ranges, with_room
from steinerdb.kernels.numbering import Numbering
from steinerdb.kernels.shelves import ABSENT, ROW, UNREAD, Rows, expansion
from steinerdb.store.adjacency import Arcs, Expansion

BLANK = np.array((UNREAD, UNREAD, 0, False), ROW)
NODE_BYTES = ROW.itemsize + 24  # with its id, and its share of the hash table


class Shelf:
    """It answers as the store would. Nodes go by the store's ids."""

    def __init__(self, *, unit_weights: bool) -> None:
        self.arcs = 0
        self.warning = ""
        self.paid = 0.0  # what its misses have cost, in arcs
        self._unit_weights = unit_weights
        self._numbering = Numbering()
        self._rows = np.full(1, BLANK)  # the last stays blank, and is that of each node which has no number
        self._heads, self._weights = as_ids([]), as_floats([])

    @property
    def nbytes(self) -> int:
        return self._numbering.nbytes + self._rows.nbytes + self._heads.nbytes + self._weights.nbytes

    def bytes_for(self, nodes: int, arcs: int) -> int:
        return nodes * NODE_BYTES + arcs * self._heads.itemsize * (1 if self._unit_weights else 2)

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> tuple[Expansion, Ids]:
        """What it holds of the answer, and the nodes that the store must be asked for, within the same limits."""
        arrays = expansion(nodes, self._rows_of(nodes), self._heads, self._weights, max_degree, max_arcs)
        lacking, found, degrees, expanded, tails, heads, weights = arrays
        return Expansion(found, degrees, expanded, Arcs(tails, heads, weights)), lacking

    def links(self, tails: Ids, heads: Ids) -> Arcs | None:
        """None unless one end of each pair has its arcs here, and they give no warning."""
        ends = self._rows_of(tails), self._rows_of(heads)
        costs = [np.where((rows["first"] == UNREAD) | rows["warns"], np.inf, rows["count"]) for rows in ends]
        if np.isinf(np.minimum(*costs)).any():
            return None
        from_tail = costs[0] <= costs[1]
        rows = np.where(from_tail, *ends)
        pairs, places = np.repeat(np.arange(len(tails)), rows["count"]), ranges(rows["first"], rows["count"])
        joins = self._heads[places] == np.where(from_tail, heads, tails)[pairs]
        pairs, places = pairs[joins], places[joins]
        return Arcs(tails[pairs], heads[pairs], np.ones(len(pairs)) if self._unit_weights else self._weights[places])

    def warning_nodes(self, nodes: Ids) -> Ids:
        return nodes[self._rows_of(nodes)["warns"]] if self.warning else nodes[:0]

    def rim(self, max_degree: int) -> Ids:
        """The neighbours whose own arcs are not here, those that were met first ahead."""
        rows = self._rows
        is_open = (rows["first"] == UNREAD) & (rows["degree"] != ABSENT) & (rows["degree"] <= max_degree)
        heads = self._heads[: self.arcs]
        return distinct(heads[is_open[self._numbering.find(heads)]])

    def put(self, found: Expansion, absent: Ids, warning_nodes: Ids) -> None:
        numbers = self._numbering.numbers(np.concatenate([found.nodes, absent]))
        self._rows = with_room(self._rows, len(self._numbering.ids) + 1, BLANK)
        self._rows["degree"][numbers] = np.concatenate([found.degrees, np.full(len(absent), ABSENT)])
        self._rows["warns"][self._numbering.find(warning_nodes)] = True

        owners, expanded = self._numbering.find(found.arcs.tails), self._numbering.find(found.expanded)
        new = np.flatnonzero(self._rows["first"][owners] == UNREAD)
        new, expanded = new[np.argsort(owners[new], kind="stable")], expanded[self._rows["first"][expanded] == UNREAD]
        firsts, ends = (np.searchsorted(owners[new], expanded, side) for side in ("left", "right"))
        self._rows["first"][expanded], self._rows["count"][expanded] = self.arcs + firsts, ends - firsts
        self._append(found.arcs.only(new))

    def _rows_of(self, nodes: Ids) -> Rows:
        return self._rows.take(self._numbering.find(nodes))

    def _append(self, arcs: Arcs) -> None:
        first, self.arcs = self.arcs, self.arcs + len(arcs.heads)
        self._heads = with_room(self._heads, self.arcs)
        self._heads[first : self.arcs] = arcs.heads
        if not self._unit_weights:
            self._weights = with_room(self._weights, self.arcs)
            self._weights[first : self.arcs] = arcs.weights
