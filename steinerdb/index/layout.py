"""The stored form of the index. It is users' data: a change needs a new FORMAT and a migration."""

from dataclasses import dataclass
from typing import Any, Literal, Self

from steinerdb.store.layers import Layer, other_slot
from steinerdb.store.protocols import Entry

FORMAT = 1

# List properties of a node. Round i's run of ancestors is PATHS[OFFSETS[i]..OFFSETS[i + 1]].
LANDMARKS, DISTANCES, OFFSETS, PATHS = SKETCH_FIELDS = ("landmarks", "distances", "offsets", "paths")
# In their place, on a node that compression has dropped. Round i begins with the route VIA[i].
VIA, EXITS, LENGTHS, ROUTE_OFFSETS, ROUTES = ROUTE_FIELDS = ("via", "exits", "lengths", "routeOffsets", "routes")
# Of hubs. The weights are left out on a graph that has none.
HUBS, HUB_WEIGHTS = HUB_FIELDS = ("hubs", "hubWeights")
# Of every node, if the graph has keywords or the labels are exact.
PIVOTS, PIVOT_DISTANCES = LABEL_FIELDS = ("pivots", "pivotDistances")
ONWARD = "onward"  # with exact labels
PREORDERS = "preorders"  # with the lists of boundk
FIELDS = (*SKETCH_FIELDS, *ROUTE_FIELDS, *HUB_FIELDS, *LABEL_FIELDS, ONWARD, PREORDERS)

# The kinds of candidate lists. The last is the entry edge partition, which goes with BOUNDK.
PIVOT, PMI, BOUNDK, PARTITION = "pivot", "pmi", "boundk", "partition"


@dataclass(frozen=True, slots=True)
class Header:
    """Describes the build that serves requests. Storing it is a build's last write."""

    format: int
    slot: str
    build: int
    revision: int  # the id of the last refresh, or else of the build; each is larger than the one before
    built: str
    seconds: float
    shape: dict[str, Any]  # of the definition
    counts: list[int]  # of nodes and relationships, from the count store
    nodes: int
    rounds: int
    selection: str
    seed: int
    bytes: int
    text: list[str]  # the properties in which `text_index` and the lists find words
    text_index: str | None
    compressed: bool
    labels: Literal["trees", "exact"] | None
    lists: dict[str, int]  # for each kind that was built, the most that a list holds
    keywords: int  # how many have lists
    written: dict[str, int]  # the nodes and keywords that the last build or refresh had to write

    @classmethod
    def of(cls, entry: Entry) -> Self | None:
        """None if there is no index, or only one in a later format."""
        return cls(**entry.index) if entry.index and entry.index["format"] == FORMAT else None

    def base_layer(self, graph: str) -> Layer:
        return Layer.of(graph, self.slot, self.format, self.build)

    def layers(self, graph: str) -> list[Layer]:
        """A refresh writes to the idle slot, and its values count from there until they have been moved."""
        base = self.base_layer(graph)
        if self.revision == self.build:
            return [base]
        return [Layer.of(graph, other_slot(self.slot), self.format, self.revision), base]
