"""Writing, moving and clearing the index values of a graph's nodes."""

from collections.abc import Sequence
from typing import Any

from steinerdb import tuning
from steinerdb.store.layers import Layer, holders_of, prefix_of
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.holders import holder_fragments, key_expression, layer_parameter
from steinerdb.store.neo4j.node_writes import change_nodes, nodes_having
from steinerdb.store.neo4j.schema import create_index, drop_index
from steinerdb.store.neo4j.statements import quoted, statement

STAMP = "stamp"  # [format, build, the node's own id]: a copied or outdated value does not pass for current
SEAL = "seal"  # a hash of the other values: a program may write back what it read of a node before a refresh


def write(cursor: Cursor, layer: Layer, ids: list[int], columns: dict[str, list[Any]]) -> None:
    """Store columns[field][i] for node ids[i]. None removes a value."""
    holder, holding = "n", ""
    if layer.holders:
        key = key_expression(cursor.definition)
        holder, holding = "holder", statement("indexer/holder_merge", label=quoted(layer.holders), key=key)
    values = {STAMP: "$stamp + id(n)"} | {field: f"row[{i}]" for i, field in enumerate(columns)}
    assignments = ", ".join(f"{holder}.{quoted(layer.prefix + field)} = {value}" for field, value in values.items())
    change_nodes(
        cursor.connection,
        statement("indexer/write", cursor.definition, holding=holding, assignments=assignments),
        ids,
        rows=list(map(list, zip(*columns.values(), strict=True))),
        stamp=layer.stamp,
        slot=layer.prefix,
    )


def forget_gone(cursor: Cursor, layer: Layer) -> None:
    """The values of nodes that have left the graph. Only holders that lie apart would outlast them."""
    if not layer.holders:
        return
    label = quoted(layer.holders)
    orphaned = cursor.connection.read_rows(cursor.statement("indexer/holders_orphaned", label=label), {})
    ids, text = [row["node"] for row in orphaned], statement("indexer/holders_forget", label=label)
    for first in range(0, len(ids), tuning.NODES_PER_BATCH):
        cursor.connection.write_idempotent(text, ids=ids[first : first + tuning.NODES_PER_BATCH])


def check(cursor: Cursor, layers: list[Layer]) -> tuple[bool, list[int]]:
    """Whether some node is in none of `layers`, which takes a scan; and a few nodes."""
    text = cursor.statement("index/check", **holder_fragments(cursor.definition, layers))
    row = cursor.read_text(text, layers=layer_parameter(layers), sample=tuning.CHECKED_NODES)
    return row["unstamped"], row["sample"]


def fold(cursor: Cursor, patch: Layer, base: Layer, fields: Sequence[str]) -> None:
    """Finish a refresh of format 1, which wrote to the idle slot first."""
    moves = [f"n.{quoted(base.prefix + field)} = n.{quoted(patch.prefix + field)}" for field in fields]
    assignments = ", ".join([*moves, f"n.{quoted(base.prefix + STAMP)} = $base + id(n)"])
    text = statement("indexer/fold", assignments=assignments)
    stamps = {"patch_stamp": patch.prefix + STAMP, "patch": patch.stamp, "base": base.stamp}
    nulls = dict.fromkeys(patch.prefix + field for field in (*fields, STAMP))
    for ids in nodes_having(cursor.connection, cursor.definition.labels, [patch.prefix + STAMP]):
        change_nodes(cursor.connection, text, ids, nulls=nulls, **stamps)


def clear(cursor: Cursor, name: str, slots: Sequence[str], fields: Sequence[str], *, everywhere: bool) -> None:
    """Empty `slots`. `everywhere` also reaches nodes that have left the graph, by scanning the database."""
    delete_holders(cursor, name, slots)
    prefixes = [prefix_of(name, slot) for slot in slots]
    nulls = dict.fromkeys(prefix + field for prefix in prefixes for field in (*fields, STAMP, SEAL))
    for ids in nodes_having(cursor.connection, () if everywhere else cursor.definition.labels, list(nulls)):
        change_nodes(cursor.connection, statement("indexer/clear"), ids, nulls=nulls)


def delete_holders(cursor: Cursor, name: str, slots: Sequence[str]) -> None:
    text = statement("indexer/holders_delete", label=quoted(holders_of(name)))
    cursor.connection.write_idempotent(text, slots=[prefix_of(name, slot) for slot in slots])


def create_holder_index(cursor: Cursor, name: str) -> None:
    create_index(cursor.connection, "schema/holder_index_create", holders_of(name), label=quoted(holders_of(name)))


def drop_holder_index(cursor: Cursor, name: str) -> None:
    drop_index(cursor.connection, holders_of(name))
