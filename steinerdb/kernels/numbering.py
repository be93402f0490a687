"""Numbers 0, 1, 2, ... for ids, in the order met: a hash table with open addressing."""

import numpy as np

from steinerdb.arrays import Ids, as_ids
from steinerdb.kernels import kernel


class Numbering:
    def __init__(self) -> None:
        self.ids = as_ids([])  # by number
        self._table = as_ids([])  # numbers, or -1

    def numbers(self, ids: Ids) -> Ids:
        known = np.concatenate([self.ids, ids])  # room for all to be new
        if len(self._table) < 2 * len(known):
            self._table = np.full(4 << len(known).bit_length(), -1)
            _number(self._table, known, 0, self.ids)
        numbers, count = _number(self._table, known, len(self.ids), ids)
        self.ids = known[:count]
        return numbers


@kernel
def _number(table: Ids, known: Ids, count: int, ids: Ids) -> tuple[Ids, int]:
    numbers, mask = np.empty(len(ids), np.int64), len(table) - 1
    for i in range(len(ids)):
        slot = (ids[i] * 0x5851F42D4C957F2D >> 29) & mask
        while table[slot] >= 0 and known[table[slot]] != ids[i]:
            slot = (slot + 1) & mask
        if table[slot] < 0:
            table[slot], known[count] = count, ids[i]
            count += 1
        numbers[i] = table[slot]
    return numbers, count
