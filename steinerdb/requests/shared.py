"""The groups of fields that several verbs have. A field added to a group reaches all of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal, get_args

from steinerdb.errors import listed
from steinerdb.requests.conditions import PARAMETERS, WHERE
from steinerdb.requests.fields import Flag, Help, OnlyFor
from steinerdb.requests.kinds import (
    AVOID,
    DIRECTION,
    MOST_TYPES,
    PROPERTIES,
    Cypher,
    Name,
    Number,
    PropertyName,
    Switch,
    TypeName,
    checked_as,
    mapping_of,
    one_of,
    whole_or_none,
)
from steinerdb.requests.parsing import invalid

OnUnresolved = Literal["error", "skip"]
LIVE_METHODS = OnlyFor("auto", "exact")  # the papers' methods know neither directions nor rules for a path
MOST_OTHER_EDGES = 1_000  # of one tree or path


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
class ShownWithEdges(Shown):
    other_edges: Annotated[
        Switch,
        Help(f"Also give the other relationships among the nodes, parallel ones too: up to {MOST_OTHER_EDGES:,}."),
    ] = False


@dataclass(frozen=True, kw_only=True)
class Timed:
    timeout: Annotated[Number | None, Help("Stop after this many seconds."), Flag("SECONDS")] = None


@dataclass(frozen=True, kw_only=True)
class Budgets(Timed):
    """When one runs out, the answer is the best so far."""

    max_arcs: Annotated[
        int | None,
        whole_or_none(0),
        Help("Read no more arcs than this. For `auto` it replaces the default budget, so more buys a better answer."),
        Flag("N"),
    ] = None


@dataclass(frozen=True, kw_only=True)
class Filters:
    """What a tree or path may pass. No filter excludes a node that the request names."""

    direction: Annotated[
        str | Mapping[str, str],
        checked_as(DIRECTION),
        Help(
            "Walk from the source or root `out` along the arrows, `in` against them, or `any` way. "
            "Or one of these for each type, and the other types any way."
        ),
        LIVE_METHODS,
        Flag("[TYPE=]WAY"),
    ] = "any"
    avoid: Annotated[
        Mapping[str, Iterable[Name]] | None,
        checked_as(AVOID | None),
        Help("Keep out of these `nodes`, `labels` and `types`."),
        Flag("NAME", ("--avoid", "--avoid-node"), part="nodes", help="A node to avoid."),
        Flag("LABEL", ("--avoid-label",), part="labels", help="A label to avoid."),
        Flag("TYPE", ("--avoid-type",), part="types", help="A type to avoid."),
    ] = None
    where: Annotated[
        Sequence[Mapping[str, Any]],
        checked_as(WHERE),
        Help("Conditions without Cypher. Each has a `type` or a `label`, a `property`, an `op` and a `value`."),
        Flag(
            "CONDITION",
            help="""A condition on a type, '[PAID].amount >= 1000', or on a label, ':Account.country = "NL"', """
            "or the same as JSON.",
        ),
    ] = ()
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

    @property
    def is_directed(self) -> bool:
        ways = [self.direction] if isinstance(self.direction, str) else self.direction.values()
        return any(way != "any" for way in ways)

    @property
    def is_oriented(self) -> bool:
        """A path may be allowed one way and not the other, or on its own and not as a part of a longer one."""
        return self.is_directed

    def way_of(self, kind: str) -> str:
        """The direction of relationships of this type."""
        return self.direction if isinstance(self.direction, str) else self.direction.get(kind, "any")

    def in_force(self) -> list[str]:
        """Each that is set, in words."""
        parts = {f"avoid {part}": listed(list(map(repr, names or ()))) for part, names in (self.avoid or {}).items()}
        parts |= {name: repr(value) for name, value in self.besides_avoid().items()}
        return [f"{name} {value}" for name, value in parts.items() if value]

    def besides_avoid(self) -> dict[str, Any]:
        """The other filters that are set."""
        group = PathFilters if isinstance(self, PathFilters) else Filters
        values = {one.name: getattr(self, one.name) for one in fields(group) if getattr(self, one.name) != one.default}
        return {name: value for name, value in values.items() if name != "avoid" and value not in ([], {})}


@dataclass(frozen=True, kw_only=True)
class PathFilters(Filters):
    """With the rules for a path as a whole."""

    in_order_of: Annotated[
        PropertyName | None,
        Help("A relationship property, such as a date, whose values never decrease from the source onward."),
        LIVE_METHODS,
        Flag("PROPERTY"),
    ] = None
    descending: Annotated[Switch, Help("The values of `in_order_of` never increase.")] = False
    max_hops: Annotated[
        int | None, whole_or_none(0), Help("Take no more relationships than this."), LIVE_METHODS, Flag("N")
    ] = None

    def __post_init__(self) -> None:
        if self.descending and not self.in_order_of:
            raise invalid("in_order_of", None, "a property, since `descending` is set")

    @property
    def is_oriented(self) -> bool:
        return self.is_directed or self.in_order_of is not None or self.max_hops is not None


@dataclass(frozen=True, kw_only=True)
class Prices:
    """What an edge scores, if not its weight. Order, bounds and status then speak of the `score`."""

    relationship_cost: Annotated[
        Cypher | None,
        Help("A Cypher expression on `r` that scores in place of the weight, unless it is null."),
        Flag("CYPHER"),
    ] = None
    type_costs: Annotated[
        Mapping[str, float] | None,
        checked_as(mapping_of(TypeName, Number, MOST_TYPES) | None),
        Help("A factor for the scores of each type. Other types have 1."),
        Flag("TYPE=FACTOR", ("--type-costs", "--type-cost")),
    ] = None
    hub_penalty: Annotated[
        Number, Help("Add this times log2 of its degree for each node passed, and rank by that `score`.")
    ] = 0.0

    @property
    def is_priced(self) -> bool:
        return any(getattr(self, one.name) for one in fields(Prices))


@dataclass(frozen=True, kw_only=True)
class SearchRequest(Budgets, Filters, Prices, Request):
    """What every verb that walks the graph is asked."""

    method: Annotated[str, Help("Each verb declares this again, with its own choices.")] = "auto"
    match: Annotated[
        Literal["exact", "closest"],
        one_of("exact", "closest"),
        Help("Under `closest`, a name that fits nothing exactly stands for its best match, if that is good enough."),
    ] = "exact"
    on_unresolved: Annotated[
        OnUnresolved,
        one_of(*get_args(OnUnresolved)),
        Help("What to do with a name that fits no node or several, or a keyword that nothing carries."),
    ] = "error"
    max_staleness: Annotated[
        Number,
        Help("Search in buffered data up to this many seconds old. The answer's nodes and edges are still read live."),
        Flag("SECONDS"),
    ] = 0.0
    parameters: Annotated[
        Mapping[str, Any] | None,
        checked_as(PARAMETERS | None),
        Help("The value of each `$name` in the request's Cypher."),
        Flag("NAME=JSON", ("--param", "--parameters")),
    ] = None
