"""Writing, moving and clearing the index values that lie on a graph's own nodes."""

from collections.abc import Sequence
from typing import Any

from steinerdb import tuning
from steinerdb.store.layers import Layer, prefix_of
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.node_writes import change_nodes, holders
from steinerdb.store.neo4j.statements import quoted, statement

STAMP = "stamp"  # [format, build, the node's own id]: a copied or outdated value does not pass for current


def write(cursor: Cursor, layer: Layer, ids: list[int], columns: dict[str, list[Any]], unless: Layer | None) -> int:
    """Store columns[field][i] on node ids[i], `unless` that layer has them. None removes a value.

    Returns how many nodes were written.
    """
    columns = {STAMP: [[*layer.stamp, node] for node in ids], **columns}
    assignments = ", ".join(f"n.{quoted(layer.prefix + field)} = row[{i}]" for i, field in enumerate(columns))
    return change_nodes(
        cursor.connection,
        statement("indexer/write", cursor.definition, assignments=assignments),
        ids,
        rows=list(map(list, zip(*columns.values(), strict=True))),
        standing=[unless.prefix + field for field in columns] if unless else None,
        stamp=unless.stamp if unless else None,
    )


def check(cursor: Cursor, layers: list[Layer]) -> tuple[bool, list[int]]:
    """Whether some node is in none of `layers`, which takes a scan; and a few nodes."""
    row = cursor.read("index/check", layers=[list(layer) for layer in layers], sample=tuning.CHECKED_NODES)
    return row["unstamped"], row["sample"]


def fold(cursor: Cursor, patch: Layer, base: Layer, fields: Sequence[str]) -> None:
    moves = [f"n.{quoted(base.prefix + field)} = n.{quoted(patch.prefix + field)}" for field in fields]
    assignments = ", ".join([*moves, f"n.{quoted(base.prefix + STAMP)} = $base + id(n)"])
    text = statement("indexer/fold", assignments=assignments)
    stamps = {"patch_stamp": patch.prefix + STAMP, "patch": patch.stamp, "base": base.stamp}
    nulls = dict.fromkeys(patch.prefix + field for field in (*fields, STAMP))
    for ids in holders(cursor.connection, cursor.definition.labels, [patch.prefix + STAMP]):
        change_nodes(cursor.connection, text, ids, nulls=nulls, **stamps)


def clear(cursor: Cursor, name: str, slots: Sequence[str], fields: Sequence[str], *, everywhere: bool) -> None:
    """Empty `slots`. `everywhere` also reaches nodes that have left the graph, by scanning the database."""
    nulls = dict.fromkeys(prefix_of(name, slot) + field for slot in slots for field in (*fields, STAMP))
    for ids in holders(cursor.connection, () if everywhere else cursor.definition.labels, list(nulls)):
        change_nodes(cursor.connection, statement("indexer/clear"), ids, nulls=nulls)
