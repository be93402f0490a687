"""The conditions of `where` as Cypher. All of a condition travels as a parameter, so that many share one plan.

Its verdict is true, false, or a map that tells of it, for a value that it cannot compare. That bars too.
Planning takes as long as a statement is, so it has only the cases that the request needs.
"""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

from steinerdb.requests.conditions import LIST_OPS, TEXT_OPS
from steinerdb.store.neo4j import temporal
from steinerdb.store.scope import Scope

Condition = Mapping[str, Any]
FIRST_INCOMPARABLE = "[verdict IN verdicts WHERE verdict <> true][0]"  # after `with_verdicts`

# The verdicts for a stored value below the condition's, equal to it, and above it.
OUTCOMES = {
    "=": (False, True, False),
    "in": (False, True, False),
    "<>": (True, False, True),
    "not in": (True, False, True),
    "<": (True, False, False),
    "<=": (True, True, False),
    ">": (False, False, True),
    ">=": (False, True, True),
}
NEGATIONS = ("<>", "not in")  # a value of another kind meets these, as in Cypher


def on_links(scope: Scope) -> list[Condition]:
    return [condition for condition in scope.filters.where if "type" in condition]


def on_nodes(scope: Scope) -> list[Condition]:
    return [condition for condition in scope.filters.where if "label" in condition]


def parameters(scope: Scope) -> dict[str, Any]:
    groups = {"link_conditions": on_links(scope), "node_conditions": on_nodes(scope)}
    values = {name: list(map(_as_parameter, conditions)) for name, conditions in groups.items() if conditions}
    return values | temporal.PARAMETERS if values else {}


def lenient(conditions: Sequence[Condition]) -> list[Condition]:
    """True for a value that they cannot compare."""
    return [{**condition, "is_lenient": True} for condition in conditions]


def link_meets(scope: Scope) -> str:
    return f"all(condition IN $link_conditions WHERE {_verdict_on_link(scope)} = true)"


def node_meets(scope: Scope, node: str) -> str:
    return f"all(condition IN $node_conditions WHERE {_verdict_on_node(scope, node)} = true)"


def with_verdicts(scope: Scope, types: str, head: str) -> str:
    """A clause that keeps the arcs for which no verdict is false, so that each is computed once."""
    lists = []
    if on_links(scope):
        lists.append(f"[condition IN $link_conditions | {_verdict_on_link(scope)}]")
    if on_nodes(scope):
        lists.append(
            f"[condition IN $node_conditions WHERE NOT id({head}) IN $exempt | {_verdict_on_node(scope, head)}]"
        )
    return f"\nWITH *, {' + '.join(lists)} AS verdicts WHERE NOT false IN verdicts" if lists else ""


def _verdict_on_link(scope: Scope) -> str:
    return _verdict(on_links(scope), "r", "condition.owner = type(r)")


def _verdict_on_node(scope: Scope, node: str) -> str:
    return _verdict(on_nodes(scope), node, f"condition.owner IN labels({node})")


def _verdict(conditions: list[Condition], entity: str, binds: str) -> str:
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
    below, equal, above = OUTCOMES["=" if op in TEXT_OPS else op]
    return {
        "owner": owner,
        "property": condition["property"],
        "op": op,
        "values": [*values, *map(list, keys)],
        "value": values[0] if values else None,
        "key": list(keys[0]) if keys else None,
        "kinds": sorted({key.kind for key in keys}),
        "below": below,
        "equal": equal,
        "above": above,
        "incomparable": _if_incomparable(owner, condition),
    }


def _if_incomparable(owner: str, condition: Condition) -> bool | dict[str, str]:
    if condition["op"] in NEGATIONS or condition.get("is_lenient"):
        return True
    if len({isinstance(value, str) for value in _values(condition)}) != 1:  # an empty or mixed list is no slip
        return False
    return {"words": f"{owner}.{condition['property']} {condition['op']} {reprlib.repr(condition['value'])}"}


def _values(condition: Condition) -> list[Any]:
    return list(condition["value"]) if condition["op"] in LIST_OPS else [condition["value"]]


def _temporal_keys(condition: Condition) -> list[temporal.Key]:
    texts = [value for value in _values(condition) if isinstance(value, str) and condition["op"] not in TEXT_OPS]
    return list(filter(None, map(temporal.from_iso, texts)))
