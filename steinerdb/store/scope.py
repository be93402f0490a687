"""The graph as one request may see it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Self

from steinerdb.requests.shared import Filters, Prices


@dataclass(frozen=True)
class Scope:
    """A request's filters and prices, with the nodes that they name. The default bars and prices nothing."""

    filters: Filters = field(default_factory=Filters)
    prices: Prices = field(default_factory=Prices)
    exempt: tuple[int, ...] = ()  # the nodes that no filter excludes
    avoided: tuple[int, ...] = ()  # the nodes of `filters.avoid`
    may_scan: bool = False

    @property
    def avoids(self) -> bool:
        return bool(self.avoided or self.filters.avoided("labels") or self.filters.avoided("types"))

    @property
    def has_conditions(self) -> bool:
        return bool(self.filters.node_where or self.filters.relationship_where)

    @cached_property
    def is_priced(self) -> bool:
        """Arcs may score more than they weigh."""
        return any(getattr(self.prices, one.name) != one.default for one in fields(Prices))

    @cached_property
    def alters_distances(self) -> bool:
        """So the index, which saw the whole graph at its weights, does not speak of this one."""
        others = (one for one in fields(Filters) if one.name != "avoid")
        return self.avoids or self.is_priced or any(getattr(self.filters, one.name) != one.default for one in others)

    def exempting(self, nodes: Iterable[int]) -> Self:
        return replace(self, exempt=(*self.exempt, *nodes))
