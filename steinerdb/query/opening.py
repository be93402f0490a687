"""Open: a request's first round trip, and the graph that it shows."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any, Self

from steinerdb import tuning
from steinerdb.definition import Name
from steinerdb.index.layout import Header, is_newer
from steinerdb.index.reader import IndexReader
from steinerdb.index.stored import StoredIndex
from steinerdb.ledger import Ledger
from steinerdb.requests.shared import SearchRequest
from steinerdb.store.brought import NOTHING_WANTED, Wanted
from steinerdb.store.buffer.fence import Access
from steinerdb.store.buffer.reader import BufferedReader
from steinerdb.store.protocols import Entry, Named, Reader, Store
from steinerdb.store.scope import Scope

WHOLE_GRAPH = {may_scan: Scope(may_scan=may_scan) for may_scan in (False, True)}  # made once, as a scope caches
FirstFields = Callable[[Header], tuple[str, ...]]  # of such an index, what a search will first read of the named nodes


def sketch_fields(header: Header) -> tuple[str, ...]:
    return header.sketch_fields


@dataclass(frozen=True)
class OpenGraph:
    """A graph as one request has opened it, under one scope."""

    entry: Entry
    is_in_catalog: bool
    counts: list[int] | None  # of nodes and relationships, if they come without a scan
    reader: Reader
    stored_index: StoredIndex | None
    names: Sequence[Name]
    find_named: Callable[[], list[list[Named]]]  # the nodes that each of `names` fits
    access: Access

    @property
    def ledger(self) -> Ledger:
        return self.reader.ledger

    @cached_property
    def index(self) -> IndexReader | None:
        return IndexReader(self.stored_index, self.reader, self.access) if self.stored_index else None

    @property
    def text_index(self) -> str | None:
        return self.stored_index.text_index if self.stored_index else None

    @property
    def name_index(self) -> str | None:
        return self.entry.name_index

    def within(self, scope: Scope) -> Self:
        return replace(self, reader=self.reader.within(scope))

    @property
    def full_text_command(self) -> str:
        """What would make the full-text indexes, which need labels."""
        return self.index_command("build") if self.entry.definition.labels else "`index build` on a graph with labels"

    def index_command(self, action: str, *options: str) -> str:
        """What to tell a user to run, in backticks."""
        if not self.is_in_catalog:
            return f"`steinerdb graph define` and `index {action}`"
        return _index_command(self.entry.name, action, *options)


@dataclass(frozen=True, slots=True)
class Opener:
    """What a verb may ask before it knows the graph."""

    store: Store
    ledger: Ledger
    may_scan: bool
    max_staleness: float

    def rows_from(self, query: str, request: SearchRequest, most: int) -> list[list[Any]]:
        return self.store.rows_from(query, request.parameters or {}, most, self.ledger)

    def open(self, names: Sequence[Name], first: FirstFields | None = None) -> OpenGraph:
        first = first if len(names) <= tuning.NAMES_WITH_VALUES else None
        graph = open_graph(self.store, self.ledger, names, first, may_scan=self.may_scan)
        access = self.store.buffer.access(self.ledger, self.max_staleness)
        if not access.edition:
            return graph
        if graph.stored_index and not access.is_live:  # the edition may be the newer one, and so live a moment later
            brought = replace(graph.stored_index.brought, may_be_kept=False)
            graph = replace(graph, stored_index=replace(graph.stored_index, brought=brought))
        reader = BufferedReader(graph.reader, access, graph.entry.definition, graph.counts)
        return replace(graph, reader=reader, access=access)


def open_graph(
    store: Store,
    ledger: Ledger,
    names: Sequence[Name] = (),
    first: FirstFields | None = None,
    *,
    may_scan: bool = False,
) -> OpenGraph:
    """It reads everything from the store."""
    opening = store.open(names, WHOLE_GRAPH[may_scan], ledger, partial(_wanted, first))
    entry, counts, reader, find_named, is_partial, brought = opening
    stored_index = StoredIndex.of(entry, brought)
    graph = OpenGraph(entry, store.is_in_catalog, counts, reader, stored_index, names, find_named, Access(ledger))
    damaged = f"The index is damaged, which may cost quality. Run {graph.index_command('build')}."
    if stored_index and is_partial:  # its distances may be those of paths that this login cannot take
        ledger.open_index("stale", "This login may not see all of the graph, so the index only gives it hints.")
    elif stored_index:
        refresh = graph.index_command("refresh")
        warning = f"The graph has changed since it was indexed, which may cost quality. Run {refresh}."
        ledger.open_index(stored_index.state(entry, counts), warning, damaged)
        memo, revision = stored_index.header.memo, stored_index.header.revision
        if ledger.index_state == "unverified" and memo and store.has_proof(memo, revision, ledger):
            ledger.find_index_proved()
    elif is_newer(entry):
        ledger.warn("The index was built by a newer steinerdb, and is not used. Upgrade steinerdb.")
    elif entry.index:
        ledger.open_index("stale", damaged)
    return graph


def _wanted(first: FirstFields | None, entry: Entry) -> Wanted:
    return (
        Wanted(header.layers(entry.name), first(header)) if first and (header := Header.of(entry)) else NOTHING_WANTED
    )


@lru_cache  # each request has two warnings ready that quote one
def _index_command(graph: str, action: str, *options: str) -> str:
    return f"`{shlex.join(['steinerdb', 'index', action, *(['--graph', graph] if graph else []), *options])}`"
