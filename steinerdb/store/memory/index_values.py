"""The `IndexValues` of a build in memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from steinerdb.ledger import Ledger
from steinerdb.store.memory.graph import MemoryIndex
from steinerdb.store.protocols import Stop


@dataclass(frozen=True, slots=True)
class MemoryIndexValues:
    """A stretch is as short as it may be: one stored run towards a landmark, and one hop towards a pivot."""

    index: MemoryIndex
    ledger: Ledger

    def read(self, ids: list[int], fields: Sequence[str]) -> dict[int, list[Any]]:
        if not ids:
            return {}
        values = self.index.values
        rows = {node: [values[node].get(field) for field in fields] for node in ids if node in values}
        self._count([value or () for row in rows.values() for value in row])
        return rows

    def later_runs(self, stops: list[Stop]) -> list[list[list[Any]]]:
        found = [[self._run(node, number)] if node in self.index.values else [] for node, number in stops]
        self._count([nodes for runs in found for _, _, nodes in runs])
        return found

    def towards_pivots(self, stops: list[Stop]) -> list[list[int]]:
        hops = [[self._onward(node, pivot)] for node, pivot in stops]
        self._count(hops)
        return hops

    def shards(self, keys: list[str]) -> list[dict[str, Any]]:
        self.ledger.begin_round_trip()
        return [self.index.shards[key] for key in keys if key in self.index.shards]

    def _run(self, node: int, number: int) -> list[Any]:
        runs, lengths = self.index.values[node]["runs"], self.index.values[node].get("lengths")
        route, goes_on = divmod(runs[number], 2)
        return [bool(goes_on), lengths and lengths[route - runs[0] // 2], runs[runs[route] : runs[route + 1]]]

    def _onward(self, node: int, pivot: int) -> int:
        values = self.index.values.get(node, {})
        if pivot not in values.get("pivots", ()):
            return node
        return int(values["onward"][values["pivots"].index(pivot)])

    def _count(self, lists: Sequence[Sequence[Any]]) -> None:
        self.ledger.begin_round_trip()
        self.ledger.index_entries += sum(map(len, lists))
