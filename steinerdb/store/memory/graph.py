"""A graph and its index values, held in memory."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from steinerdb.arrays import Csr, Ids


@dataclass(frozen=True)
class MemoryGraph:
    """A node's id is its number in `arcs`. Its edges are all of one type, and nothing has properties."""

    arcs: Csr
    keys: Sequence[str]
    keywords: Sequence[Set[str]]  # of each node: its words, and its labels with a colon before them

    @cached_property
    def degrees(self) -> Ids:
        return np.diff(self.arcs.start)

    @cached_property
    def ids(self) -> dict[str, int]:
        return {key: node for node, key in enumerate(self.keys)}

    @property
    def counts(self) -> list[int]:
        return [self.arcs.size, len(self.arcs.head) // 2]


@dataclass(frozen=True)
class MemoryIndex:
    """What a build would have written."""

    header: dict[str, Any]
    values: dict[int, dict[str, Any]]  # by node and field
    shards: dict[str, dict[str, Any]]  # by key
