"""A build that serves requests, and what has been decoded of it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from steinerdb.index.layout import Header
from steinerdb.index.shards import DecodedShard
from steinerdb.results import IndexState
from steinerdb.store.brought import NOTHING_BROUGHT, Brought
from steinerdb.store.layers import Layer
from steinerdb.store.protocols import Entry


class Sketch(NamedTuple):
    """For each round: the node's nearest landmark, its distance, and a shortest path from the node to it."""

    landmarks: list[int]
    distances: list[float]  # one is an int if it is exact
    paths: list[list[int]]  # if a node on one has been deleted, it stops short, and its end stands for the landmark


@dataclass(frozen=True, slots=True)
class StoredIndex:
    """Each request has its own, which it fills from the buffer or the store."""

    identity: str  # of the graph and the build
    header: Header
    layers: list[Layer]
    has_lists: bool  # of the words that the graph's definition has now
    text_index: str | None  # the full-text index, if it still fits the definition
    brought: Brought
    sketches: dict[int, Sketch] = field(default_factory=dict)
    shards: dict[str, DecodedShard | None] = field(default_factory=dict)  # None: looked for, and not there

    @classmethod
    def of(cls, entry: Entry, brought: Brought = NOTHING_BROUGHT) -> "StoredIndex | None":
        if not (header := Header.of(entry)):
            return None
        same_text = header.text == entry.definition.text_properties
        same_labels = header.shape.get("labels") == entry.definition.shape["labels"]
        return cls(
            f"{entry.name} {header.revision}",
            header,
            header.layers(entry.name),
            has_lists=same_text and header.keywords > 0,
            text_index=header.text_index if same_text and same_labels else None,
            brought=brought,
        )

    def state(self, entry: Entry, counts: list[int] | None) -> IndexState:
        """By the catalog and the counts alone. With no counts, it is never `current`."""
        header = self.header
        if header.mending or counts not in (None, header.counts) or header.shape != entry.definition.shape:
            return "stale"
        return "current" if entry.definition.frozen and counts else "unverified"
