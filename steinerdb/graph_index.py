"""`graph.index`: building, inspecting and dropping a graph's index."""

from collections.abc import Callable, Sequence
from dataclasses import fields

from steinerdb.errors import SteinerDBError
from steinerdb.index import build as indexer
from steinerdb.index.layout import BOUNDK, PMI, Header
from steinerdb.index.options import BuildOptions
from steinerdb.index.seeds import SELECTIONS
from steinerdb.progress import Progress, silent
from steinerdb.results import IndexStatus
from steinerdb.verbs import checks
from steinerdb.verbs.inquiry import Inquiry

MOST_ROUNDS = 256
LARGEST_MAX_K = 1_024


class Index:
    """A graph's sketches and keyword lists, stored as properties of nodes."""

    def __init__(self, opened: Callable[[], Inquiry]) -> None:
        self._opened = opened

    def build(
        self,
        *,
        selection: str = "mixed",
        landmarks: int | None = None,
        seed: int = 0,
        compress: bool = False,
        exact: bool = False,
        max_gb: float = 2.0,
        lists: Sequence[str] = (),
        max_k: int = 8,
        progress: Progress = silent,
    ) -> IndexStatus:
        """Index the graph as it is now. Until that is done, queries use the previous build.

        selection: how landmarks are chosen: `mixed`, `sets`, `random` or `centrality`.
        landmarks: how many each node gets, one a round. The default is log2 of the number of nodes.
        compress: store no sketch of their own on the nodes of trees and chains.
        exact: store exact labels, unless they are estimated at more than `max_gb` gigabytes.
        lists: also build the keyword lists of `boundk`, which hold `max_k` carriers each, or of `pmi`.
        progress: called with a step's name, the units done, and the units in all.
        """
        kinds = [checks.one_of("lists", kind, [BOUNDK, PMI]) for kind in checks.listed("lists", lists, 100)]
        options = BuildOptions(
            selection=checks.one_of("selection", selection, SELECTIONS),
            rounds=None if landmarks is None else checks.whole("landmarks", landmarks, 1, MOST_ROUNDS),
            seed=checks.whole("seed", seed, 0),
            compress=checks.flag("compress", compress),
            exact=checks.flag("exact", exact),
            max_gb=checks.number("max_gb", max_gb),
            lists=tuple(sorted(set(kinds))),
            max_k=checks.whole("max_k", max_k, 1, LARGEST_MAX_K),
        )
        inquiry = self._writable()
        indexer.build(inquiry.graph, inquiry.entry, options, progress)
        return self.status()

    def status(self) -> IndexStatus:
        inquiry = self._opened()
        header = Header.of(inquiry.entry)
        shown = {field.name: getattr(header, field.name) for field in fields(IndexStatus)[1:]} if header else {}
        return IndexStatus(inquiry.index_state, **shown)

    def drop(self) -> None:
        """Remove all that any build has written, finished or not."""
        inquiry = self._writable()
        inquiry.graph.connection.approve(f"remove the index's properties from {inquiry.counts[0]:,} nodes")
        indexer.drop(inquiry.graph, inquiry.entry)

    def _writable(self) -> Inquiry:
        inquiry = self._opened()
        if not inquiry.stored:
            raise SteinerDBError(
                "invalid_request", "An unstored definition has no index. Name it with `graph define` first."
            )
        if inquiry.entry.index and not inquiry.index:
            raise SteinerDBError("newer_format", "The index was built by a newer steinerdb. Upgrade steinerdb.")
        return inquiry
