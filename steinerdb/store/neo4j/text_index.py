"""The full-text index in which a graph's words are found."""

from steinerdb.definition import RESERVED, Definition
from steinerdb.errors import SteinerDBError
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.schema import create_index, drop_index
from steinerdb.store.neo4j.statements import any_of, quoted, statement


def fitting_index(cursor: Cursor) -> str | None:
    """Ours, or an equal one of the user's."""
    if not cursor.definition.labels:
        return None
    try:
        rows = cursor.connection.read_rows(statement("schema/text_indexes"), {}, cursor.ledger)
    except SteinerDBError as error:
        if error.code != "server_error":
            raise
        return None  # this login may not list indexes
    wanted = set(cursor.definition.labels), set(cursor.definition.text_properties)
    return next((row["name"] for row in rows if (set(row["labels"]), set(row["properties"])) == wanted), None)


def create_text_index(cursor: Cursor, name: str) -> str | None:
    """The name of a full-text index for the graph: one that exists, or a new one. It needs labels and text."""
    definition = cursor.definition
    if not (definition.labels and set(definition.text_properties) & set(cursor.read("schema/names")["properties"])):
        return None
    if not fitting_index(cursor):
        drop_text_index(cursor, name)  # it was for an earlier definition
        create_index(cursor.connection, "schema/text_index_create", _index_name(name), **_fragments(definition))
    return fitting_index(cursor)


def drop_text_index(cursor: Cursor, name: str) -> None:
    drop_index(cursor.connection, _index_name(name))


def creation(definition: Definition) -> list[str]:
    """The statement that a user could run, if one would do."""
    text = statement("schema/text_index_create", index="", **_fragments(definition))
    on_one_line = text.replace("\nOPTIONS", " OPTIONS").replace("INDEX  ", "INDEX ", 1)  # it has no name
    return [on_one_line] if definition.labels else []


def _fragments(definition: Definition) -> dict[str, str]:
    return {
        "label": any_of(definition.labels),
        "texts": ", ".join(f"n.{quoted(text)}" for text in definition.text_properties),
    }


def _index_name(graph: str) -> str:
    return f"{RESERVED}_{graph}_text"
