"""Resolve: from a request's names to nodes, and from its filters to a scope."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError, Unresolved, listed
from steinerdb.ledger import BudgetExhausted
from steinerdb.query.advice import advise_filters
from steinerdb.query.opening import Opener, OpenGraph
from steinerdb.requests.shared import SearchRequest
from steinerdb.store.scope import Scope

# So that an error stays one line, and quick:
MOST_CANDIDATES = 10  # nodes of an ambiguous name
MOST_SUGGESTED = 3  # near misses of a name, and names that get any, since each costs a scan


def resolve(
    opener: Opener, request: SearchRequest, spared: Sequence[Name], unspared: Sequence[Name] = ()
) -> tuple[OpenGraph, list[int | None]]:
    """The graph within the request's scope, and the node of each name, or None if it is skipped.

    No filter excludes the `spared` ones.
    """
    graph = opener.open([*spared, *unspared, *request.avoided("nodes")])
    nodes = _single_nodes(graph)
    if graph.ledger.unresolved and request.on_unresolved == "error":
        raise unresolved_error(graph)
    own = len(spared) + len(unspared)
    scope = Scope(
        filters=request,
        prices=request,
        parameters=request.parameters or {},
        exempt=tuple(node for node in nodes[: len(spared)] if node is not None),
        avoided=tuple(node for node in nodes[own:] if node is not None),
        may_scan=request.allow_scan,
    )
    scoped = graph.within(scope)
    scoped.reader.check_scope()
    return scoped, nodes[:own]


def _single_nodes(graph: OpenGraph) -> list[int | None]:
    nodes: list[int | None] = []
    for name, fitting in zip(graph.names, graph.find_named(), strict=True):
        if len(fitting) == 1:
            nodes.append(fitting[0].id)
        else:
            nodes.append(None)
            candidates = tuple(node.element_id for node in fitting[:MOST_CANDIDATES])
            graph.ledger.unresolved.append(Unresolved(name, "ambiguous" if fitting else "not_found", candidates))
    return nodes


def unresolved_error(graph: OpenGraph) -> SteinerDBError:
    """It tells of the first name that failed, and of those that failed alike."""
    unresolved, definition = graph.ledger.unresolved, graph.entry.definition
    with suppress(BudgetExhausted):
        unresolved[:MOST_SUGGESTED] = [_with_near_misses(graph, entry) for entry in unresolved[:MOST_SUGGESTED]]
    first = unresolved[0]
    if first.reason == "ambiguous":
        problem = f"{first.name!r} fits several nodes. Name one by its element id: {', '.join(first.candidates)}."
        return SteinerDBError("ambiguous_name", problem, unresolved)

    missing = listed([repr(entry.name) for entry in unresolved if entry.reason == first.reason], "or")
    where = f"graph {graph.entry.name!r}" if graph.entry.name else "the graph"
    if first.reason == "no_carrier":
        text = ", ".join(map(repr, definition.text_properties))
        problem = f"No node of {where} matches the keyword {missing}. Give whole words of {text}, or a :Label."
        advise_filters(graph)
        causes = graph.ledger.accounts()["warnings"]  # an exception has no other place for them
        return SteinerDBError("unknown_keyword", " ".join([problem, *causes]), unresolved)

    if first.candidates:
        remedy = f"For {first.name!r}, did you mean {' or '.join(map(repr, first.candidates))}?"
    elif isinstance(definition.key, str):
        remedy = f"Give a node's exact {definition.key!r}, or Label:property=value."
    else:
        remedy = "Give Label:property=value or an element id, or choose a graph that has keys (--graph)."
    return SteinerDBError("unknown_name", f"No node of {where} is named {missing}. {remedy}", unresolved)


def _with_near_misses(graph: OpenGraph, entry: Unresolved) -> Unresolved:
    if entry.reason != "not_found" or not isinstance(entry.name, str):
        return entry
    near = graph.reader.near_names(entry.name, MOST_SUGGESTED)
    return replace(entry, candidates=tuple(dict.fromkeys(one.name for one in near)))
