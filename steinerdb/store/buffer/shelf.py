"""The adjacency of some nodes under one scope, in flat arrays."""

import numpy as np
from numpy.typing import NDArray

from steinerdb.arrays import Ids, Mask, as_floats, as_ids, distinct, ranges, with_room
from steinerdb.kernels.numbering import Numbering
from steinerdb.store.adjacency import Arcs, Expansion

UNREAD = -1  # in place of a degree, or of a first arc
ABSENT = -2  # in place of the degree of a node that does not exist, or that the scope bars
# A node's arcs are `count` of the shelf's from `first` on. With `warns`, reading them gives the shelf's warning.
ROW = np.dtype([("degree", np.int64), ("first", np.int64), ("count", np.int32), ("warns", np.bool_)], align=True)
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

    def lacking(self, nodes: Ids, max_degree: int, max_arcs: int) -> Ids:
        """Those that the store must be asked for, within the same limits, before `neighbours` can answer."""
        rows = self._rows_of(nodes)
        is_wanted = _fitting(rows["degree"], max_degree, max_arcs) & (rows["first"] == UNREAD)
        return as_ids(nodes[is_wanted | (rows["degree"] == UNREAD)])

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        """Without what is lacking."""
        rows = self._rows_of(nodes)
        degrees = rows["degree"]
        exists, is_taken = degrees >= 0, _fitting(degrees, max_degree, max_arcs) & (rows["first"] >= 0)
        taken, counts = nodes[is_taken], rows["count"][is_taken]
        arcs = self._arcs_at(np.repeat(taken, counts), ranges(rows["first"][is_taken], counts))
        return Expansion(nodes[exists], degrees[exists], taken, arcs)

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
        return self._arcs_at(tails[pairs[joins]], places[joins])._replace(heads=heads[pairs[joins]])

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

    def _rows_of(self, nodes: Ids) -> NDArray[np.void]:
        return self._rows.take(self._numbering.find(nodes))

    def _arcs_at(self, tails: Ids, places: Ids) -> Arcs:
        return Arcs(tails, self._heads[places], np.ones(len(places)) if self._unit_weights else self._weights[places])

    def _append(self, arcs: Arcs) -> None:
        first, self.arcs = self.arcs, self.arcs + len(arcs.heads)
        self._heads = with_room(self._heads, self.arcs)
        self._heads[first : self.arcs] = arcs.heads
        if not self._unit_weights:
            self._weights = with_room(self._weights, self.arcs)
            self._weights[first : self.arcs] = arcs.weights


def _fitting(degrees: Ids, max_degree: int, max_arcs: int) -> Mask:
    """Those that `Adjacency.neighbours` expands, if the nodes whose degree is unread have no arcs."""
    is_light = (degrees >= 0) & (degrees <= max_degree)
    return is_light & (np.cumsum(degrees * is_light) <= max_arcs)
