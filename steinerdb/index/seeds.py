"""Choosing each round's landmarks. Every component gets at least one in every round."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from steinerdb import tuning
from steinerdb.arrays import Csr, Ids
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.graphs import components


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


def carried_over(graph: Csr, before: list[Ids], fresh: list[Ids]) -> list[Ids]:
    """Each round's landmarks that remain, and `fresh` ones in the components that have none left."""
    component = components(graph)
    # Components may have merged, and the first round tells them apart by having one landmark in each.
    first = before[0][np.argsort(-np.diff(graph.start)[before[0]], kind="stable")]
    kept = [first[np.unique(component[first], return_index=True)[1]], *before[1:]]
    return [
        np.concatenate([old, new[~np.isin(component[new], component[old])]])
        for old, new in zip(kept, fresh, strict=True)
    ]
