"""A graph's two full-text indexes: one in which its words are found, and one for its names."""

from dataclasses import dataclass
from typing import Self

from steinerdb.definition import RESERVED, Definition
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.rights import sight_of
from steinerdb.store.neo4j.schema import await_index, create_index, drop_index, listed
from steinerdb.store.neo4j.statements import any_of, quoted, statement


@dataclass(frozen=True, slots=True)
class FullText:
    """What such an index must cover."""

    purpose: str  # ends the name of ours
    labels: tuple[str, ...]
    properties: list[str]

    @classmethod
    def of_words(cls, definition: Definition) -> Self:
        return cls("text", definition.labels, definition.text_properties)

    @classmethod
    def of_names(cls, definition: Definition) -> Self:
        return cls("names", definition.labels, definition.searched_properties)

    def is_readable(self, cursor: Cursor) -> bool:
        return sight_of(cursor.connection).reads_all(self.labels, self.properties)

    def existing(self, cursor: Cursor) -> str | None:
        """Ours, or an equal one of the user's. None also if this login may not list indexes."""
        if not self.labels:
            return None
        return self._among(listed(cursor.connection, "schema/text_indexes", cursor.ledger) or [])

    def create(self, cursor: Cursor, graph: str, known: str | None) -> str | None:
        """The name of one that exists, or of a new one. It needs labels, and a property that the database knows.

        `known` fitted at the last build. A login that may not list indexes has nothing else to go by.
        """
        connection, ours = cursor.connection, self._name(graph)
        if not (self.labels and set(self.properties) & set(cursor.read("schema/names")["properties"])):
            return None
        rows = listed(connection, "schema/text_indexes")
        if rows is None and known and await_index(connection, known):
            return known
        if fitting := self._among(rows or []):
            return fitting
        drop_index(connection, ours)  # it was for an earlier definition
        is_ours = create_index(connection, "schema/text_index_create", ours, **self._fragments())
        return ours if is_ours else self.existing(cursor)

    def drop(self, cursor: Cursor, graph: str) -> None:
        drop_index(cursor.connection, self._name(graph))

    def creation(self) -> list[str]:
        """The statement that a user could run, if one would do."""
        text = statement("schema/text_index_create", index="", **self._fragments())
        on_one_line = text.replace("\nOPTIONS", " OPTIONS").replace("INDEX  ", "INDEX ", 1)  # it has no name
        return [on_one_line] if self.labels else []

    def _among(self, rows: list[Row]) -> str | None:
        wanted = set(self.labels), set(self.properties)
        return next((row["name"] for row in rows if (set(row["labels"]), set(row["properties"])) == wanted), None)

    def _fragments(self) -> dict[str, str]:
        return {"label": any_of(self.labels), "texts": ", ".join(f"n.{quoted(name)}" for name in self.properties)}

    def _name(self, graph: str) -> str:
        return f"{RESERVED}_{graph}_{self.purpose}"
