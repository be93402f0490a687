"""All that was read since the database showed one mark, within a limit of memory."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

from steinerdb.ledger import Mark

ENTRY_BYTES = 400  # that Python needs for an entry besides its value: the key, the size and the links of the list


class Edition:
    """What was used longest ago goes first. Callers hold `lock`, also while they use a value that can change."""

    def __init__(self, mark: Mark, true_at: float, most_bytes: int) -> None:
        self.mark = mark
        self.true_at = true_at  # when the database last had that mark, at the earliest
        self.requests = 0  # that have had access to it
        self.most_bytes = most_bytes
        self.nbytes = 0
        self.lock = threading.Lock()
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()

    def get(self, key: Hashable) -> Any:
        """None if there is nothing."""
        if key not in self._entries:
            return None
        self._entries.move_to_end(key)
        return self._entries[key][0]

    def pop(self, key: Hashable) -> Any:
        value, size = self._entries.pop(key, (None, 0))
        self.nbytes -= size
        return value

    def put(self, key: Hashable, value: object, nbytes: int) -> None:
        self.pop(key)
        if (size := nbytes + ENTRY_BYTES) > self.most_bytes:
            return
        self._entries[key] = value, size
        self.nbytes += size
        while self.nbytes > self.most_bytes:
            self.pop(next(iter(self._entries)))
