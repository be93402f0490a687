"""The `Store` of a graph in Neo4j."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Self

from neo4j.graph import Node

from steinerdb.definition import Definition, Name, checked_graph_name
from steinerdb.ledger import Ledger
from steinerdb.progress import Progress, silent
from steinerdb.store.brought import NOTHING_BROUGHT, Brought, Wanted
from steinerdb.store.neo4j import proofs
from steinerdb.store.neo4j.catalog import WHOLE_DATABASE, Catalog
from steinerdb.store.neo4j.connection import Connection, Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.lease import leased
from steinerdb.store.neo4j.names import Resolver
from steinerdb.store.neo4j.reader import Neo4jReader
from steinerdb.store.neo4j.rights import sight_of
from steinerdb.store.neo4j.statements import statement, together
from steinerdb.store.protocols import Entry, Opening, Wish
from steinerdb.store.scope import Scope

GraphSpec = str | Mapping[str, Any] | None


class Neo4jStore:
    def __init__(self, connection: Connection, entry: Entry, *, is_in_catalog: bool) -> None:
        self.connection, self.buffer = connection, connection.buffer
        self.entry = entry  # as last seen: it only shapes the next opening, which reads it afresh
        self.is_in_catalog = is_in_catalog
        self._parsed: tuple[list[Row] | None, Entry] = None, entry  # the catalog's last reply, and what it says

    @classmethod
    def of(cls, connection: Connection, spec: GraphSpec, ledger: Ledger | None = None) -> Self:
        catalog = Catalog(connection, ledger)
        sight_of(connection, ledger)  # now, so that no request pays for it
        if isinstance(spec, Mapping):
            definition = Definition.from_dict(spec)
            catalog.check_against_schema(definition)
            return cls(connection, Entry(WHOLE_DATABASE, definition), is_in_catalog=False)
        name = WHOLE_DATABASE if spec is None else checked_graph_name(spec)
        return cls(connection, catalog.get(name), is_in_catalog=True)

    def open(self, names: Sequence[Name], scope: Scope, ledger: Ledger, wish: Wish) -> Opening:
        """One round trip brings the entry, the counts and the nodes of the names, unless the definition has changed."""
        entry, sight = self.entry, sight_of(self.connection)
        while True:
            cursor = Cursor(self.connection, entry.definition, scope, ledger)
            resolver, header, wanted = Resolver(cursor, names), entry.index, wish(entry)
            parts, parameters = [statement("catalog/entries")], {}
            if sight.counts_cheaply:
                parts.append(cursor.statement("query/counts"))
            if lookup := resolver.next_lookup(wanted):
                parts.append(lookup.text)
                parameters = lookup.parameters
            mark_before = self.connection.last_mark
            row = cursor.read_text(together(*parts), graph=entry.name, **parameters)
            if self.is_in_catalog:
                entry = self.entry = self._entry_in(row["entries"])
            if entry.definition == cursor.definition:
                counts, is_partial = (
                    row.get("counts"),
                    not sight.finds_all_of(entry.definition),
                )
                reader = Neo4jReader(cursor, entry.name, size=counts[0] if counts else 0)
                brought = (
                    _brought(row, wanted, ledger.mark == mark_before) if entry.index == header else NOTHING_BROUGHT
                )
                return Opening(entry, counts, reader, partial(resolver.finish, row), is_partial, brought)

    def _entry_in(self, stored: list[Row]) -> Entry:
        last, entry = self._parsed
        if stored != last:
            self._parsed = stored, (entry := Catalog(self.connection).required(entry.name, stored))
        return entry

    def has_proof(self, memo: str, revision: int, ledger: Ledger) -> bool:
        return proofs.holds(self.connection, memo, revision, ledger)

    def count(self, entry: Entry) -> list[int]:
        """The nodes and the relationships, even if that takes a scan."""
        return list(self.cursor(entry).read("query/counts")["counts"])

    def rows_from(self, query: str, parameters: Mapping[str, Any], most: int, ledger: Ledger) -> list[list[Any]]:
        rows = self.connection.read_rows(query, dict(parameters), ledger, most + 1)
        return [list(map(_with_names, row.values())) for row in rows]

    def cursor(self, entry: Entry) -> Cursor:
        """For work on the whole graph, outside any request."""
        return Cursor(self.connection, entry.definition)

    @contextmanager
    def leased(self, job: str, progress: Progress = silent) -> Iterator["Neo4jStore"]:
        """This store while no other command writes to the graph."""
        with leased(self.connection, self.entry.name, job, progress) as connection:
            yield Neo4jStore(connection, self.entry, is_in_catalog=self.is_in_catalog)


def _brought(row: Row, wanted: Wanted, may_be_kept: bool) -> Brought:
    rows = (
        zip((node["id"] for node in row["found"]), row["index_values"], strict=True) if row.get("index_values") else ()
    )
    return Brought(wanted.fields, dict(rows), may_be_kept)


def _with_names(cell: object) -> object:
    if isinstance(cell, list):
        return list(map(_with_names, cell))
    return {"element_id": cell.element_id} if isinstance(cell, Node) else cell
