"""Refusing a scope that cannot be applied, or that would silently do nothing."""

from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.ledger import BudgetExhausted
from steinerdb.store.neo4j import user_cypher, where
from steinerdb.store.neo4j.catalog import check_names
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.nulls import warn_of_unknown_properties
from steinerdb.store.neo4j.statements import statement, together
from steinerdb.store.neo4j.user_cypher import prefixed

CHECK_SECONDS = 60  # for a condition, which takes under one. If its parser runs out of stack, Neo4j never replies.


def check_scope(cursor: Cursor) -> None:
    """One round trip for all names and the cost, and one for each condition in Cypher."""
    filters = cursor.scope.filters
    _check_names_and_cost(cursor)
    if filters.node_where:
        _check_condition(cursor, "node_where", filters.node_where, "n", "(n)")
    if filters.relationship_where:
        _check_condition(cursor, "relationship_where", filters.relationship_where, "r", "()-[r]->()")


def _check_names_and_cost(cursor: Cursor) -> None:
    scope, filters = cursor.scope, cursor.scope.filters
    labels = [*filters.avoided("labels"), *(condition["label"] for condition in where.on_nodes(scope))]
    types = [*filters.avoided("types"), *(condition["type"] for condition in where.on_links(scope))]
    types += [*(scope.prices.type_costs or ()), *(() if isinstance(filters.direction, str) else filters.direction)]
    properties = [scope.order] if scope.order else []
    if cost := scope.prices.relationship_cost:
        text = together(statement("query/cost_check", cost=prefixed(cost)), statement("schema/names"))
        known = _read(cursor, text, "relationship_cost", "an expression on `r`")
        warn_of_unknown_properties("relationship_cost", cost, known["properties"], cursor.ledger)
    elif labels or types or properties:
        known = cursor.connection.read(statement("schema/names"), cursor.ledger)
    else:
        return
    check_names(known, "invalid_request", labels, types, properties)
    for condition in filters.where:
        if (name := condition["property"]) not in known["properties"]:
            remedy = suggestion(name, known["properties"])
            cursor.ledger.warn(f"`where` reads the property {name!r}, which the database lacks. {remedy}")


def _check_condition(cursor: Cursor, field: str, condition: str, variable: str, pattern: str) -> None:
    text = statement("query/predicates", pattern=pattern, variable=variable, predicate=prefixed(condition))
    known = _read(cursor, text, field, f"a condition on `{variable}`")
    warn_of_unknown_properties(field, condition, known["properties"], cursor.ledger)


def _read(cursor: Cursor, text: str, field: str, wanted: str) -> Row:
    """With the user's parameters alone, so that Cypher which asks for one of ours fails here."""
    ledger, given = cursor.ledger, user_cypher.parameters(cursor.scope)
    try:
        with ledger.no_longer_than(CHECK_SECONDS):
            return cursor.connection.read(text, ledger, **given)
    except BudgetExhausted as error:
        if not ledger.has_time():
            raise
        problem = f"Neo4j did not manage to check `{field}` in {CHECK_SECONDS} s. Simplify it, or see to the server."
        raise SteinerDBError("invalid_cypher", problem) from error
    except SteinerDBError as error:
        if error.code != "invalid_cypher":
            raise
        raise SteinerDBError(error.code, f"`{field}` must be {wanted}. {error}") from error
