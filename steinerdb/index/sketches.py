"""What a search may ask of an index. All of it is hints, in the store's ids."""

from typing import NamedTuple, Protocol

from steinerdb.arrays import Labels
from steinerdb.store.adjacency import Arcs

HUB_DEGREE = 200  # a search does not expand a node above this degree, but reads its links to other hubs


class Sketch(NamedTuple):
    """For each round: the node's nearest landmark, its distance, and a shortest path from the node to it."""

    landmarks: list[int]
    distances: list[float]
    paths: list[list[int]]  # one stops short if a node on it has been deleted


class Sketches(Protocol):
    contradicted: bool  # set by whoever sees that the graph has changed since the build
    is_exact: bool  # the pivot labels give every distance
    size: int  # the nodes that were indexed

    @property
    def is_credible(self) -> bool:
        """Its distances may be shown, marked as not confirmed."""

    @property
    def is_current(self) -> bool:
        """Bounds may rest on its distances."""

    def sketches(self, nodes: list[int]) -> dict[int, Sketch]:
        """Of the nodes that were indexed."""

    def landmark_labels(self, nodes: list[int]) -> Labels:
        """The sketches without their paths. A node that was not indexed has an empty row."""

    def pivot_labels(self, nodes: list[int]) -> Labels:
        """The rows are empty if the index has no such labels."""

    def pivot_paths(self, stops: list[tuple[int, int]]) -> list[list[int]]:
        """By exact labels, the path of each (node, pivot). One stops short if a node on it has been deleted."""

    def hub_links(self, hubs: list[int]) -> Arcs:
        """From each of `hubs` to other hubs."""
