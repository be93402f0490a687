"""Choosing each round's landmarks. Every component gets at least one in every round."""

from collections.abc import Callable

import numpy as np

from steinerdb.arrays import Csr, Ids
from steinerdb.kernels.graphs import components


class _Chooser:
    def __init__(self, graph: Csr, seed: int) -> None:
        self._random = np.random.default_rng(seed)
        _, self._component, self._sizes = np.unique(components(graph), return_inverse=True, return_counts=True)
        self._firsts = np.cumsum(self._sizes) - self._sizes
        ties = self._random.random(graph.size)
        self._by_degree = np.lexsort((ties, -np.diff(graph.start), self._component))

    def hub(self, rank: int) -> Ids:
        """In each component, the node whose degree has this rank."""
        return self._by_degree[self._firsts + rank % self._sizes]

    def sample(self, exponent: int) -> Ids:
        """2**exponent random nodes, and one more in each component that they miss."""
        nodes = len(self._component)
        chosen = self._random.choice(nodes, 2 ** (exponent % nodes.bit_length()), replace=False)
        missed = np.setdiff1d(np.arange(len(self._sizes)), self._component[chosen])
        spares = self._by_degree[self._firsts[missed] + self._random.integers(self._sizes[missed])]
        return np.concatenate([chosen, spares])


SELECTIONS: dict[str, Callable[[_Chooser, int], Ids]] = {
    "mixed": lambda choose, number: choose.sample(number) if number % 2 else choose.hub(number // 2),
    "sets": lambda choose, number: choose.sample(number),  # Gubichev and Neumann's own
}


def seed_sets(graph: Csr, selection: str, rounds: int | None, seed: int) -> list[Ids]:
    """By default, log2 of the number of nodes many."""
    chooser = _Chooser(graph, seed)
    return [SELECTIONS[selection](chooser, n) for n in range(rounds or max(1, graph.size.bit_length() - 1))]
