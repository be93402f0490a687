"""The `IndexValues` of a build in Neo4j."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from steinerdb import tuning
from steinerdb.errors import SteinerDBError
from steinerdb.store.brought import entries_in
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.holders import holder_fragments, layer_parameter
from steinerdb.store.neo4j.shard_nodes import ShardNodes
from steinerdb.store.protocols import Stop


@dataclass(frozen=True, slots=True)
class Neo4jIndexValues:
    cursor: Cursor
    name: str  # of the graph
    layers: list[Layer]  # each node is read from the first that it has
    revision: int

    def read(self, ids: list[int], fields: Sequence[str]) -> dict[int, list[Any]]:
        rows = []
        for first in range(0, len(ids), tuning.SKETCHES_PER_TRIP):
            rows += self._rows("index/values", ids=ids[first : first + tuning.SKETCHES_PER_TRIP], fields=fields)
        self.cursor.ledger.index_entries += entries_in(rows)
        return {row[0]: row[1:] for row in rows}

    def later_runs(self, stops: list[Stop]) -> list[list[list[Any]]]:
        file = "index/later_runs_1" if self.layers[0].format == 1 else "index/later_runs"
        found = self._followed(file, stops, runs=tuning.RUNS_PER_TRIP)
        self.cursor.ledger.index_entries += entries_in(run for runs in found for run in runs)
        return found

    def towards_pivots(self, stops: list[Stop]) -> list[list[int]]:
        stretches = [path[1:] for path in self._followed("index/pivot_paths", stops, hops=tuning.HOPS_PER_TRIP)]
        self.cursor.ledger.index_entries += sum(map(len, stretches))
        return stretches

    def shards(self, keys: list[str]) -> list[Row]:
        return ShardNodes(self.cursor, self.name, self.revision).read(keys)

    def _followed(self, file: str, stops: list[Stop], **parameters: Any) -> list[list[Any]]:
        try:
            return self._rows(file, stops=stops, **parameters)
        except SteinerDBError as error:
            if error.code != "invalid_cypher":
                raise
            self.cursor.ledger.find_index_damaged("a path that the server followed")  # it met a value of another type
            return [[] for _ in stops]

    def _rows(self, file: str, **parameters: Any) -> list[Any]:
        text = self.cursor.statement(file, **holder_fragments(self.cursor.definition, self.layers))
        return list(self.cursor.read_text(text, layers=layer_parameter(self.layers), **parameters)["rows"])
