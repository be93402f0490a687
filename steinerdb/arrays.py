"""Names for the array types that pass between the layers."""

import math
import tempfile
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from steinerdb import tuning

Ids = NDArray[np.int64]
Small = NDArray[np.int32]  # node numbers, where there are very many of them
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Pair = tuple[int, int]  # two nodes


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


class Digraph(Csr):
    """As `Csr`, but an arc leads only from its tail to its head."""

    __slots__ = ()


class Labels(NamedTuple):
    """Row r's pivots, and its distances to them, are start[r] to start[r + 1] of `pivot` and `distance`.

    Two nodes that share a pivot are at most the sum of their distances to it apart.
    """

    start: Ids
    pivot: Ids | Small
    distance: Floats

    def rows(self, rows: Ids) -> "Labels":
        counts = self.start[rows + 1] - self.start[rows]
        places = ranges(self.start[rows], counts)
        return Labels(starts(counts), self.pivot[places], self.distance[places])

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        """A value for each row, repeated for each of its entries."""
        return np.repeat(values, np.diff(self.start))


class Lists(NamedTuple):
    """List r is start[r] to start[r + 1] of `values`."""

    start: Ids
    values: NDArray[Any]

    @classmethod
    def of(cls, lists: Sequence[Sequence[float]]) -> "Lists":
        start = starts(list(map(len, lists)))
        return cls(start, np.fromiter(chain.from_iterable(lists), np.float64, start[-1]))

    def trimmed(self) -> "Lists":
        return Lists(self.start, self.values[: self.start[-1]])


class Entries(NamedTuple):
    """Candidate lists, flat: the list of anchor[i] has node[i], at distance[i] from it."""

    anchor: Ids
    node: Ids
    distance: Floats

    @classmethod
    def joined(cls, parts: Iterable["Entries"]) -> "Entries":
        return cls(*map(np.concatenate, zip(cls(as_ids([]), as_ids([]), as_floats([])), *parts, strict=True)))

    def only(self, places: Ids | Mask | slice) -> "Entries":
        return Entries(self.anchor[places], self.node[places], self.distance[places])


def table(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Not initialised. A large one lies in a temporary file, which the system keeps in memory only if it can."""
    if math.prod(shape) * np.dtype(dtype).itemsize <= tuning.LARGEST_IN_MEMORY:
        return np.empty(shape, dtype)
    with tempfile.TemporaryFile() as file:
        return np.asarray(np.memmap(file, dtype, "w+", shape=shape))


def with_room(array: NDArray[Any], length: int, blank: ArrayLike = 0) -> NDArray[Any]:
    """The array itself if it is that long, or else a copy that has room to spare, filled with `blank`."""
    if len(array) >= length:
        return array
    longer = np.full(int(tuning.GROWTH * length), blank, array.dtype)
    longer[: len(array)] = array
    return longer


def starts(counts: ArrayLike) -> Ids:
    """Where each of some consecutive runs begins, and where the last one ends."""
    return np.concatenate([as_ids([0]), np.cumsum(as_ids(counts))])


def ranges(firsts: Ids, counts: Ids) -> Ids:
    """counts[0] numbers from firsts[0] on, then counts[1] from firsts[1] on, and so on."""
    return np.repeat(firsts - starts(counts)[:-1], counts) + np.arange(counts.sum())


def rising_order(values: Floats) -> Ids:
    """As a stable argsort of values that are 0 or more, but nearly equal ones tie.

    Such floats sort as their bits do. With the lowest bits replaced by the place, numpy's fast plain sort serves.
    """
    place_bits = (1 << len(values).bit_length()) - 1
    keys = values.view(np.int64) & ~place_bits | np.arange(len(values))
    keys.sort()
    return keys & place_bits


def least_by_key(keys: Ids | Small, values: Floats) -> tuple[Ids, Floats]:
    """The distinct keys in order, and the least value of each."""
    order = np.argsort(keys)
    keys = keys[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    return as_ids(keys[firsts]), np.minimum.reduceat(values[order], firsts)


def looked_up(keys: Ids, values: Floats, wanted: Ids | Small) -> Floats:
    """The value of each wanted key, or inf. `keys` must ascend."""
    if not len(keys):
        return np.full(len(wanted), np.inf)
    places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[places] == wanted, values[places], np.inf)


def are_whole(numbers: Floats) -> bool:
    """They are integers, and small enough that a float holds each exactly."""
    return bool((numbers == np.floor(numbers)).all() and numbers.max(initial=0) < 2**53)


def as_ids(values: ArrayLike) -> Ids:
    return np.ascontiguousarray(values, np.int64)


def as_floats(values: ArrayLike) -> Floats:
    return np.ascontiguousarray(values, np.float64)


def mask_of(nodes: ArrayLike, size: int) -> Mask:
    mask = np.zeros(size, np.bool_)
    mask[as_ids(nodes)] = True
    return mask


def ascending(few: Ids) -> Ids:
    """As `np.unique`, which takes longer for a few."""
    return as_ids(sorted(set(few.tolist())))


def distinct(nodes: Ids) -> Ids:
    """Each node once, in order of first appearance."""
    return nodes[np.sort(np.unique(nodes, return_index=True)[1])]
