"""Named definitions and index headers: one hidden node a graph."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from steinerdb.definition import Definition
from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.store.connection import Connection, Row
from steinerdb.store.statements import statement

FORMAT = 1
WHOLE_DATABASE = ""  # the name under which the whole database keeps its index


@dataclass(frozen=True, slots=True)
class Entry:
    name: str
    definition: Definition
    loaded: bool = False  # `load` made its data
    index: dict[str, Any] | None = None  # the header of the build that serves queries


def parse_entry(stored: Row) -> Entry:
    if stored["format"] != FORMAT:
        raise SteinerDBError(
            "newer_format",
            f"Graph {stored['name']!r} is stored in format {stored['format']}, by a newer steinerdb. "
            "Upgrade steinerdb.",
        )
    return Entry(
        stored["name"],
        Definition.from_dict(json.loads(stored.get("definition", "{}"))),
        stored.get("loaded", False),
        json.loads(stored.get("index", "null")),
    )


def definition_fields(definition: Definition | None, loaded: bool) -> Row:
    return {"definition": definition and json.dumps(definition.to_dict()), "loaded": loaded or None}


def index_fields(header: dict[str, Any] | None) -> Row:
    """Plain Cypher cannot parse JSON, so what it needs to find the sketches stands beside it."""
    return {
        "index": header and json.dumps(header),
        "index_slot": header and header["slot"],
        "index_build": header and header["build"],
    }


class Catalog:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def names(self) -> list[str]:
        return sorted({stored["name"] for stored in self._stored(None)} - {WHOLE_DATABASE})

    def find(self, name: str) -> Entry | None:
        return next(map(parse_entry, self._stored(name)), None)

    def get(self, name: str) -> Entry:
        return self.required(name, self._stored(name))

    def required(self, name: str, stored: list[Row]) -> Entry:
        """The entry among the rows that `catalog_entries` gave."""
        if stored:
            return parse_entry(stored[0])
        if name == WHOLE_DATABASE:
            return Entry(name, Definition())
        known = ", ".join(map(repr, self.names()))
        remedy = f"There are {known}." if known else "Make one with `steinerdb load` or `graph define`."
        raise SteinerDBError("unknown_graph", f"No graph is named {name!r}. {remedy}")

    def update(self, name: str, fields: Row) -> None:
        self._connection.rewrite(statement("catalog_update"), graph=name, format=FORMAT, fields=fields)

    def check_against_schema(self, definition: Definition) -> None:
        """A misspelt name would silently give an empty graph, or weights of 1."""
        keyed = [label for label, _ in definition.key] if isinstance(definition.key, tuple) else []
        properties = [*definition.key_properties, *definition.text, *filter(None, [definition.weight])]
        labels, types = [*definition.labels, *keyed], [*definition.types, *definition.taxonomy]
        check_names(self._connection.read(statement("schema_names")), "invalid_definition", labels, types, properties)

    def _stored(self, name: str | None) -> list[Row]:
        return list(self._connection.read(statement("catalog_entries"), graph=name)["entries"])


def check_names(known: Row, code: str, *names: Sequence[str]) -> None:
    """Labels, types and properties, against the row of `schema_names`."""
    roles = {"labels": "label", "types": "relationship type", "properties": "property"}
    for (column, role), its_names in zip(roles.items(), names, strict=False):
        for name in its_names:
            if name not in known[column]:
                raise SteinerDBError(code, f"The database has no {role} {name!r}. {suggestion(name, known[column])}")
