"""A graph: a view of the database that answers questions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from steinerdb.definition import Definition, Name, checked_graph_name
from steinerdb.errors import SteinerDBError
from steinerdb.graph_index import Index
from steinerdb.index import build as indexer
from steinerdb.results import ConnectAnswer, DistanceAnswer, GraphInfo, NearestAnswer, Node
from steinerdb.store.catalog import WHOLE_DATABASE, Catalog, Entry, definition_fields
from steinerdb.store.connection import Connection
from steinerdb.store.lease import leased
from steinerdb.store.loader import Loader
from steinerdb.store.proposal import proposal
from steinerdb.verbs import checks
from steinerdb.verbs.connect import connect
from steinerdb.verbs.distance import distance, distances
from steinerdb.verbs.find import find
from steinerdb.verbs.inquiry import Inquiry
from steinerdb.verbs.nearest import nearest
from steinerdb.verbs.requests import MOST_PAIRS, ConnectRequest, DistanceRequest, DistancesRequest, NearestRequest

if TYPE_CHECKING:
    import pandas as pd

GraphSpec = str | Mapping[str, Any] | None
MOST_FOUND = 1_000
Outcome = TypeVar("Outcome")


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
    def index(self) -> Index:
        return Index(self._opened)

    def connect(
        self,
        terminals: Iterable[Name] = (),
        *,
        keywords: Iterable[str] = (),
        terminals_from: str | None = None,
        method: str = "auto",
        top: int = 1,
        timeout: float | None = None,
        max_arcs: int | None = None,
        as_printed: bool = False,
        epsilon: float = 0.0,
        taxonomy: bool = True,
        properties: Sequence[str] | Literal["all"] = (),
        on_unresolved: Literal["error", "skip"] = "error",
        allow_scan: bool = False,
        avoid: Mapping[str, Iterable[Name]] | None = None,
        node_where: str | None = None,
        relationship_where: str | None = None,
        max_degree: int | None = None,
        hub_penalty: float = 0.0,
    ) -> ConnectAnswer:
        """The cheapest tree that joins `terminals` and a carrier of each keyword, as far as `method` can find it.

        terminals: keys, `Label:property=value`, element ids, or the mappings that spell these out.
        keywords: words of the nodes' text, or `:Label`; each may combine several with AND and OR.
        terminals_from: a Cypher query. The nodes and names that it returns are terminals too.
        top: how many distinct trees to return at most.
        timeout, max_arcs: budgets, in seconds and arcs read. When one runs out, the best so far is returned.
        as_printed: run `sketchls` as its paper prints it.
        epsilon: `star` replaces a path only by one that is 1 + epsilon times lighter.
        taxonomy: whether `star` builds its first tree on the graph's taxonomy, if it has one.
        properties: the properties of nodes and relationships to include.
        on_unresolved: whether a name that fits no node, or several, is an error or is left out.
        allow_scan: look names and words up even if that scans over a million nodes.
        avoid: lists of `nodes`, `labels` and `types` to keep out of. No filter excludes a named node.
        node_where, relationship_where: Cypher conditions on `n` and on `r`, which all that is passed must meet.
        max_degree: pass no node with more relationships.
        hub_penalty: add this times log2 of its degree for each node passed, and rank by that `score`.
        """
        return self._ask(connect, ConnectRequest, locals())

    def distance(
        self,
        source: Name,
        target: Name,
        *,
        method: str = "auto",
        timeout: float | None = None,
        max_arcs: int | None = None,
        hops: int | None = None,
        properties: Sequence[str] | Literal["all"] = (),
        on_unresolved: Literal["error", "skip"] = "error",
        allow_scan: bool = False,
        avoid: Mapping[str, Iterable[Name]] | None = None,
        node_where: str | None = None,
        relationship_where: str | None = None,
        max_degree: int | None = None,
        hub_penalty: float = 0.0,
    ) -> DistanceAnswer:
        """The shortest path between two nodes, as far as `method` can find it.

        hops: how far `ls` searches around its paths. The other arguments are as in `connect`.
        """
        return self._ask(distance, DistanceRequest, locals())

    def distances(
        self,
        pairs: Iterable[Sequence[Name]],
        *,
        method: str = "auto",
        timeout: float | None = None,
        max_arcs: int | None = None,
        hops: int | None = None,
        on_unresolved: Literal["error", "skip"] = "error",
        allow_scan: bool = False,
        avoid: Mapping[str, Iterable[Name]] | None = None,
        node_where: str | None = None,
        relationship_where: str | None = None,
        max_degree: int | None = None,
    ) -> pd.DataFrame:
        """A row for each pair: source, target, status, distance, lower_bound and confirmed.

        All pairs share their round trips. The distance is inf if there is no path, and NaN if none was found.
        `attrs` has the index's state, the unresolved names, the warnings and the stats.
        """
        return self._ask(distances, DistancesRequest, locals())

    def distance_matrix(self, sources: Iterable[Name], targets: Iterable[Name], **options: Any) -> pd.DataFrame:
        """The distance from each source, a row, to each target, a column. `options` are those of `distances`."""
        import pandas as pd

        rows, columns = checks.listed("sources", sources, MOST_PAIRS), checks.listed("targets", targets, MOST_PAIRS)
        if len(rows) * len(columns) > MOST_PAIRS:
            problem = f"The matrix has {len(rows) * len(columns):,} cells. The limit is {MOST_PAIRS:,}: ask in parts."
            raise SteinerDBError("invalid_request", problem)
        table = self.distances(product(rows, columns), **options)
        matrix = pd.DataFrame(table.distance.to_numpy().reshape(len(rows), len(columns)), rows, columns)
        matrix.attrs = table.attrs
        return matrix

    def nearest(
        self,
        source: Name,
        keywords: str,
        *,
        k: int = 10,
        method: str = "auto",
        timeout: float | None = None,
        max_arcs: int | None = None,
        properties: Sequence[str] | Literal["all"] = (),
        on_unresolved: Literal["error", "skip"] = "error",
        allow_scan: bool = False,
        avoid: Mapping[str, Iterable[Name]] | None = None,
        node_where: str | None = None,
        relationship_where: str | None = None,
        max_degree: int | None = None,
        hub_penalty: float = 0.0,
    ) -> NearestAnswer:
        """The `k` nodes nearest to `source` that match `keywords`, such as "school AND pool OR :Library".

        The source itself counts. The other arguments are as in `connect`.
        """
        return self._ask(nearest, NearestRequest, locals())

    def find(
        self, text: str, *, limit: int = 10, properties: Sequence[str] | Literal["all"] = (), allow_scan: bool = False
    ) -> tuple[Node, ...]:
        """The nodes that `text` names, or that have all its words. If there are none, those with a similar name."""
        inquiry = self._begin()
        inquiry.graph.may_scan = checks.flag("allow_scan", allow_scan)
        limit = checks.whole("limit", limit, 1, MOST_FOUND)
        return find(inquiry, checks.text("text", text), limit, checks.properties(properties))

    def propose(self) -> dict[str, Any]:
        """The key, text and weight that the schema and a sample of the data suggest, where the definition has none."""
        return proposal(self._opened().graph)

    def show(self) -> GraphInfo:
        inquiry = self._opened()
        entry, (nodes, relationships) = inquiry.entry, inquiry.counts
        return GraphInfo(self.name, entry.definition.to_dict(), entry.loaded, nodes, relationships, inquiry.index_state)

    def drop(self, *, delete_data: bool = False) -> None:
        """Forget the definition and drop the index. `delete_data` also deletes what `load` created."""
        if not self.name:
            raise SteinerDBError("invalid_request", "Only a named graph can be dropped. Give its name.")
        inquiry = self._opened()
        loaded = Loader(self._connection, self.name).census()[0] if delete_data else 0
        if delete_data and not inquiry.entry.loaded:
            raise SteinerDBError(
                "not_loaded",
                f"steinerdb did not load the data of graph {self.name!r}, and will not delete it. "
                "Drop the graph without --delete-data.",
            )
        also = f", and delete its {loaded:,} loaded nodes with their relationships" if delete_data else ""
        self._connection.approve(f"remove the definition and the index of graph {self.name!r}{also}")
        with leased(self._connection, self.name, "graph drop") as connection:
            inquiry = self._opened(connection)
            indexer.drop(inquiry.graph, inquiry.entry)
            if inquiry.entry.loaded:
                Loader(connection, self.name).release(delete=delete_data)
            Catalog(connection).update(self.name, definition_fields(None, loaded=False))

    def _ask(self, verb: Callable[[Inquiry, Any], Outcome], form: type, arguments: dict[str, Any]) -> Outcome:
        """A verb's arguments are the fields of its request."""
        inquiry = self._begin()
        outcome = verb(inquiry, form(**{name: value for name, value in arguments.items() if name != "self"}))
        self._entry = inquiry.entry
        return outcome

    def _begin(self, connection: Connection | None = None) -> Inquiry:
        return Inquiry(connection or self._connection, self._entry, stored=self._stored)

    def _opened(self, connection: Connection | None = None) -> Inquiry:
        inquiry = self._begin(connection)
        inquiry.open()
        return inquiry
