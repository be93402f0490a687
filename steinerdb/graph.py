"""A graph: a view of the database that answers questions."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from steinerdb.definition import Definition, Name, checked_graph_name
from steinerdb.errors import SteinerDBError
from steinerdb.index import build as indexer
from steinerdb.index.layout import Header
from steinerdb.index.seeds import SELECTIONS
from steinerdb.progress import Progress, silent
from steinerdb.results import ConnectAnswer, GraphInfo, IndexStatus
from steinerdb.store.catalog import WHOLE_DATABASE, Catalog, Entry, definition_fields
from steinerdb.store.connection import Connection
from steinerdb.store.loader import Loader
from steinerdb.verbs import checks
from steinerdb.verbs.connect import connect
from steinerdb.verbs.connect_request import ConnectRequest
from steinerdb.verbs.inquiry import Inquiry

GraphSpec = str | Mapping[str, Any] | None
MOST_ROUNDS = 256


class Graph:
    """Made by `SteinerDB.graph`. Its calls block, print nothing, and may come from many threads."""

    def __init__(self, connection: Connection, spec: GraphSpec) -> None:
        self._connection = connection
        self._stored = not isinstance(spec, Mapping)
        if isinstance(spec, Mapping):
            self._entry = Entry(WHOLE_DATABASE, Definition.from_dict(spec))
            Catalog(connection).check_against_schema(self._entry.definition)
        else:
            self._entry = Catalog(connection).get(WHOLE_DATABASE if spec is None else checked_graph_name(spec))

    def __repr__(self) -> str:
        return f"<Graph {self.name or self._entry.definition.to_dict()!r} at {self._connection.address}>"

    @property
    def name(self) -> str | None:
        return self._entry.name or None

    @property
    def index(self) -> "Index":
        return Index(self)

    def connect(
        self,
        terminals: Iterable[Name] = (),
        *,
        keywords: Iterable[str] = (),
        method: str = "auto",
        top: int = 1,
        timeout: float | None = None,
        max_arcs: int | None = None,
        as_printed: bool = False,
        epsilon: float = 0.0,
        taxonomy: bool = True,
        properties: Sequence[str] | Literal["all"] = (),
        on_unresolved: Literal["error", "skip"] = "error",
    ) -> ConnectAnswer:
        """The cheapest tree that joins `terminals` and a carrier of each keyword, as far as `method` can find it.

        terminals: keys, `Label:property=value`, element ids, or the mappings that spell these out.
        keywords: words of the nodes' text, or `:Label`; each may combine several with AND and OR.
        top: how many distinct trees to return at most.
        timeout, max_arcs: budgets, in seconds and arcs read. When one runs out, the best so far is returned.
        as_printed: run `sketchls` as its paper prints it.
        epsilon: `star` replaces a path only by one that is 1 + epsilon times lighter.
        taxonomy: whether `star` builds its first tree on the graph's taxonomy, if it has one.
        properties: the properties of nodes and relationships to include.
        on_unresolved: whether a name that fits no node, or several, is an error or is left out.
        """
        request = ConnectRequest(
            terminals=terminals,
            keywords=keywords,
            method=method,
            top=top,
            timeout=timeout,
            max_arcs=max_arcs,
            as_printed=as_printed,
            epsilon=epsilon,
            taxonomy=taxonomy,
            properties=properties,
            on_unresolved=on_unresolved,
        )
        inquiry = self._begin()
        answer = connect(inquiry, request)
        self._entry = inquiry.entry
        return answer

    def show(self) -> GraphInfo:
        inquiry = self._opened()
        entry, (nodes, relationships) = inquiry.entry, inquiry.counts
        return GraphInfo(self.name, entry.definition.to_dict(), entry.loaded, nodes, relationships, inquiry.index_state)

    def drop(self, *, delete_data: bool = False) -> None:
        """Forget the definition and drop the index. `delete_data` also deletes what `load` created."""
        if not self.name:
            raise SteinerDBError("invalid_request", "Only a named graph can be dropped. Give its name.")
        inquiry = self._opened()
        loader = Loader(self._connection, self.name)
        loaded = loader.census()[0] if delete_data else 0
        if delete_data and not inquiry.entry.loaded:
            raise SteinerDBError(
                "not_loaded",
                f"steinerdb did not load the data of graph {self.name!r}, and will not delete it. "
                "Drop the graph without --delete-data.",
            )
        also = f", and delete its {loaded:,} loaded nodes with their relationships" if delete_data else ""
        self._connection.approve(f"remove the definition and the index of graph {self.name!r}{also}")
        if inquiry.entry.loaded:
            loader.release(delete=delete_data)
        indexer.drop(inquiry.graph, inquiry.entry)
        Catalog(self._connection).update(self.name, definition_fields(None, loaded=False))

    def _begin(self) -> Inquiry:
        return Inquiry(self._connection, self._entry, stored=self._stored)

    def _opened(self) -> Inquiry:
        inquiry = self._begin()
        inquiry.open()
        return inquiry


class Index:
    """A graph's sketches, stored as properties of its nodes."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def build(
        self,
        *,
        selection: str = "mixed",
        landmarks: int | None = None,
        seed: int = 0,
        progress: Progress = silent,
    ) -> IndexStatus:
        """Index the graph as it is now. Until that is done, queries use the previous build.

        selection: `mixed` alternates hubs with random sets; `sets` has the random sets alone.
        landmarks: how many each node gets, one a round. The default is log2 of the number of nodes.
        progress: called with a step's name, the units done, and the units in all.
        """
        selection = checks.one_of("selection", selection, SELECTIONS)
        rounds = None if landmarks is None else checks.whole("landmarks", landmarks, 1, MOST_ROUNDS)
        seed = checks.whole("seed", seed, 0)
        inquiry = self._writable()
        indexer.build(inquiry.graph, inquiry.entry, selection, rounds, seed, progress)
        return self.status()

    def status(self) -> IndexStatus:
        inquiry = self._graph._opened()
        header = Header.of(inquiry.entry)
        if header is None:
            return IndexStatus("none")
        return IndexStatus(
            state=inquiry.index_state,
            built=header.built,
            format=header.format,
            build=header.build,
            nodes=header.nodes,
            rounds=header.rounds,
            selection=header.selection,
            seed=header.seed,
            bytes=header.bytes,
        )

    def drop(self) -> None:
        """Remove all that any build has written, finished or not."""
        inquiry = self._writable()
        inquiry.graph.connection.approve(f"remove the index's properties from {inquiry.counts[0]:,} nodes")
        indexer.drop(inquiry.graph, inquiry.entry)

    def _writable(self) -> Inquiry:
        if not self._graph._stored:
            raise SteinerDBError(
                "invalid_request", "An unstored definition has no index. Name it with `graph define` first."
            )
        inquiry = self._graph._opened()
        if inquiry.entry.index and not inquiry.index:
            raise SteinerDBError("newer_format", "The index was built by a newer steinerdb. Upgrade steinerdb.")
        return inquiry
