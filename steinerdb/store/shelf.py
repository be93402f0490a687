"""Index values as nodes of the index's own: the shards of candidate lists.

A shard belongs to the builds from its `since` up to, but not including, its `until`.
"""

from typing import Any

from steinerdb.definition import RESERVED
from steinerdb.store.connection import Row
from steinerdb.store.live import LiveGraph
from steinerdb.store.schema import create_index, drop_index
from steinerdb.store.statements import quoted, statement

FORMAT = 1
BYTES_PER_TRANSACTION = 8_000_000


class Shelf:
    """The shards as one build sees them."""

    def __init__(self, graph: LiveGraph, name: str, build: int) -> None:
        self._connection, self._meter = graph.connection, graph.meter
        self._name = f"{RESERVED}_{name}_lists"  # of their label, and of the schema index of their keys
        self._build = build

    def read(self, keys: list[str]) -> list[Row]:
        return list(
            self._connection.read(self._statement("shards"), self._meter, keys=keys, build=self._build)["shards"]
        )

    def digests(self) -> dict[str, str]:
        """By the key of each first shard."""
        return dict(self._connection.read(self._statement("shard_digests"), build=self._build)["digests"])

    def create(self) -> None:
        create_index(self._connection, "shard_index_create", self._name, label=quoted(self._name))

    def add(self, shards: list[Row]) -> None:
        batch, size = [], 0
        for shard in shards:
            batch.append(shard | {"format": FORMAT})
            size += sum(len(value) for value in shard.values() if isinstance(value, bytes))
            if size > BYTES_PER_TRANSACTION:
                self._write("shards_add", shards=batch)
                batch, size = [], 0
        if batch:
            self._write("shards_add", shards=batch)

    def retire(self, firsts: list[str]) -> None:
        """End the shards that go with these first ones. Earlier builds still see them."""
        if firsts:
            self._write("shards_retire", keys=[[key, *key.split("/0/", 1)] for key in firsts])

    def sweep(self) -> None:
        """Leave only what this build sees, whether earlier ones or failed later ones made the rest."""
        self._write("shards_sweep")

    def drop(self) -> None:
        self.sweep()
        drop_index(self._connection, self._name)

    def _statement(self, query: str) -> str:
        return statement(query, label=quoted(self._name))

    def _write(self, query: str, **parameters: Any) -> None:
        self._connection.rewrite(self._statement(query), build=self._build, **parameters)
