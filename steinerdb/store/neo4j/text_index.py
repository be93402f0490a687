"""The full-text index in which a graph's words are found."""

from steinerdb.definition import RESERVED, Definition
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.schema import await_index, create_index, drop_index, listed
from steinerdb.store.neo4j.statements import any_of, quoted, statement


def fitting_index(cursor: Cursor) -> str | None:
    """Ours, or an equal one of the user's. None also if this login may not list indexes."""
    if not cursor.definition.labels:
        return None
    return _fitting(cursor.definition, listed(cursor.connection, "schema/text_indexes", cursor.ledger) or [])


def create_text_index(cursor: Cursor, name: str, known: str | None) -> str | None:
    """The name of a full-text index for the graph: one that exists, or a new one. It needs labels and text.

    `known` fitted at the last build. A login that may not list indexes has nothing else to go by.
    """
    connection, definition, ours = cursor.connection, cursor.definition, _index_name(name)
    if not (definition.labels and set(definition.text_properties) & set(cursor.read("schema/names")["properties"])):
        return None
    rows = listed(connection, "schema/text_indexes")
    if rows is None and known and await_index(connection, known):
        return known
    if fitting := _fitting(definition, rows or []):
        return fitting
    drop_index(connection, ours)  # it was for an earlier definition
    is_ours = create_index(connection, "schema/text_index_create", ours, **_fragments(definition))
    return ours if is_ours else fitting_index(cursor)


def drop_text_index(cursor: Cursor, name: str) -> None:
    drop_index(cursor.connection, _index_name(name))


def creation(definition: Definition) -> list[str]:
    """The statement that a user could run, if one would do."""
    text = statement("schema/text_index_create", index="", **_fragments(definition))
    on_one_line = text.replace("\nOPTIONS", " OPTIONS").replace("INDEX  ", "INDEX ", 1)  # it has no name
    return [on_one_line] if definition.labels else []


def _fitting(definition: Definition, rows: list[Row]) -> str | None:
    wanted = set(definition.labels), set(definition.text_properties)
    return next((row["name"] for row in rows if (set(row["labels"]), set(row["properties"])) == wanted), None)


def _fragments(definition: Definition) -> dict[str, str]:
    return {
        "label": any_of(definition.labels),
        "texts": ", ".join(f"n.{quoted(text)}" for text in definition.text_properties),
    }


def _index_name(graph: str) -> str:
    return f"{RESERVED}_{graph}_text"
