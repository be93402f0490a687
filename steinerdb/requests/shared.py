"""The groups of fields that several verbs have. A field added to a group reaches all of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal, get_args

from steinerdb.errors import listed
from steinerdb.requests.fields import Flag, Help
from steinerdb.requests.kinds import AVOID, PROPERTIES, Cypher, Name, Number, Switch, checked_as, one_of, whole_or_none

OnUnresolved = Literal["error", "skip"]


@dataclass(frozen=True, kw_only=True)
class Request:
    """What every verb is asked."""

    allow_scan: Annotated[Switch, Help("Look names and words up even if that scans over a million nodes.")] = False


@dataclass(frozen=True, kw_only=True)
class Shown:
    """What an answer shows of its nodes and edges."""

    properties: Annotated[
        Sequence[str] | Literal["all"],
        checked_as(PROPERTIES),
        Help("The properties of nodes and relationships to include, or `all`."),
        Flag("NAME", whole_list="all"),
    ] = ()


@dataclass(frozen=True, kw_only=True)
class Budgets:
    """When one runs out, the answer is the best so far."""

    timeout: Annotated[Number | None, Help("Stop after this many seconds."), Flag("SECONDS")] = None
    max_arcs: Annotated[
        int | None,
        whole_or_none(0),
        Help("Read no more arcs than this. For `auto` it replaces the default budget, so more buys a better answer."),
        Flag("N"),
    ] = None


@dataclass(frozen=True, kw_only=True)
class Filters:
    """What a tree or path may pass. No filter excludes a node that the request names."""

    avoid: Annotated[
        Mapping[str, Iterable[Name]] | None,
        checked_as(AVOID | None),
        Help("Keep out of these `nodes`, `labels` and `types`."),
        Flag("NAME", ("--avoid", "--avoid-node"), part="nodes", help="A node to avoid."),
        Flag("LABEL", ("--avoid-label",), part="labels", help="A label to avoid."),
        Flag("TYPE", ("--avoid-type",), part="types", help="A type to avoid."),
    ] = None
    node_where: Annotated[
        Cypher | None, Help("A Cypher condition that each node `n` on the way must meet."), Flag("CYPHER")
    ] = None
    relationship_where: Annotated[
        Cypher | None, Help("A Cypher condition that each relationship `r` on the way must meet."), Flag("CYPHER")
    ] = None
    max_degree: Annotated[
        int | None, whole_or_none(0), Help("Pass no node with more relationships than this."), Flag("N")
    ] = None

    def avoided(self, part: Literal["nodes", "labels", "types"]) -> list[Any]:
        return list((self.avoid or {}).get(part) or ())

    def in_force(self) -> list[str]:
        """Each that is set, in words."""
        parts = {f"avoid {part}": listed(list(map(repr, names or ()))) for part, names in (self.avoid or {}).items()}
        values = {one.name: getattr(self, one.name) for one in fields(Filters) if one.name != "avoid"}
        parts |= {name: repr(value) for name, value in values.items() if value is not None}
        return [f"{name} {value}" for name, value in parts.items() if value]


@dataclass(frozen=True, kw_only=True)
class Prices:
    """What an edge scores beyond its weight."""

    hub_penalty: Annotated[
        Number, Help("Add this times log2 of its degree for each node passed, and rank by that `score`.")
    ] = 0.0


@dataclass(frozen=True, kw_only=True)
class SearchRequest(Budgets, Filters, Request):
    """What every verb that walks the graph is asked."""

    method: Annotated[str, Help("Each verb declares this again, with its own choices.")] = "auto"
    on_unresolved: Annotated[
        OnUnresolved,
        one_of(*get_args(OnUnresolved)),
        Help("What to do with a name that fits no node or several, or a keyword that nothing carries."),
    ] = "error"
