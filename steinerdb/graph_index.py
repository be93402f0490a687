"""`graph.index`: building, inspecting and dropping a graph's index."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields

from steinerdb.errors import SteinerDBError
from steinerdb.index import build as indexer
from steinerdb.index.layout import BOUNDK, PMI, Header
from steinerdb.index.options import BuildOptions
from steinerdb.index.seeds import SELECTIONS
from steinerdb.index.workers import workers_at
from steinerdb.kernels.warm_up import warm_up
from steinerdb.progress import Progress, silent
from steinerdb.results import IndexStatus
from steinerdb.store.connection import Connection
from steinerdb.store.lease import leased
from steinerdb.verbs import checks
from steinerdb.verbs.inquiry import Inquiry

MOST_ROUNDS = 256
LARGEST_MAX_K = 1_024
STORING = "store a few properties on each of {:,} nodes, and lists of their keywords in new nodes"


class Index:
    """A graph's sketches and keyword lists, stored as properties of nodes."""

    def __init__(self, opened: Callable[[Connection | None], Inquiry]) -> None:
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
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> IndexStatus:
        """Index the graph as it is now. Until that is done, queries use the previous build.

        selection: how landmarks are chosen: `mixed`, `sets`, `random` or `centrality`.
        landmarks: how many each node gets, one a round. The default is log2 of the number of nodes.
        compress: store no sketch of their own on the nodes of trees and chains.
        exact: store exact labels, unless they are estimated at more than `max_gb` gigabytes.
        lists: also build the keyword lists of `boundk`, which hold `max_k` carriers each, or of `pmi`.
        scheduler: the address of a Dask cluster, on which to grow the trees and make the lists.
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
        with workers_at(scheduler) as workers, self._writing("index build", STORING, progress) as inquiry:
            indexer.build(inquiry.graph, inquiry.entry, options, workers, progress)
        warm_up()  # whoever waits for an index should not wait again at the first query
        return self.status()

    def refresh(self, *, scheduler: str | None = None, progress: Progress = silent) -> IndexStatus:
        """Bring the index up to date, with the options and landmarks that it has. Only what differs is written."""
        with (
            workers_at(scheduler) as workers,
            self._writing("index refresh", f"at most {STORING}", progress) as inquiry,
        ):
            if not (header := Header.of(inquiry.entry)):
                raise SteinerDBError("index_missing", f"There is no index to refresh. Run {inquiry.build_command}.")
            indexer.refresh(inquiry.graph, inquiry.entry, header, workers, progress)
        return self.status()

    def status(self) -> IndexStatus:
        inquiry = self._opened(None)
        header = Header.of(inquiry.entry)
        shown = {field.name: getattr(header, field.name) for field in fields(IndexStatus)[1:]} if header else {}
        return IndexStatus(inquiry.index_state, **shown)

    def drop(self) -> None:
        """Remove all that any build has written, finished or not."""
        with self._writing("index drop", "remove the index's properties from {:,} nodes", silent) as inquiry:
            indexer.drop(inquiry.graph, inquiry.entry)

    @contextmanager
    def _writing(self, job: str, change: str, progress: Progress) -> Iterator[Inquiry]:
        """The graph as it is once no other command writes to it."""
        inquiry = self._writable(None)
        inquiry.graph.connection.approve(change.format(inquiry.counts[0]))
        with leased(inquiry.graph.connection, inquiry.entry.name, job, progress) as connection:
            yield self._writable(connection)

    def _writable(self, connection: Connection | None) -> Inquiry:
        inquiry = self._opened(connection)
        if not inquiry.stored:
            raise SteinerDBError(
                "invalid_request", "An unstored definition has no index. Name it with `graph define` first."
            )
        if inquiry.entry.index and not inquiry.index:
            raise SteinerDBError("newer_format", "The index was built by a newer steinerdb. Upgrade steinerdb.")
        return inquiry
