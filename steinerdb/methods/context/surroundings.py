"""The facts that have been read around some nodes, as arrays. Nodes go by the store's ids."""

from collections.abc import Sequence

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Floats, Ids, as_floats, as_ids, ranges
from steinerdb.methods.context.topics import fits
from steinerdb.store.protocols import Facts, Kind, Reader


class Surroundings:
    """Fact i leads from tails[i] to heads[i], and the tails ascend."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._kinds: dict[Kind, int] = {}
        self._was_read = as_ids([])
        self.tails = self.heads = self.kinds = self.head_degrees = as_ids([])
        self.scores = as_floats([])
        self.fans = as_floats([])  # of each fact: how many of its kind its tail has

    @property
    def names(self) -> set[str]:
        """Of the types and labels that have been met."""
        return {name for kind in self._kinds for name in (kind.type, *kind.labels)}

    def read(self, nodes: Ids, degrees: Ids, most_each: int, most: int) -> None:
        """In one round trip: those not yet read, in order, while `most` arcs last. Of a hub, only `most_each`."""
        is_new = np.isin(nodes, self._was_read, invert=True)
        nodes, degrees = nodes[is_new], degrees[is_new]
        most = min(most, self._reader.ledger.arcs_left)
        most_each = min(most_each, most)
        taken = np.cumsum(degrees.clip(max=most_each)) <= most
        if most_each and taken.any():
            self._add(self._reader.facts(nodes[taken], most_each), nodes[taken], degrees[taken], most_each)

    def leaving(self, nodes: Ids) -> tuple[Ids, Ids]:
        """The facts of these nodes, and for each the place of its tail in `nodes`."""
        first = np.searchsorted(self.tails, nodes)
        counts = np.searchsorted(self.tails, nodes, side="right") - first
        return ranges(first, counts), np.repeat(np.arange(len(nodes)), counts)

    def fits(self, asked: Sequence[str]) -> Floats:
        """A row for each kind, and a column for each word. A label that all heads have tells nothing."""
        common = set.intersection(*(set(kind.labels) for kind in self._kinds)) if self._kinds else set()
        rows = [fits(asked, [kind.type, *set(kind.labels) - common]) for kind in self._kinds]
        return as_floats(rows).reshape(len(rows), len(asked))

    def relative_scores(self) -> Floats:
        """Against the typical one, so that miles and confidences spread alike."""
        positive = self.scores[self.scores > 0]
        typical = np.median(positive) if len(positive) else 1.0
        return as_floats((self.scores / typical).clip(max=tuning.DEAREST_FACT))

    def _add(self, facts: Facts, nodes: Ids, degrees: Ids, most_each: int) -> None:
        kinds = as_ids([self._kinds.setdefault(kind, len(self._kinds)) for kind in facts.kinds])
        _, group, sizes = np.unique(
            facts.arcs.tails * len(self._kinds) + kinds, return_inverse=True, return_counts=True
        )
        order = np.argsort(nodes)
        degree_of_tail = degrees[order][np.searchsorted(nodes[order], facts.arcs.tails)]
        fans = sizes[group] * (degree_of_tail / most_each).clip(min=1)  # of a hub, what was read is a sample

        self._was_read = np.concatenate([self._was_read, nodes])
        tails, heads = np.concatenate([self.tails, facts.arcs.tails]), np.concatenate([self.heads, facts.arcs.heads])
        order = np.lexsort((heads, tails))
        self.tails, self.heads = tails[order], heads[order]
        self.kinds = np.concatenate([self.kinds, kinds])[order]
        self.head_degrees = np.concatenate([self.head_degrees, facts.degrees])[order]
        self.scores = np.concatenate([self.scores, facts.arcs.weights])[order]
        self.fans = np.concatenate([self.fans, fans])[order]
