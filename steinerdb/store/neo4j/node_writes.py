"""Changing many of the user's nodes, in transactions that seldom deadlock with the user's own.

A deadlock needs two nodes that both transactions want, and Neo4j then ends the one that holds fewer locks. So each of
ours takes few nodes: a small writer seldom wants two of them, and a large one wins.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from steinerdb import tuning
from steinerdb.store.neo4j.connection import Connection, Row
from steinerdb.store.neo4j.statements import any_of, statement


def change_nodes(connection: Connection, change: str, ids: list[int], /, **parameters: Any) -> int:
    """`change` is Cypher for indexer/each_node, and must be safe to repeat. Returns how many nodes it changed."""

    def run(groups: list[list[int]], on_error: str) -> Row:
        text = statement("indexer/each_node", change=change, on_error=on_error)
        return connection.write_idempotent(text, ids=ids, groups=groups, **parameters)[0]

    # Dealt out like cards, since nodes that were created together tend to be changed together.
    hands = math.ceil(len(ids) / tuning.NODES_PER_TRANSACTION)
    row = run([list(range(first, len(ids), hands)) for first in range(hands)], "CONTINUE")
    # A transaction of one node cannot deadlock, so what fails now has another cause, and is raised.
    singles = [[place] for group in row["failed"] for place in group]
    return int(row["changed"] + (run(singles, "FAIL")["changed"] if singles else 0))


def nodes_having(connection: Connection, labels: tuple[str, ...], properties: Sequence[str]) -> Iterator[list[int]]:
    """The nodes that have one of `properties`, a batch at a time. With no labels, it scans the whole database."""
    text = statement("indexer/having", label=any_of(labels))
    pages = connection.read_rows(text, {"properties": properties, "page": tuning.IDS_PER_PAGE})
    ids = [node for page in pages for node in page["nodes"]]
    for first in range(0, len(ids), tuning.NODES_PER_BATCH):
        yield ids[first : first + tuning.NODES_PER_BATCH]
