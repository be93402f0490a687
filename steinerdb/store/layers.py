"""Where a node keeps its index values. A graph has two slots of them, which builds alternate between."""

from typing import NamedTuple

from steinerdb.definition import RESERVED

SLOTS = ("a", "b")


class Layer(NamedTuple):
    """The values of one build."""

    prefix: str
    stamp: list[int]  # the format, and the id of the build. A node adds its own id.
    holders: str | None = None  # the label of the nodes that have the values, if they lie apart

    @classmethod
    def of(cls, graph: str, slot: str, version: int, build: int, *, apart: bool = False) -> "Layer":
        return cls(prefix_of(graph, slot), [version, build], holders_of(graph) if apart else None)

    @property
    def format(self) -> int:
        return self.stamp[0]


def other_slot(slot: str) -> str:
    first, second = SLOTS
    return second if slot == first else first


def prefix_of(graph: str, slot: str) -> str:
    return f"{RESERVED}_{graph}_{slot}_"


def holders_of(graph: str) -> str:
    """Their label, and the name of the schema index that finds them."""
    return f"{RESERVED}_{graph}_sketches"
