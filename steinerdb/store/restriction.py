"""What a request lets its paths pass through, as Cypher conditions and their parameters."""

from dataclasses import dataclass, replace
from typing import Any, Self


@dataclass(frozen=True, slots=True)
class Rules:
    """The part of a restriction that shapes the statements. Each method fills the placeholder of its name."""

    avoids: bool = False
    node_where: str | None = None
    relationship_where: str | None = None
    limits_degree: bool = False
    penalises: bool = False

    def allows_end(self, types: str, node: str) -> str:
        return self._unless_exempt(node, self._node_conditions(node))

    def allows(self, types: str, node: str) -> str:
        light = [f"{_degree(types, node)} <= $most_degree"] * self.limits_degree
        return self._unless_exempt(node, self._node_conditions(node) + light)

    def allows_link(self, types: str) -> str:
        conditions = ["NOT type(r) IN $avoided_types"] * self.avoids
        return " AND ".join(conditions + _predicate(self.relationship_where)) or "true"

    def toll(self, types: str, one: str, other: str) -> str:
        """Half of each end's binary logarithm of its degree, so that a path pays in full for each step."""
        logarithms = f"log({_degree(types, one)}) + log({_degree(types, other)})"
        return f"$hub_penalty * ({logarithms}) / log(4)" if self.penalises else "null"

    def _node_conditions(self, node: str) -> list[str]:
        avoided = [f"NOT id({node}) IN $avoided", f"none(label IN labels({node}) WHERE label IN $avoided_labels)"]
        return avoided * self.avoids + [f"all(n IN [{node}] WHERE {one})" for one in _predicate(self.node_where)]

    @staticmethod
    def _unless_exempt(node: str, conditions: list[str]) -> str:
        return f"(id({node}) IN $exempt OR {' AND '.join(conditions)})" if conditions else "true"


@dataclass(frozen=True, slots=True)
class Restriction:
    exempt: tuple[int, ...] = ()  # the named nodes, which no filter excludes
    avoided: tuple[int, ...] = ()
    avoided_labels: tuple[str, ...] = ()
    avoided_types: tuple[str, ...] = ()
    node_where: str | None = None
    relationship_where: str | None = None
    most_degree: int | None = None
    hub_penalty: float = 0.0

    def __bool__(self) -> bool:
        return self.rules != Rules()

    @property
    def rules(self) -> Rules:
        avoids = bool(self.avoided or self.avoided_labels or self.avoided_types)
        return Rules(
            avoids, self.node_where, self.relationship_where, self.most_degree is not None, self.hub_penalty > 0
        )

    @property
    def parameters(self) -> dict[str, Any]:
        names = "exempt", "avoided", "avoided_labels", "avoided_types", "most_degree", "hub_penalty"
        return {name: getattr(self, name) for name in names} if self else {}

    def exempting(self, nodes: list[int]) -> Self:
        return replace(self, exempt=(*self.exempt, *nodes))


def _degree(types: str, node: str) -> str:
    return f"COUNT {{ ({node})-[{types}]-() }}"


def _predicate(text: str | None) -> list[str]:
    """It is the user's own Cypher. The line break ends any comment in it, and null counts as false."""
    return [f"coalesce(({text}\n), false)"] if text else []
