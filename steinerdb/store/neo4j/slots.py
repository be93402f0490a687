"""Writing, moving and clearing the index values that lie on a graph's own nodes."""

from collections.abc import Sequence
from typing import Any

from steinerdb.store.layers import Layer, prefix_of
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.statements import any_of, quoted, statement

STAMP = "stamp"  # [format, build, the node's own id]: a copied or outdated value does not pass for current


def write(cursor: Cursor, layer: Layer, ids: list[int], columns: dict[str, list[Any]], unless: Layer | None) -> int:
    """Store columns[field][i] on node ids[i], `unless` that layer has them. None removes a value.

    Returns how many nodes were written.
    """
    columns = {STAMP: [[*layer.stamp, node] for node in ids], **columns}
    assignments = ", ".join(f"n.{quoted(layer.prefix + field)} = row[{i}]" for i, field in enumerate(columns))
    [row] = cursor.connection.write_idempotent(
        statement("indexer/write", cursor.definition, assignments=assignments),
        ids=ids,
        rows=list(map(list, zip(*columns.values(), strict=True))),
        standing=[unless.prefix + field for field in columns] if unless else None,
        stamp=unless.stamp if unless else None,
    )
    return int(row["written"])


def fold(cursor: Cursor, patch: Layer, base: Layer, fields: Sequence[str]) -> None:
    moves = [f"n.{quoted(base.prefix + field)} = n.{quoted(patch.prefix + field)}" for field in fields]
    assignments = ", ".join([*moves, f"n.{quoted(base.prefix + STAMP)} = $base + id(n)"])
    cursor.connection.write_idempotent(
        statement("indexer/fold", cursor.definition, assignments=assignments),
        patch_stamp=patch.prefix + STAMP,
        patch=patch.stamp,
        base=base.stamp,
        nulls=dict.fromkeys(patch.prefix + field for field in (*fields, STAMP)),
    )


def clear(cursor: Cursor, name: str, slots: Sequence[str], fields: Sequence[str], *, everywhere: bool) -> None:
    """Empty `slots`. `everywhere` also reaches nodes that have left the graph, by scanning the database."""
    cursor.connection.write_idempotent(
        statement("indexer/clear", label="" if everywhere else any_of(cursor.definition.labels)),
        stamps=[prefix_of(name, slot) + STAMP for slot in slots],
        nulls=dict.fromkeys(prefix_of(name, slot) + field for slot in slots for field in (*fields, STAMP)),
    )
