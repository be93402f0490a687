"""The stored form of the index. It is users' data: a change needs a new FORMAT and a migration."""

from dataclasses import dataclass
from typing import Any, Self

from steinerdb.store.catalog import Entry
from steinerdb.store.live import LiveGraph
from steinerdb.store.slots import Slot

FORMAT = 1

# List properties of every node. Round i's run of ancestors is PATHS[OFFSETS[i]..OFFSETS[i + 1]].
LANDMARKS, DISTANCES, OFFSETS, PATHS = SKETCH_FIELDS = ("landmarks", "distances", "offsets", "paths")
# List properties of hubs. The weights are left out on a graph that has none.
HUBS, HUB_WEIGHTS = HUB_FIELDS = ("hubs", "hubWeights")
FIELDS = SKETCH_FIELDS + HUB_FIELDS


@dataclass(frozen=True, slots=True)
class Header:
    """Describes the build that serves queries. Storing it is a build's last write."""

    format: int
    slot: str
    build: int
    built: str
    shape: dict[str, Any]  # of the definition
    counts: list[int]  # of nodes and relationships, from the count store
    nodes: int
    rounds: int
    selection: str
    seed: int
    bytes: int
    text: list[str]  # the properties in which `text_index` finds words
    text_index: str | None

    @classmethod
    def of(cls, entry: Entry) -> Self | None:
        """None if there is no index, or only one in a later format."""
        return cls(**entry.index) if entry.index and entry.index["format"] == FORMAT else None

    def values(self, graph: LiveGraph, name: str) -> Slot:
        return Slot(graph, name, self.slot, self.format, self.build)
