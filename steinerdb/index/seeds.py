"""Choosing each round's landmarks. Every component gets at least one in every round."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids, Mask, Small, mask_of
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.forest import NO_PARENT, forest_of
from steinerdb.kernels.graphs import components, induced


class _Chooser:
    def __init__(self, graph: Csr, seed: int) -> None:
        self._random = np.random.default_rng(seed)
        _, self._component, self._sizes = np.unique(components(graph), return_inverse=True, return_counts=True)
        self._firsts = np.cumsum(self._sizes) - self._sizes
        self._graph, self._degrees = graph, np.diff(graph.start)
        self._by_degree = np.lexsort((self._random.random(graph.size), -self._degrees, self._component))
        self._singles: list[Ids] = []

    def single(self) -> Ids:
        """In each component, the next node by degree if that is a hub; else the farthest from those so far.

        Paths run through hubs. Where there are none, as on roads, paths to the rim cross the most ground.
        """
        chosen = self._by_degree[self._firsts + len(self._singles) % self._sizes]
        is_hub = self._degrees[chosen] > tuning.HUB_FACTOR * self._degrees.mean()
        if self._singles and not is_hub.all():
            distance = dijkstra(self._graph, np.concatenate(self._singles)).distance
            chosen = np.where(is_hub, chosen, np.lexsort((-distance, self._component))[self._firsts])
        self._singles.append(chosen)
        return chosen

    def central(self, number: int) -> Ids:
        """In each component, the next node by closeness to a random sample."""
        return self._by_closeness[self._firsts + number % self._sizes]

    def random(self) -> Ids:
        """A random node of each component."""
        return self._by_degree[self._firsts + self._random.integers(self._sizes)]

    @cached_property
    def _by_closeness(self) -> Ids:
        remoteness = np.zeros(self._graph.size)
        for _ in range(tuning.CLOSENESS_SAMPLE):
            remoteness += dijkstra(self._graph, self.random()).distance
        return np.lexsort((-self._degrees, remoteness, self._component))

    def sample(self, exponent: int) -> Ids:
        """2**exponent random nodes, and one more in each component that they miss."""
        nodes = len(self._component)
        chosen = self._random.choice(nodes, 2 ** (exponent % nodes.bit_length()), replace=False)
        missed = np.setdiff1d(np.arange(len(self._sizes)), self._component[chosen])
        spares = self._by_degree[self._firsts[missed] + self._random.integers(self._sizes[missed])]
        return np.concatenate([chosen, spares])


SELECTIONS: dict[str, Callable[[_Chooser, int], Ids]] = {
    "mixed": lambda choose, number: choose.sample(number) if number % 2 else choose.single(),
    "sets": lambda choose, number: choose.sample(number),  # Gubichev and Neumann's own
    "random": lambda choose, number: choose.random(),  # these two are Qiao and others' own
    "centrality": lambda choose, number: choose.central(number),
}


def seed_sets(graph: Csr, selection: str, rounds: int | None, seed: int) -> list[Ids]:
    """By default, log2 of the number of nodes many."""
    chooser = _Chooser(graph, seed)
    return [SELECTIONS[selection](chooser, n) for n in range(rounds or max(1, graph.size.bit_length() - 1))]


def carried_over(graph: Csr, parents: Small, selection: str, seed: int) -> list[Ids]:
    """Each round's landmarks, by the `parents` of earlier forests, and new ones in the components that have none."""
    component = components(graph)
    is_kept = ~_is_absorbed(graph, component, parents[0])
    nodes = np.arange(graph.size, dtype=np.int32)
    kept = [np.flatnonzero((parent == nodes) & is_kept) for parent in parents]
    rounds_covered = sum(mask_of(component[seeds], graph.size).astype(np.int16) for seeds in kept)
    is_lacking = np.asarray(rounds_covered)[component] < len(kept)
    if not is_lacking.any():
        return kept
    lacking = np.flatnonzero(is_lacking)
    fresh = (lacking[seeds] for seeds in seed_sets(induced(graph, is_lacking)[0], selection, len(kept), seed))
    return [
        np.concatenate([old, new[~np.isin(component[new], component[old])]])
        for old, new in zip(kept, fresh, strict=True)
    ]


def _is_absorbed(graph: Csr, component: Ids, first_parents: Small) -> Mask:
    """The nodes of components that have joined a larger one. Their landmarks would redraw that one's forests.

    The first round has one tree for each component, by which a reader tells them apart.
    """
    tree = forest_of(graph, first_parents).landmark
    sizes = np.bincount(tree[tree != NO_PARENT], minlength=graph.size)
    roots = np.flatnonzero(sizes)
    by_size = roots[np.argsort(-sizes[roots], kind="stable")]
    largest = by_size[np.unique(component[by_size], return_index=True)[1]]
    return np.isin(tree, np.setdiff1d(roots, largest))
