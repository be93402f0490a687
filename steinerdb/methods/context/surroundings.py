"""The facts that have been read around some nodes, as arrays. Nodes go by the store's ids."""

from collections.abc import Sequence

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids, as_floats, as_ids, ranges
from steinerdb.ledger import BudgetExhausted
from steinerdb.methods.context.topics import fits
from steinerdb.store.protocols import Facts, Kind, Reader


class Surroundings:
    """Fact i leads from tails[i] to heads[i], and the tails ascend. Each read is one round trip."""

    def __init__(self, reader: Reader, room: int) -> None:
        """`room` is the number of nodes that are wanted, which sets how much is read."""
        self.room = max(room, tuning.LEAST_ROOM)
        self.tails = self.heads = self.kinds = self.head_degrees = as_ids([])
        self.scores = self.fans = as_floats([])
        self._reader = reader
        self._kinds: dict[Kind, int] = {}
        self._was_read = as_ids([])

    @property
    def names(self) -> set[str]:
        """Of the types and labels that have been met."""
        return {name for kind in self._kinds for name in (kind.type, *kind.labels)}

    def read_seeds(self, nodes: Ids, *, to_compare: bool) -> None:
        """Far into a hub, since the type that is asked for may be its last. To find shared neighbours, more is sent."""
        nodes = np.setdiff1d(nodes, self._was_read)
        if len(nodes):
            most_walked = self._within_budget(tuning.MOST_ARCS_PER_TRIP) // len(nodes)
            wanted = max(tuning.SEED_FACTS_PER_CONTEXT_NODE * self.room, tuning.COMPARED_FACTS if to_compare else 0)
            self._read(nodes, most_walked, max(wanted // len(nodes), tuning.LEAST_ROOM))

    def read_further(self, nodes: Ids, degrees: Ids) -> None:
        """In their order, as far as one hop's arcs go. Of a hub, only a sample."""
        is_new = np.isin(nodes, self._was_read, invert=True)
        arcs = np.cumsum(degrees[is_new].clip(max=self.room))
        if len(arcs):
            most = self._within_budget(min(int(arcs[-1]), tuning.ARCS_PER_CONTEXT_NODE * self.room))
            self._read(nodes[is_new][arcs <= most], self.room, self.room)

    def leaving(self, nodes: Ids) -> tuple[Ids, Ids]:
        """The facts of these nodes, and for each the place of its tail in `nodes`."""
        first = np.searchsorted(self.tails, nodes)
        counts = np.searchsorted(self.tails, nodes, side="right") - first
        return ranges(first, counts), np.repeat(np.arange(len(nodes)), counts)

    def beside(self, nodes: Sequence[int]) -> Ids:
        """The heads of their facts, each once."""
        return np.unique(self.heads[self.leaving(as_ids(nodes))[0]])

    def fits(self, asked: Sequence[str]) -> Floats:
        """A row for each kind, and a column for each word. A label that all heads have tells nothing."""
        common = set.intersection(*(set(kind.labels) for kind in self._kinds)) if self._kinds else set()
        rows = [fits(asked, [kind.type, *set(kind.labels) - common]) for kind in self._kinds]
        return as_floats(rows).reshape(len(rows), len(asked))

    def relative_scores(self) -> Floats:
        """Against the typical one, so that miles and confidences spread alike."""
        positive = self.scores[self.scores > 0]
        typical = np.quantile(positive, 0.5, method="lower") if len(positive) else 1.0
        return as_floats((self.scores / typical).clip(max=tuning.DEAREST_FACT))

    def _within_budget(self, arcs: int) -> int:
        """Half of what is left stays for later hops and the closing read."""
        return min(arcs, self._reader.ledger.arcs_left // 2)

    def _read(self, nodes: Ids, most_walked: int, most_alike: int) -> None:
        if not (len(nodes) and most_walked):
            raise BudgetExhausted
        self._add(self._reader.facts(nodes, most_walked, most_alike))
        self._was_read = np.concatenate([self._was_read, nodes])

    def _add(self, facts: Facts) -> None:
        kinds = as_ids([self._kinds.setdefault(kind, len(self._kinds)) for kind in facts.kinds])
        tails, heads = np.concatenate([self.tails, facts.arcs.tails]), np.concatenate([self.heads, facts.arcs.heads])
        order = np.lexsort((heads, tails))
        self.tails, self.heads = tails[order], heads[order]
        self.kinds = np.concatenate([self.kinds, kinds])[order]
        self.head_degrees = np.concatenate([self.head_degrees, facts.degrees])[order]
        self.scores = np.concatenate([self.scores, facts.arcs.weights])[order]
        self.fans = np.concatenate([self.fans, facts.fans])[order]
