"""From a request's filters to the restriction that the store applies."""

from steinerdb.errors import SteinerDBError
from steinerdb.store.catalog import check_names
from steinerdb.store.live import LiveGraph
from steinerdb.store.restriction import Restriction
from steinerdb.verbs.requests import Request


def checked_restriction(
    graph: LiveGraph, request: Request, named: list[int | None], avoided: list[int | None]
) -> Restriction:
    """A misspelt label or type would silently avoid nothing."""
    labels, types = request.avoid["labels"], request.avoid["types"]
    if labels or types:
        check_names(graph.read("schema_names"), "invalid_request", labels, types)
    for field, variable, predicate in (
        ("node_where", "n", request.node_where),
        ("relationship_where", "r", request.relationship_where),
    ):
        try:
            if predicate:
                graph.check_predicate(variable, predicate)
        except SteinerDBError as error:
            if error.code != "invalid_cypher":
                raise
            raise SteinerDBError(error.code, f"`{field}` must be a condition on `{variable}`. {error}") from error
    return Restriction(
        exempt=tuple(node for node in named if node is not None),
        avoided=tuple(node for node in avoided if node is not None),
        avoided_labels=tuple(labels),
        avoided_types=tuple(types),
        node_where=request.node_where,
        relationship_where=request.relationship_where,
        most_degree=request.max_degree,
        hub_penalty=request.hub_penalty,
    )
