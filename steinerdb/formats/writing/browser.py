"""A Cypher statement that shows an answer in Neo4j Browser. It is pasted, so its values cannot be parameters."""

import json
import re

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.contents import contents
from steinerdb.formats.writing.summary import Json, summary

_STATEMENT = """\
// {summary}
CALL {{
  UNWIND [{nodes}
  ] AS wanted
  MATCH (n) WHERE elementId(n) = wanted.id
  RETURN collect(n) AS nodes
}}
CALL {{
  UNWIND [{relationships}
  ] AS wanted
  MATCH ()-[r]->() WHERE elementId(r) = wanted
  RETURN collect(r) AS relationships
}}
RETURN nodes, relationships
"""


def cypher(answer: Json) -> str:
    nodes, edges = contents(answer)
    return _STATEMENT.format(
        summary=" ".join(_unescapable(printable(summary(answer)))),  # it may quote the request's filters
        nodes=",".join(f"\n    {{key: {literal(node['key'])}, id: {literal(node['element_id'])}}}" for node in nodes),
        relationships=",".join(f"\n    {literal(edge['element_id'])}" for edge in edges),
    )


def literal(text: str) -> str:
    return " + ".join(json.dumps(piece, ensure_ascii=not piece.isprintable()) for piece in _unescapable(text))


def _unescapable(text: str) -> list[str]:
    """In pieces. Cypher decodes \\uXXXX before it parses, so a backslash and a u in the text must not meet."""
    return re.split(r"(?<=\\)(?=[uU])", text)
