"""A graph: a view of the database that answers requests."""

from typing import Any

from steinerdb.asking import Asking
from steinerdb.errors import SteinerDBError
from steinerdb.graph_index import Index
from steinerdb.index import build as indexer
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph
from steinerdb.results import GraphInfo
from steinerdb.store.neo4j.catalog import Catalog, definition_fields
from steinerdb.store.neo4j.connection import Connection
from steinerdb.store.neo4j.loader import Loader
from steinerdb.store.neo4j.proposal import proposal
from steinerdb.store.neo4j.store import GraphSpec, Neo4jStore


class Graph(Asking):
    """Made by `SteinerDB.graph`. Its calls block, print nothing, and may come from many threads."""

    _store: Neo4jStore

    def __init__(self, connection: Connection, spec: GraphSpec) -> None:
        super().__init__(Neo4jStore.of(connection, spec))

    def __repr__(self) -> str:
        return f"<Graph {self.name or self._store.entry.definition.to_dict()!r} at {self._store.connection.address}>"

    @property
    def name(self) -> str | None:
        """None for the whole database, or an unstored definition."""
        return self._store.entry.name or None

    @property
    def index(self) -> Index:
        """Its sketches and keyword lists."""
        return Index(self._store)

    def propose(self) -> dict[str, Any]:
        """The key, text and weight that the schema and a sample of the data suggest, where the definition has none."""
        return proposal(self._store.cursor(open_graph(self._store, Ledger()).entry))

    def show(self) -> GraphInfo:
        """Its definition and size, and the state of its index."""
        graph = open_graph(self._store, Ledger())
        entry, (nodes, relationships) = graph.entry, graph.counts or self._store.count(graph.entry)
        definition = entry.definition.to_dict()
        state = graph.ledger.index_state
        if state == "current" and entry.definition.frozen:  # too strong a word to rest on the counts
            state = self.index.status().state
        return GraphInfo(self.name, definition, entry.loaded, nodes, relationships, state)

    def drop(self, *, delete_data: bool = False) -> None:
        """Forget the definition and drop the index. `delete_data` also deletes what `load` created."""
        if not (name := self.name):
            raise SteinerDBError("invalid_request", "Only a named graph can be dropped. Give its name.")
        entry = open_graph(self._store, Ledger()).entry
        change = f"remove the definition and the index of graph {name!r}"
        if delete_data:
            if not entry.loaded:
                raise SteinerDBError(
                    "not_loaded",
                    f"steinerdb did not load the data of graph {name!r}, and will not delete it. "
                    "Drop the graph without --delete-data.",
                )
            loaded, _ = Loader(self._store.connection, name).census()
            change += f", and delete its {loaded:,} loaded nodes with their relationships"
        self._store.connection.approve(change)

        with self._store.leased("graph drop") as store:
            entry = open_graph(store, Ledger()).entry
            loader = Loader(store.connection, name)
            if entry.loaded:
                loader.drop_key_index()  # first, as the login may lack the right
            indexer.drop(store.cursor(entry), entry)
            if entry.loaded:
                loader.release(delete=delete_data)
            Catalog(store.connection).update(name, definition_fields(None, loaded=False))
