"""Where a node keeps its index values. A graph has two slots of them, which builds alternate between."""

from typing import NamedTuple

from steinerdb.definition import RESERVED

SLOTS = ("a", "b")


class Layer(NamedTuple):
    """The values that one build or refresh has written."""

    prefix: str
    stamp: list[int]  # the format, and the id of the build or refresh. A node adds its own id.

    @classmethod
    def of(cls, graph: str, slot: str, version: int, build: int) -> "Layer":
        return cls(prefix_of(graph, slot), [version, build])


def other_slot(slot: str) -> str:
    first, second = SLOTS
    return second if slot == first else first


def prefix_of(graph: str, slot: str) -> str:
    return f"{RESERVED}_{graph}_{slot}_"
