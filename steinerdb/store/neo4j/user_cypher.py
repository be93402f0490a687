"""A user's Cypher within our statements. Its parameters get a prefix, so that they and ours never meet."""

import re
from typing import Any

from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.store.scope import Scope

PREFIX = "given "  # no name of ours has a space
TEXT_OR_COMMENT = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|//[^\n]*|/\*.*?\*/"""
_PARAMETER = r"(?<!\w)\$\s*(?:(?P<plain>\w+)|`(?P<quoted>(?:[^`]|``)+)`)"
_TOKENS = re.compile(f"{TEXT_OR_COMMENT}|`[^`]*`|{_PARAMETER}", re.DOTALL)


def fields_of(scope: Scope) -> dict[str, str]:
    """The Cypher of each field that has some."""
    fields = {
        "node_where": scope.filters.node_where,
        "relationship_where": scope.filters.relationship_where,
        "relationship_cost": scope.prices.relationship_cost,
    }
    return {field: cypher for field, cypher in fields.items() if cypher}


def prefixed(cypher: str) -> str:
    def renamed(token: re.Match[str]) -> str:
        written = token["plain"] or token["quoted"]
        return f"$`{PREFIX}{written}`" if written else token[0]

    return _TOKENS.sub(renamed, cypher)


def embedded(cypher: str) -> str:
    """The line break ends any comment in it. Without `coalesce`, the planner might scan an index for it."""
    return f"coalesce(({prefixed(cypher)}\n), null)"


def parameters(scope: Scope) -> dict[str, Any]:
    """Only those that are used: one for `prizes_from` may be large, and these travel with every read."""
    values = {}
    for field, cypher in fields_of(scope).items():
        for name in _names_in(cypher):
            if name not in scope.parameters:
                remedy = suggestion(name, scope.parameters) if scope.parameters else "Give it there."
                raise SteinerDBError("invalid_cypher", f"`{field}` uses ${name}, which `parameters` lacks. {remedy}")
            values[PREFIX + name] = scope.parameters[name]
    return values


def _names_in(cypher: str) -> list[str]:
    written = (token["plain"] or token["quoted"] for token in _TOKENS.finditer(cypher))
    return [name.replace("``", "`") for name in written if name]
