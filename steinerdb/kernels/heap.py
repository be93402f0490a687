"""A binary min-heap in two arrays. An item is pushed again when its key falls, and stale copies are skipped."""

import numpy as np

from steinerdb.arrays import Floats, Ids
from steinerdb.kernels import inner_kernel


@inner_kernel
def new_heap(capacity: int) -> tuple[Floats, Ids, int]:
    """Keys, items and size. A literal 0 for a size would make numba compile `push` twice."""
    keys = np.empty(capacity + 1, np.float64)
    return keys, np.empty(capacity + 1, np.int64), capacity - capacity


@inner_kernel
def push(keys: Floats, items: Ids, size: int, key: float, item: int) -> int:
    """Returns the new size."""
    at = size
    while at > 0 and keys[(at - 1) >> 1] > key:
        keys[at], items[at] = keys[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], items[at] = key, item
    return size + 1


@inner_kernel
def pop(keys: Floats, items: Ids, size: int) -> int:
    """Removes keys[0] and items[0], which the caller has read. Returns the new size."""
    size -= 1
    key, item = keys[size], items[size]
    at, child = 0, 1
    while child < size:
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[at], items[at] = keys[child], items[child]
        at, child = child, 2 * child + 1
    keys[at], items[at] = key, item
    return size
