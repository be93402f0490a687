"""A scope as Cypher. Each function of `PLACEHOLDERS` fills the placeholder of its name."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from steinerdb.store.neo4j import where
from steinerdb.store.neo4j.user_cypher import embedded
from steinerdb.store.scope import Scope


def parameters(scope: Scope) -> dict[str, Any]:
    return {
        "exempt": scope.exempt,
        "avoided": scope.avoided,
        "avoided_labels": scope.filters.avoided("labels"),
        "avoided_types": scope.filters.avoided("types"),
        "filter_max_degree": scope.filters.max_degree,
        "hub_penalty": scope.prices.hub_penalty,
    }


def allows_end(scope: Scope, types: str, node: str) -> str:
    """A path may end at `node`."""
    return _unless_exempt(node, _node_conditions(scope, node))


def allows(scope: Scope, types: str, node: str) -> str:
    """A path may pass `node`."""
    conditions = _node_conditions(scope, node)
    if scope.filters.max_degree is not None:
        conditions.append(f"{_degree(types, node)} <= $filter_max_degree")
    return _unless_exempt(node, conditions)


def may_allow_arc(scope: Scope, types: str, head: str) -> str:
    """No filter is false for `r` or `head`. It lets through what one is null for, so that `nulls` can tell of it."""
    scope = _without_where(scope)
    both = f"{allows(scope, types, head)} AND {allows_link(scope, types)}"
    return f"coalesce({both}, true)" if scope.has_conditions else both


def nulls(scope: Scope, types: str, head: str) -> str:
    """For such an arc: the type of `r` if its condition is null, the labels of `head` if that one's is, else false.

    Before these comes a verdict of `where` on a value that it cannot compare.
    """
    cases = []
    if condition := scope.filters.relationship_where:
        cases.append(f"WHEN {embedded(condition)} IS NULL THEN type(r)")
    if scope.filters.node_where:
        cases.append(f"WHEN {allows_end(_without_where(scope), types, head)} IS NULL THEN labels({head})")
    of_cypher = f"CASE {' '.join(cases)} ELSE false END" if cases else "false"
    return f"coalesce({where.FIRST_INCOMPARABLE}, {of_cypher})" if scope.filters.where else of_cypher


def allows_link(scope: Scope, types: str) -> str:
    """A path may take the relationship `r`."""
    conditions = []
    if scope.avoids:
        conditions.append("NOT type(r) IN $avoided_types")
    if where.on_links(scope):
        conditions.append(where.link_meets(scope))
    if scope.filters.relationship_where:
        conditions.append(embedded(scope.filters.relationship_where))
    return " AND ".join(conditions) or "true"


def toll(scope: Scope, types: str, one: str, other: str) -> str:
    """Half of each end's binary logarithm of its degree, so that a path pays in full for each step."""
    if not scope.prices.hub_penalty:
        return "null"
    return f"$hub_penalty * (log({_degree(types, one)}) + log({_degree(types, other)})) / log(4)"


PLACEHOLDERS: dict[str, Callable[..., str]] = {
    "allows_end": allows_end,
    "allows": allows,
    "allows_link": allows_link,
    "may_allow_arc": may_allow_arc,
    "with_verdicts": where.with_verdicts,
    "toll": toll,
}


def _without_where(scope: Scope) -> Scope:
    """The head of an arc and its relationship meet `where` in a clause of its own."""
    return replace(scope, filters=replace(scope.filters, where=())) if scope.filters.where else scope


def _node_conditions(scope: Scope, node: str) -> list[str]:
    conditions = []
    if scope.avoids:
        conditions.append(f"NOT id({node}) IN $avoided")
        conditions.append(f"none(label IN labels({node}) WHERE label IN $avoided_labels)")
    if where.on_nodes(scope):
        conditions.append(where.node_meets(scope, node))
    if scope.filters.node_where:
        conditions.append(f"all(n IN [{node}] WHERE {embedded(scope.filters.node_where)})")
    return conditions


def _unless_exempt(node: str, conditions: list[str]) -> str:
    return f"(id({node}) IN $exempt OR {' AND '.join(conditions)})" if conditions else "true"


def _degree(types: str, node: str) -> str:
    return f"COUNT {{ ({node})-[{types}]-() }}"
