"""Hashes of 64 bits, by which the indexer tells what has changed. They guard against chance, not against malice."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from steinerdb.arrays import Ids, Lists, as_floats, as_ids
from steinerdb.kernels import inner_kernel, kernel

Digests = NDArray[np.uint64]


def mixed(*columns: NDArray[Any]) -> Digests:
    """One for each row. The columns hold values of 64 bits."""
    digests = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        _mix_in(digests, np.ascontiguousarray(column).view(np.uint64))
    return digests


def list_digests(lists: Lists) -> Digests:
    """It is 0 for an empty list. A whole number counts the same as an integer and as a float."""
    return _list_digests(lists.start, as_floats(lists.values).view(np.uint64))


def list_maxima(lists: Lists) -> Ids:
    """Of integers that are 0 or more. It is 0 for an empty list."""
    return _list_maxima(lists.start, as_ids(lists.values))


@inner_kernel
def _mix(digest: np.uint64, value: np.uint64) -> np.uint64:
    """The step and the finaliser of Steele, Lea and Flood's SplitMix64."""
    bits = (digest ^ value) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def _mix_in(digests: Digests, values: Digests) -> None:
    for row in range(len(digests)):
        digests[row] = _mix(digests[row], values[row])


@kernel
def _list_digests(start: Ids, values: Digests) -> Digests:
    digests = np.zeros(len(start) - 1, np.uint64)
    for row in range(len(digests)):
        for at in range(start[row], start[row + 1]):
            digests[row] = _mix(digests[row], values[at])
    return digests


@kernel
def _list_maxima(start: Ids, values: Ids) -> Ids:
    largest = np.zeros(len(start) - 1, np.int64)
    for row in range(len(largest)):
        for at in range(start[row], start[row + 1]):
            largest[row] = max(largest[row], values[at])
    return largest
