"""Serving one scope's arcs from its shelf, and filling that from the store."""

import math
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Ids, as_ids
from steinerdb.errors import SteinerDBError
from steinerdb.ledger import UNLIMITED
from steinerdb.store.adjacency import Adjacency, Arcs, Expansion
from steinerdb.store.buffer.edition import Edition
from steinerdb.store.buffer.fence import Access
from steinerdb.store.buffer.shelf import Shelf
from steinerdb.warning_list import WarningList


@dataclass
class Shelving:
    """A full shelf is retired, and a new one takes from it what is asked for again. The next one replaces it."""

    source: Adjacency
    access: Access
    key: Hashable  # of the graph and the scope
    counts: list[int] | None  # of the graph's nodes and relationships
    has_read_ahead: bool = False

    def neighbours(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion:
        limits = max_degree, max_arcs
        found = self._held(nodes, *limits)
        if not isinstance(found, Expansion) and self._may_ask_for(found, nodes) and self._fill(found, *limits):
            found = self._held(nodes, *limits)
        if not isinstance(found, Expansion):
            with self.access.ledger.listening() as warnings:
                found = self.source.neighbours(nodes, *limits)
            self._put(nodes, found, warnings)
        self._read_ahead()
        return found

    def links(self, tails: Ids, heads: Ids) -> Arcs | None:
        if not (edition := self.access.edition):
            return None
        with edition.lock:
            arcs = shelf.links(tails, heads) if (shelf := edition.get(self.key)) else None
        if arcs is not None:
            self._count(edition, len(tails))
        return arcs

    def _held(self, nodes: Ids, max_degree: int, max_arcs: int) -> Expansion | Ids:
        """The answer, or else the nodes that are lacking."""
        if not (edition := self.access.edition):
            return nodes
        with edition.lock:
            shelf: Shelf = edition.get(self.key) or self._new_shelf()
            found, lacking = shelf.neighbours(nodes, max_degree, max_arcs)
            if len(lacking) and (old := edition.get((self.key, "old"))):
                with self._changing(edition) as shelf:
                    kept, _ = old.neighbours(lacking, max_degree, UNLIMITED)
                    shelf.warning = shelf.warning or old.warning
                    shelf.put(kept, as_ids([]), old.warning_nodes(kept.expanded))
                found, lacking = shelf.neighbours(nodes, max_degree, max_arcs)
            if len(lacking):
                return lacking
            warning = shelf.warning if len(shelf.warning_nodes(found.expanded)) else ""
        self._count(edition, found.walked(max_degree))
        if warning:
            self.access.ledger.warn(warning)
        return found

    def _may_ask_for(self, lacking: Ids, nodes: Ids) -> bool:
        """Asked for a part, the store may walk more than for the whole, which `max_arcs` does not allow."""
        return len(lacking) < len(nodes) and not self.access.ledger.has_max_arcs

    def _fill(self, nodes: Ids, max_degree: int, max_arcs: int) -> bool:
        """The request may not need all of these, so their warnings and their bad weights are not yet its own."""
        try:
            with self.access.ledger.aside() as warnings:
                found = self.source.neighbours(nodes, max_degree, max_arcs)
        except SteinerDBError as error:
            if error.code != "invalid_weight":
                raise
            return False
        return self._put(nodes, found, warnings)

    def _put(self, asked: Ids, found: Expansion, warnings: WarningList) -> bool:
        """Arcs are only kept if it is known which of them give a warning. One kind tells, that of a missing weight."""
        if not (edition := self.access.edition) or warnings.subjects.keys() != warnings.causes.keys():
            return False
        absent = np.setdiff1d(asked, found.nodes) if len(found.nodes) < len(asked) else as_ids([])
        with edition.lock, self._changing(edition) as shelf:
            shelf.warning, causes = next(iter(warnings.causes.items()), (shelf.warning, as_ids([])))
            shelf.put(found, absent, causes)
            shelf.paid += tuning.ARCS_PER_ROUND_TRIP + len(found.arcs.tails)
        return True

    def _read_ahead(self) -> None:
        """Once the misses have cost as much as the rest of the graph would, each request reads a part of that rest."""
        ledger, edition = self.access.ledger, self.access.edition
        is_pressed = ledger.has_max_arcs or ledger.seconds_left < tuning.SECONDS_TO_READ_AHEAD
        if (
            self.has_read_ahead
            or is_pressed
            or not (edition and self.counts and edition.requests > tuning.REQUESTS_BEFORE_READ_AHEAD)
        ):
            return
        self.has_read_ahead, (nodes, relationships) = True, self.counts
        with edition.lock:
            if not (shelf := edition.get(self.key)) or shelf.paid < 2 * relationships - shelf.arcs:
                return
            if tuning.GROWTH * shelf.bytes_for(nodes, 2 * relationships) > _full(edition):
                return
            rim = shelf.rim(tuning.READ_AHEAD_ARCS)[: tuning.READ_AHEAD_NODES]
            paid, shelf.paid = shelf.paid, -math.inf  # other threads leave it to this one, and all do if it fails
        with suppress(SteinerDBError):  # the request did not need this read
            if len(rim) and self._fill(rim, tuning.READ_AHEAD_ARCS, tuning.READ_AHEAD_ARCS):
                shelf.paid = paid

    @contextmanager
    def _changing(self, edition: Edition) -> Iterator[Shelf]:
        """Meanwhile it is out of the edition, so that Ctrl-C leaves no half-written shelf."""
        shelf = edition.pop(self.key) or self._new_shelf()
        if shelf.nbytes > _full(edition):
            edition.put((self.key, "old"), shelf, shelf.nbytes)
            shelf = self._new_shelf()
        yield shelf
        edition.put(self.key, shelf, shelf.nbytes)

    def _new_shelf(self) -> Shelf:
        return Shelf(unit_weights=self.source.unit_weights)

    def _count(self, edition: Edition, arcs: int) -> None:
        self.access.ledger.require()
        self.access.ledger.arcs_used += arcs
        self.access.count_hit(edition)


def _full(edition: Edition) -> float:
    return tuning.SHELF_SHARE * edition.most_bytes
