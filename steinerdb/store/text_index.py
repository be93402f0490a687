"""The full-text index in which a graph's words are found."""

from steinerdb.definition import RESERVED, Definition
from steinerdb.errors import SteinerDBError
from steinerdb.store.live import LiveGraph
from steinerdb.store.schema import create_index, drop_index
from steinerdb.store.statements import any_of, quoted, statement


def fitting_index(graph: LiveGraph) -> str | None:
    """Ours, or an equal one of the user's."""
    if not graph.definition.labels:
        return None
    try:
        rows = graph.connection.read_rows(statement("text_indexes"), {}, graph.meter)
    except SteinerDBError as error:
        if error.code != "server_error":
            raise
        return None  # this login may not list indexes
    wanted = set(graph.definition.labels), set(graph.definition.text_properties)
    return next((row["name"] for row in rows if (set(row["labels"]), set(row["properties"])) == wanted), None)


def create_text_index(graph: LiveGraph, name: str) -> str | None:
    """The name of a full-text index for the graph: one that exists, or a new one. It needs labels and text."""
    view = graph.definition
    if not (view.labels and set(view.text_properties) & set(graph.read("schema_names")["properties"])):
        return None
    if not fitting_index(graph):
        drop_text_index(graph, name)  # it was for an earlier definition
        create_index(graph.connection, "text_index_create", _index_name(name), **_fragments(view))
    return fitting_index(graph)


def drop_text_index(graph: LiveGraph, name: str) -> None:
    drop_index(graph.connection, _index_name(name))


def creation(view: Definition) -> list[str]:
    """The statement that a user could run, if one would do."""
    text = statement("text_index_create", index="", **_fragments(view))
    return [text.replace("\nOPTIONS", " OPTIONS").replace("  ", " ", 1)] if view.labels else []


def _fragments(view: Definition) -> dict[str, str]:
    return {"label": any_of(view.labels), "texts": ", ".join(f"n.{quoted(text)}" for text in view.text_properties)}


def _index_name(graph: str) -> str:
    return f"{RESERVED}_{graph}_text"
