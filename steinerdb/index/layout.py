"""The stored form of the index. It is users' data: a change needs a new FORMAT and a migration."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal, cast

from pydantic import Field, ValidationError

from steinerdb.requests.indexing import LONGEST_LIST, MOST_ROUNDS, SELECTIONS
from steinerdb.requests.kinds import Text, checked_as, whole
from steinerdb.requests.parsing import adapter
from steinerdb.store.layers import SLOTS, Layer, other_slot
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

_Count = Annotated[int, Field(ge=0, le=2**48)]  # more than Neo4j stores, with room to multiply by the rounds
_Id = Annotated[int, Field(ge=1, le=2**62)]
_Kind = Annotated[str, checked_as(Literal[PIVOT, PMI, BOUNDK])]


@dataclass(frozen=True, slots=True)
class Header:
    """Describes the build that serves requests. Storing it is a build's last write."""

    format: int
    slot: Annotated[str, checked_as(Literal[SLOTS])]
    build: _Id
    revision: _Id  # the id of the last refresh, or else of the build; each is larger than the one before
    built: str
    seconds: float
    shape: dict[str, Any]  # of the definition
    counts: list[int]  # of nodes and relationships, from the count store
    nodes: _Count
    rounds: Annotated[int, whole(1, MOST_ROUNDS)]
    selection: Annotated[str, checked_as(Literal[SELECTIONS])]
    seed: Annotated[int, whole(0)]
    bytes: _Count
    text: list[str]  # the properties in which `text_index` and the lists find words
    text_index: Text | None
    compressed: bool
    labels: Literal["trees", "exact"] | None
    lists: dict[_Kind, Annotated[int, whole(1, LONGEST_LIST)]]  # for each kind that was built, the most in a list
    keywords: int  # how many have lists
    written: dict[str, int]  # the nodes and keywords that the last build or refresh had to write

    @staticmethod
    @lru_cache  # each request asks twice, and as a rule of the same entry as the last
    def of(entry: Entry) -> "Header | None":
        """None if there is no index, or one that is damaged or in a later format."""
        if not entry.index or entry.index.get("format") != FORMAT:
            return None
        try:
            return cast(Header, adapter(Header).validate_python(entry.index))
        except ValidationError:
            return None

    @property
    def sketch_fields(self) -> tuple[str, ...]:
        """Under compression a node may have routes in place of a sketch."""
        return (*SKETCH_FIELDS, *ROUTE_FIELDS) if self.compressed else SKETCH_FIELDS

    def base_layer(self, graph: str) -> Layer:
        return Layer.of(graph, self.slot, self.format, self.build)

    def layers(self, graph: str) -> list[Layer]:
        """A refresh writes to the idle slot, and its values count from there until they have been moved."""
        base = self.base_layer(graph)
        if self.revision == self.build:
            return [base]
        return [Layer.of(graph, other_slot(self.slot), self.format, self.revision), base]


def is_newer(entry: Entry) -> bool:
    """Its index is in a later format."""
    version = (entry.index or {}).get("format")
    return isinstance(version, int) and version > FORMAT
