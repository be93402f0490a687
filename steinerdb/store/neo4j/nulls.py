"""Warnings of a user's condition that bars by being null, as it is with a misspelt property."""

import re
from collections.abc import Collection

from steinerdb.definition import shown_labels
from steinerdb.errors import suggestion
from steinerdb.ledger import Ledger
from steinerdb.store.neo4j.columns import Columns, only
from steinerdb.store.neo4j.user_cypher import TEXT_OR_COMMENT

WHY = "A missing property, or comparing values of two types, gives null. If that is meant, write coalesce(..., false)."
NULL_FOR_TYPES = f"`relationship_where` was null for relationships of type {{}}, and so barred them. {WHY}"
NULL_FOR_LABELS = f"`node_where` was null for nodes {{}}, and so barred them. {WHY}"
NULL_FOR_CARRIERS = f"`node_where` was null for nodes that match a keyword, and so barred them. {WHY}"
KINDS = "A number compares with numbers, and text with text or, if it is ISO 8601, with temporal values."
INCOMPARABLE = f"`where` barred values of another kind than its own, for {{}}. {KINDS}"
INCOMPARABLE_FOR_CARRIERS = (
    f"`where` barred nodes that match a keyword, for values of another kind than its own. {KINDS}"
)

_PROPERTY = r"""
    (?P<defaulted>\bcoalesce\s*\(\s*)?
    (?:\b(?:startNode|endNode)\(r\)|(?<![\w.])[nr])
    (?:\.(?P<plain>\w+)|\.`(?P<quoted>[^`]+)`|\[['"](?P<indexed>[^'"\\]+)['"]\])
    (?P<tested>\s+IS\s+NULL)?
"""
_USES = re.compile(f"{TEXT_OR_COMMENT}|{_PROPERTY}", re.VERBOSE | re.IGNORECASE | re.DOTALL)


def warn_of_unknown_properties(field: str, condition: str, known: Collection[str], ledger: Ledger) -> None:
    """Not of one that the condition expects to be missing."""
    for use in _USES.finditer(condition):
        name = use["plain"] or use["quoted"] or use["indexed"]
        if name and name not in known and not (use["defaulted"] or use["tested"]):
            ledger.warn(f"`{field}` reads the property {name!r}, which the database lacks. {suggestion(name, known)}")


def without_nulls(arcs: Columns, ledger: Ledger) -> Columns:
    """The columns of the arcs for which the conditions were true."""
    barred = [null for null in arcs.get("nulls", ()) if null is not False]
    if not barred:
        return arcs
    for kind in {null for null in barred if isinstance(null, str)}:
        ledger.warn_of(kind, NULL_FOR_TYPES)
    for labels in {tuple(null) for null in barred if isinstance(null, list)}:
        named = "".join(f":{label}" for label in shown_labels(labels))
        ledger.warn_of(f"({named})", NULL_FOR_LABELS)
    for condition in {null["words"] for null in barred if isinstance(null, dict)}:
        ledger.warn_of(condition, INCOMPARABLE)
    return only(arcs, [null is False for null in arcs["nulls"]])
