"""Numbers 0, 1, 2, ... for ids, in the order met: a hash table with open addressing."""

import numpy as np

from steinerdb.arrays import Ids, Small, as_ids, with_room
from steinerdb.kernels import inner_kernel, kernel

NONE = -1  # in place of a number


class Numbering:
    def __init__(self, room: int = 0) -> None:
        self.ids = as_ids([])  # by number
        self._known = np.empty(room, np.int64)  # those, and room for more
        self._table = _table_for(room)

    @property
    def nbytes(self) -> int:
        return self._known.nbytes + self._table.nbytes

    def numbers(self, ids: Ids) -> Ids:
        """New ids are added."""
        most = len(self.ids) + len(ids)
        self._known = with_room(self._known, most)
        if len(self._table) < 2 * most:
            self._table = _table_for(most)
            _number(self._table, self._known, 0, self.ids)
        numbers, count = _number(self._table, self._known, len(self.ids), ids)
        self.ids = self._known[:count]
        return numbers

    def find(self, ids: Ids) -> Ids:
        """New ids are not added, and get `NONE`."""
        return _find(self._table, self._known, ids)


def _table_for(ids: int) -> Small:
    """Of numbers. Its size is a power of two, and it is at most half full."""
    return np.full(2 << ids.bit_length(), NONE, np.int32)


@inner_kernel
def _slot(table: Small, known: Ids, sought: int) -> int:
    """Where its number is, or would be. The factor is Knuth's, whose middle bits spread ids that lie close."""
    mask = len(table) - 1
    slot = (sought * 0x5851F42D4C957F2D >> 29) & mask
    while table[slot] != NONE and known[table[slot]] != sought:
        slot = (slot + 1) & mask
    return slot


@kernel
def _number(table: Small, known: Ids, count: int, ids: Ids) -> tuple[Ids, int]:
    numbers = np.empty(len(ids), np.int64)
    for i in range(len(ids)):
        slot = _slot(table, known, ids[i])
        if table[slot] == NONE:
            table[slot], known[count] = count, ids[i]
            count += 1
        numbers[i] = table[slot]
    return numbers, count


@kernel
def _find(table: Small, known: Ids, ids: Ids) -> Ids:
    numbers = np.empty(len(ids), np.int64)
    for i in range(len(ids)):
        numbers[i] = table[_slot(table, known, ids[i])]
    return numbers
