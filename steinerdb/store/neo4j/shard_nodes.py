"""Index values as nodes of the index's own: the shards of candidate lists.

A shard belongs to the builds from its `since` up to, but not including, its `until`.
"""

from typing import Any

from steinerdb import tuning
from steinerdb.definition import RESERVED
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.schema import create_index, drop_index
from steinerdb.store.neo4j.statements import quoted, statement

NO_BUILD = 0  # a revision that sees no shard, so that its sweep takes them all


class ShardNodes:
    """The shards as one build sees them."""

    def __init__(self, cursor: Cursor, name: str, revision: int) -> None:
        self._connection, self._ledger = cursor.connection, cursor.ledger
        self._name = f"{RESERVED}_{name}_lists"  # of their label, and of the schema index of their keys
        self._revision = revision

    def read(self, keys: list[str]) -> list[Row]:
        return list(
            self._connection.read(self._statement("index/shards"), self._ledger, keys=keys, build=self._revision)[
                "shards"
            ]
        )

    def digests(self) -> dict[str, tuple[str, int]]:
        """By the key of each first shard: the digest of its lists, and their bytes."""
        rows = self._connection.read_rows(self._statement("indexer/shard_digests"), {"build": self._revision})
        return {row["key"]: (row["digest"], row["bytes"]) for row in rows}

    def create_index(self) -> None:
        create_index(self._connection, "schema/shard_index_create", self._name, label=quoted(self._name))

    def add(self, shards: list[Row]) -> None:
        batch, size = [], 0
        for shard in shards:
            batch.append(shard)
            size += sum(len(value) for value in shard.values() if isinstance(value, bytes))
            if size > tuning.BYTES_PER_TRANSACTION:
                self._write("indexer/shards_add", shards=batch)
                batch, size = [], 0
        if batch:
            self._write("indexer/shards_add", shards=batch)

    def retire(self, firsts: list[str]) -> None:
        """End the shards that go with these first ones. Earlier builds still see them."""
        keys = [[key, *key.split("/0/", 1)] for key in firsts]
        for start in range(0, len(keys), tuning.RETIRED_PER_TRANSACTION):
            self._write("indexer/shards_retire", keys=keys[start : start + tuning.RETIRED_PER_TRANSACTION])

    def retire_all(self) -> None:
        self._write("indexer/shards_retire_all")

    def sweep(self) -> None:
        """Leave only what this build sees, whether earlier ones or failed later ones made the rest."""
        self._write("indexer/shards_sweep")

    def drop_index(self) -> None:
        drop_index(self._connection, self._name)

    def _statement(self, file: str) -> str:
        return statement(file, label=quoted(self._name))

    def _write(self, file: str, **parameters: Any) -> None:
        self._connection.write_idempotent(self._statement(file), build=self._revision, **parameters)
