"""The conditions of `where` as Cypher. All of a condition travels as a parameter, so that many share one plan.

Planning takes as long as a statement is, so it has only the cases that the request needs.
"""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from steinerdb.requests.conditions import LIST_OPS, TEXT_OPS
from steinerdb.store.neo4j import temporal
from steinerdb.store.scope import Scope

Condition = Mapping[str, Any]


class Outcomes(NamedTuple):
    """Of a condition, by how the stored value compares with its own."""

    below: bool
    equal: bool
    above: bool
    incomparable: bool | None = None  # null bars, and is told of


OUTCOMES = {
    "=": Outcomes(False, True, False),
    "in": Outcomes(False, True, False),
    "<>": Outcomes(True, False, True, incomparable=True),
    "not in": Outcomes(True, False, True, incomparable=True),
    "<": Outcomes(True, False, False),
    "<=": Outcomes(True, True, False),
    ">": Outcomes(False, False, True),
    ">=": Outcomes(False, True, True),
}


def on_links(scope: Scope) -> list[Condition]:
    return [condition for condition in scope.filters.where if "type" in condition]


def on_nodes(scope: Scope) -> list[Condition]:
    return [condition for condition in scope.filters.where if "label" in condition]


def parameters(scope: Scope) -> dict[str, Any]:
    groups = {"link_conditions": on_links(scope), "node_conditions": on_nodes(scope)}
    values = {name: list(map(_as_parameter, conditions)) for name, conditions in groups.items() if conditions}
    return values | temporal.PARAMETERS if values else {}


def lenient(conditions: Sequence[Condition]) -> list[Condition]:
    """True where they would be null."""
    return [{**condition, "is_lenient": True} for condition in conditions]


def link_meets(scope: Scope) -> str:
    return f"all(condition IN $link_conditions WHERE {_holds_for_link(scope)})"


def node_meets(scope: Scope, node: str) -> str:
    return f"all(condition IN $node_conditions WHERE {_holds_for_node(scope, node)})"


def null_for_link(scope: Scope) -> str:
    """A map that tells of the first condition that is null for `r`, if there is one."""
    return f"[condition IN $link_conditions WHERE {_holds_for_link(scope)} IS NULL | condition{{.words}}][0]"


def null_for_node(scope: Scope, node: str) -> str:
    return f"[condition IN $node_conditions WHERE {_holds_for_node(scope, node)} IS NULL | condition{{.words}}][0]"


def _holds_for_link(scope: Scope) -> str:
    return _holds(on_links(scope), "r", "condition.owner = type(r)")


def _holds_for_node(scope: Scope, node: str) -> str:
    return _holds(on_nodes(scope), node, f"condition.owner IN labels({node})")


def _holds(conditions: list[Condition], entity: str, binds: str) -> str:
    ops = {condition["op"] for condition in conditions}
    kinds = {key.kind for condition in conditions for key in _temporal_keys(condition)}
    stored = f"{entity}[condition.property]"
    below, above = "stored < condition.value", "stored > condition.value"
    cases = {"stored IS NULL": "false"}
    if kinds:
        cases["stored IS :: LIST<STRING>"] = "condition.incomparable"  # it would compare with a key
        stored = temporal.keyed(stored, sorted(kinds), among="condition.kinds")
        below, above = f"{below} OR stored < condition.key", f"{above} OR stored > condition.key"
    cases |= {
        f"condition.op = '{op}'": f"coalesce(stored {op.upper()} condition.value, condition.incomparable)"
        for op in TEXT_OPS
        if op in ops
    }
    cases |= {"stored IN condition.values": "condition.equal", below: "condition.below", above: "condition.above"}
    tests = " ".join(f"WHEN {test} THEN {outcome}" for test, outcome in cases.items())
    outcome = f"[stored IN [{stored}] | CASE {tests} ELSE condition.incomparable END][0]"
    return f"CASE WHEN {binds} THEN {outcome} ELSE true END"


def _as_parameter(condition: Condition) -> dict[str, Any]:
    """Text may also be read as a temporal value. Of a list, the first value tells what is comparable."""
    owner, op = condition.get("type") or condition["label"], condition["op"]
    values, keys = _values(condition), _temporal_keys(condition)
    outcomes = OUTCOMES["=" if op in TEXT_OPS else op]
    if condition.get("is_lenient"):
        outcomes = outcomes._replace(incomparable=True)
    elif outcomes.incomparable is None and len({isinstance(value, str) for value in values}) != 1:
        outcomes = outcomes._replace(incomparable=False)  # an empty or mixed list is no slip of the kind
    return {
        "owner": owner,
        "property": condition["property"],
        "op": op,
        "values": [*values, *map(list, keys)],
        "value": values[0] if values else None,
        "key": list(keys[0]) if keys else None,
        "kinds": sorted({key.kind for key in keys}),
        "words": f"{owner}.{condition['property']} {op} {reprlib.repr(condition['value'])}",
        **outcomes._asdict(),
    }


def _values(condition: Condition) -> list[Any]:
    return list(condition["value"]) if condition["op"] in LIST_OPS else [condition["value"]]


def _temporal_keys(condition: Condition) -> list[temporal.Key]:
    texts = [value for value in _values(condition) if isinstance(value, str) and condition["op"] not in TEXT_OPS]
    return list(filter(None, map(temporal.from_iso, texts)))
