"""Names for the array types that pass between the layers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ids = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

ROUNDING = 1e-9  # relative: sums of weights that are this close count as equal


class Csr(NamedTuple):
    """An undirected simple graph: node v's arcs are start[v] to start[v + 1] of `head` and `weight`."""

    start: Ids
    head: Ids
    weight: Floats

    @property
    def size(self) -> int:
        return len(self.start) - 1

    def tails(self) -> Ids:
        return np.repeat(np.arange(self.size), np.diff(self.start))


def as_ids(values: ArrayLike) -> Ids:
    return np.ascontiguousarray(values, np.int64)


def as_floats(values: ArrayLike) -> Floats:
    return np.ascontiguousarray(values, np.float64)


def mask_of(nodes: ArrayLike, size: int) -> Mask:
    mask = np.zeros(size, np.bool_)
    mask[as_ids(nodes)] = True
    return mask


def distinct(nodes: Ids) -> Ids:
    """Each node once, in order of first appearance."""
    return nodes[np.sort(np.unique(nodes, return_index=True)[1])]
