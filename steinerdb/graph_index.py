"""`graph.index`: building, inspecting and dropping a graph's index."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import fields

from steinerdb.errors import SteinerDBError
from steinerdb.index import build as indexer
from steinerdb.index.layout import is_newer
from steinerdb.index.workers import workers_at
from steinerdb.kernels.warm_up import warm_up
from steinerdb.ledger import Ledger
from steinerdb.progress import Progress, silent
from steinerdb.query.opening import OpenGraph, open_graph
from steinerdb.requests.calls import takes
from steinerdb.requests.indexing import BuildRequest
from steinerdb.results import IndexStatus
from steinerdb.store.neo4j import slots
from steinerdb.store.neo4j.store import Neo4jStore

STORING = "store a few properties on each of {nodes:,} nodes, and lists of their keywords in new nodes"
REMOVING = "remove the index's properties from {nodes:,} nodes"


class Index:
    """A graph's sketches and keyword lists, stored as properties of nodes. It is `Graph.index`."""

    def __init__(self, store: Neo4jStore) -> None:
        self._store = store

    @takes(BuildRequest)
    def build(self, request: BuildRequest) -> IndexStatus:
        """Index the graph as it is now. Until that is done, requests use the previous build."""
        with (
            workers_at(request.scheduler) as workers,
            self._writing("index build", STORING, request.progress) as (graph, store),
        ):
            indexer.build(store.cursor(graph.entry), graph.entry, request, workers, request.progress)
            status = _status(open_graph(store, Ledger()))
        warm_up()  # whoever waits for an index should not wait again at the first request
        return status

    def refresh(self, *, scheduler: str | None = None, progress: Progress = silent) -> IndexStatus:
        """Bring the index up to date, with the options and landmarks that it has. Only what differs is written."""
        with (
            workers_at(scheduler) as workers,
            self._writing("index refresh", f"at most {STORING}", progress) as (graph, store),
        ):
            if not graph.stored_index:
                index = "intact index" if graph.entry.index else "index"
                problem = f"There is no {index} to refresh. Run {graph.index_command('build')}."
                raise SteinerDBError("index_missing", problem)
            indexer.refresh(store.cursor(graph.entry), graph.entry, graph.stored_index.header, workers, progress)
            return _status(open_graph(store, Ledger()))

    def status(self) -> IndexStatus:
        """What was built, when, and whether the graph is known to have changed since. It reads each node's stamp."""
        graph = open_graph(self._store, Ledger())
        if graph.stored_index and graph.index and graph.index.is_credible:
            unstamped, sample = slots.check(self._store.cursor(graph.entry), graph.stored_index.layers)
            if unstamped:
                graph.index.contradict("a node lacks the build's stamp, or has another id than it had")
            graph.index.sketches(sample)  # reading them shows damage
            graph.index.pivot_labels(sample)
        return _status(graph)

    def drop(self) -> None:
        """Remove all that any build has written, finished or not."""
        with self._writing("index drop", REMOVING, silent) as (graph, store):
            indexer.drop(store.cursor(graph.entry), graph.entry)

    @contextmanager
    def _writing(self, job: str, change: str, progress: Progress) -> Iterator[tuple[OpenGraph, Neo4jStore]]:
        """The graph as it is once no other command writes to it."""
        graph = _writable(self._store)
        nodes, _ = graph.counts or self._store.count(graph.entry)
        self._store.connection.approve(change.format(nodes=nodes))
        with self._store.leased(job, progress) as store:
            yield _writable(store), store


def _status(graph: OpenGraph) -> IndexStatus:
    if not graph.stored_index:
        return IndexStatus(graph.ledger.index_state)
    header = deepcopy(graph.stored_index.header)  # requests share it, and the caller may change the status
    shown = {field.name: getattr(header, field.name) for field in fields(IndexStatus) if field.name != "state"}
    return IndexStatus(graph.ledger.index_state, **shown)


def _writable(store: Neo4jStore) -> OpenGraph:
    graph = open_graph(store, Ledger())
    if not graph.is_in_catalog:
        problem = "An unstored definition has no index. Name it with `graph define` first."
        raise SteinerDBError("invalid_request", problem)
    if is_newer(graph.entry):
        raise SteinerDBError("newer_format", "The index was built by a newer steinerdb. Upgrade steinerdb.")
    return graph
