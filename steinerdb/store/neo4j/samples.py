"""Samples of a graph's nodes and relationships, from scans that stop after a window."""

from collections.abc import Sequence

from steinerdb import tuning
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.statements import any_of, statement


def node_windows(cursor: Cursor, labels: Sequence[str]) -> dict[str, list[Row]]:
    """The groups of `describe/nodes` for each label. The empty one stands for any node."""
    scans = [
        statement("describe/node_scan", label=any_of((label,)) if label else "", place=str(place))
        for place, label in enumerate(labels)
    ]
    groups = _groups(cursor, "describe/nodes", scans, tuning.NODE_WINDOW)
    return {label: [group for group in groups if group["scan"] == place] for place, label in enumerate(labels)}


def relationship_groups(cursor: Cursor, labels: Sequence[str], types: Sequence[str]) -> list[Row]:
    """The first of a type may all lie in another graph, and the first that leave a label may lack a rare type."""
    patterns = [("", any_of((kind,))) for kind in types] + [(any_of((label,)), "") for label in labels]
    scans = [statement("describe/relationship_scan", label=label, type=kind) for label, kind in patterns]
    return _groups(cursor, "describe/relationships", scans, tuning.RELATIONSHIP_WINDOW) if types else []


def _groups(cursor: Cursor, file: str, scans: list[str], window: int) -> list[Row]:
    row = cursor.read_text(
        cursor.statement(file, scans="\nUNION ALL\n".join(scans)),
        window=window,
        groups=tuning.MOST_GROUPS,
        sample=tuning.GROUP_SAMPLE,
        keys=cursor.definition.key_properties,
    )
    return list(row["groups"])
