"""The conditions of `where` as Cypher. All of a condition travels as a parameter, so one plan serves them all.

A stored value is compared with the condition's operand of its own kind. Where there is none, the condition is null.
"""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

from steinerdb.requests.conditions import LIST_OPS, OPS, TEXT_OPS
from steinerdb.store.neo4j import sortable
from steinerdb.store.neo4j.sortable import BOOLEAN, NUMBER, TEXT, Sortable
from steinerdb.store.scope import Scope

Condition = Mapping[str, Any]
NEGATIONS = ("<>", "not in")  # a value of another kind meets these, as in Cypher


def on_links(scope: Scope) -> list[Condition]:
    return [condition for condition in scope.filters.where if "type" in condition]


def on_nodes(scope: Scope) -> list[Condition]:
    return [condition for condition in scope.filters.where if "label" in condition]


def parameters(scope: Scope) -> dict[str, Any]:
    groups = {"link_conditions": on_links(scope), "node_conditions": on_nodes(scope)}
    return {name: list(map(_as_parameter, conditions)) for name, conditions in groups.items() if conditions}


def lenient(conditions: Sequence[Condition]) -> list[Condition]:
    """True where they would be null."""
    return [{**condition, "is_lenient": True} for condition in conditions]


def link_meets() -> str:
    return f"all(condition IN {_OF_LINK} WHERE {_holds('r')})"


def node_meets(node: str) -> str:
    return f"all(condition IN {_of_node(node)} WHERE {_holds(node)})"


def null_for_link() -> str:
    """A map that tells of the first condition that is null for `r`, if there is one."""
    return _first_null(_OF_LINK, "r")


def null_for_node(node: str) -> str:
    return _first_null(_of_node(node), node)


_OF_LINK = "[condition IN $link_conditions WHERE condition.owner = type(r)]"


def _of_node(node: str) -> str:
    return f"[condition IN $node_conditions WHERE condition.owner IN labels({node})]"


def _first_null(conditions: str, entity: str) -> str:
    return f"[condition IN {conditions} WHERE {_holds(entity)} IS NULL | {{condition: condition.words}}][0]"


def _holds(entity: str) -> str:
    operand = "condition.operands[stored[0]]"
    tests = {op: f"stored[1] {op.upper()} {operand}" for op in OPS} | {"not in": f"NOT stored[1] IN {operand}"}
    by_op = " ".join(f"WHEN '{op}' THEN {test}" for op, test in tests.items())
    return (
        f"[stored IN [{sortable.in_cypher(f'{entity}[condition.property]')}] | "
        f"CASE WHEN stored = [] THEN false WHEN {operand} IS NULL THEN condition.otherwise "
        f"ELSE CASE condition.op {by_op} END END][0]"
    )


def _as_parameter(condition: Condition) -> dict[str, Any]:
    owner, op, value = condition.get("type") or condition["label"], condition["op"], condition["value"]
    operands: dict[str, Any] = {}
    if op in LIST_OPS:
        for one in value:
            for kind, key in _readings(one):
                operands.setdefault(kind, []).append(key)
    else:
        operands = {TEXT: value} if op in TEXT_OPS else dict(_readings(value))
    return {
        "owner": owner,
        "property": condition["property"],
        "op": op,
        "operands": operands,
        "otherwise": _without_operand(condition),
        "words": f"{owner}.{condition['property']} {op} {reprlib.repr(value)}",
    }


def _readings(value: bool | float | str) -> list[Sortable]:
    """Text may also be read as a temporal value."""
    if isinstance(value, str):
        return [Sortable(TEXT, value), *filter(None, [sortable.from_iso(value)])]
    return [Sortable(BOOLEAN if isinstance(value, bool) else NUMBER, value)]


def _without_operand(condition: Condition) -> bool | None:
    if condition["op"] in NEGATIONS:
        return True
    return False if condition["value"] == [] else condition.get("is_lenient")
