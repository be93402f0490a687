"""The graph as one request may see it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

from steinerdb.requests.shared import Filters, PathFilters, Prices


@dataclass(frozen=True)
class Scope:
    """A request's filters and prices, with the nodes that they name. The default bars and prices nothing."""

    filters: Filters = field(default_factory=Filters)
    prices: Prices = field(default_factory=Prices)
    parameters: Mapping[str, Any] = field(default_factory=dict)  # of the Cypher in those two
    exempt: tuple[int, ...] = ()  # the nodes that no filter excludes
    avoided: tuple[int, ...] = ()  # the nodes of `filters.avoid`
    may_scan: bool = False

    @property
    def avoids(self) -> bool:
        return bool(self.avoided or self.filters.avoided("labels") or self.filters.avoided("types"))

    @property
    def bars_nodes(self) -> bool:
        filters = self.filters
        return bool(self.avoids or filters.where or filters.node_where) or filters.max_degree is not None

    @property
    def has_conditions(self) -> bool:
        return bool(self.filters.node_where or self.filters.relationship_where or self.filters.where)

    @property
    def order(self) -> str | None:
        """The property that gives arcs their moments."""
        return self.filters.in_order_of if isinstance(self.filters, PathFilters) else None

    @cached_property
    def is_priced(self) -> bool:
        """Arcs may score otherwise than they weigh."""
        return self.prices.is_priced

    @cached_property
    def alters_distances(self) -> bool:
        """So the index, which saw the whole graph at its weights, does not speak of this one."""
        return self.avoids or self.is_priced or bool(self.filters.besides_avoid())

    @property
    def is_repeatable(self) -> bool:
        """With no commit between them, two reads give the same.

        A user's Cypher may ask the clock. And what moments mean depends on the first that a request has met.
        """
        cypher = self.filters.node_where or self.filters.relationship_where or self.prices.relationship_cost
        return not (cypher or self.order)

    @property
    def identity(self) -> str:
        """Repeatable scopes with the same one see the same arcs, at the same scores."""
        if not self.alters_distances:
            return ""
        filters = [getattr(self.filters, one.name) for one in fields(Filters)]
        prices = [getattr(self.prices, one.name) for one in fields(Prices)]
        of_nodes = self.avoided or self.filters.avoided("labels") or self.filters.where
        exempt = sorted(set(self.exempt)) if of_nodes or self.filters.max_degree is not None else []
        return repr([filters, prices, self.filters.is_oriented, self.avoided, exempt])

    def exempting(self, nodes: Iterable[int]) -> Self:
        return replace(self, exempt=(*self.exempt, *nodes))
