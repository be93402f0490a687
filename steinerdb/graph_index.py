"""`graph.index`: building, following, inspecting and dropping a graph's index."""

from collections.abc import Iterator
from contextlib import contextmanager

from steinerdb.index import build as indexer
from steinerdb.index.refresh import refresh
from steinerdb.index.workers import workers_at
from steinerdb.kernels.warm_up import warm_up, warm_up_mending
from steinerdb.ledger import Ledger
from steinerdb.progress import Progress, silent
from steinerdb.query.opening import OpenGraph, open_graph
from steinerdb.requests.calls import takes
from steinerdb.requests.indexing import BuildRequest
from steinerdb.results import IndexStatus
from steinerdb.store.neo4j import slots
from steinerdb.store.neo4j.store import Neo4jStore
from steinerdb.upkeep.comparing import verified
from steinerdb.upkeep.jobs import job_on, serving_header, status_of, writable
from steinerdb.upkeep.watching import Watcher

STORING = "store a few properties on each of {nodes:,} nodes, and lists of their keywords in new nodes"
STORING_APART = "store a new node for each of {nodes:,} nodes, and lists of their keywords in further ones"
REMOVING = "remove the index's properties from {nodes:,} nodes"


class Index:
    """A graph's sketches and keyword lists, as they are stored in its database. It is `Graph.index`."""

    def __init__(self, store: Neo4jStore) -> None:
        self._store = store

    @takes(BuildRequest)
    def build(self, request: BuildRequest) -> IndexStatus:
        """Index the graph as it is now. Until that is done, requests use the previous build."""
        change = STORING_APART if request.apart else STORING
        with (
            workers_at(request.scheduler) as workers,
            self._writing("index build", change, request.progress) as (graph, store),
        ):
            memo = indexer.build(job_on(graph, store, workers, request.progress), request)
            status = status_of(open_graph(store, Ledger()))
        warm_up()  # whoever waits for an index should not wait again at the first request, or refresh
        warm_up_mending()
        return verified(self._store, status, memo, request.progress)

    def refresh(self, *, scheduler: str | None = None, progress: Progress = silent) -> IndexStatus:
        """Bring the index up to date, with the options and landmarks that it has. Only what differs is written."""
        with (
            workers_at(scheduler) as workers,
            self._writing("index refresh", self._repairing(), progress) as (graph, store),
        ):
            memo = refresh(job_on(graph, store, workers, progress), serving_header(graph))
            status = status_of(open_graph(store, Ledger()))
        return verified(self._store, status, memo, progress)

    def watch(self, *, progress: Progress = silent) -> Iterator[IndexStatus]:
        """Keep the index in step with the graph, for as long as this is iterated. It yields each time it has caught up.

        It rides out an absent server and bad weights, and tells `progress` of them.
        """
        self._approve(f"{self._repairing()}, whenever the graph changes")
        warm_up_mending()
        return Watcher(self._store, progress).follow()

    def status(self) -> IndexStatus:
        """What was built, when, and whether the graph is known to have changed since. It reads each node's stamp."""
        graph = open_graph(self._store, Ledger())
        if graph.stored_index and graph.index and graph.index.is_credible:
            unstamped, sample = slots.check(self._store.cursor(graph.entry), graph.stored_index.layers)
            if unstamped:
                graph.index.contradict("a node lacks the build's stamp, or has another id than it had")
            graph.index.sketches(sample)  # reading them shows damage
            graph.index.pivot_labels(sample)
        return status_of(graph)

    def drop(self) -> None:
        """Remove all that any build has written, finished or not."""
        with self._writing("index drop", REMOVING, silent) as (graph, store):
            indexer.drop(store.cursor(graph.entry), graph.entry)

    def _repairing(self) -> str:
        header = serving_header(writable(self._store))
        return f"at most {STORING_APART if header.apart else STORING}"

    def _approve(self, change: str) -> None:
        graph = writable(self._store)
        nodes, _ = graph.counts or self._store.count(graph.entry)
        self._store.connection.approve(change.format(nodes=nodes))

    @contextmanager
    def _writing(self, job: str, change: str, progress: Progress) -> Iterator[tuple[OpenGraph, Neo4jStore]]:
        """The graph as it is once no other command writes to it."""
        self._approve(change)
        with self._store.leased(job, progress) as store:
            yield writable(store), store
