"""Refusing a look-up that would scan a large part of the database."""

from collections.abc import Sequence

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import UNLIMITED
from steinerdb.store.neo4j.connection import Connection
from steinerdb.store.neo4j.rights import sight_of
from steinerdb.store.neo4j.statements import any_of

LARGEST_SCAN = 1_000_000  # nodes


def size_of(connection: Connection, labels: Sequence[str], largest: int) -> str:
    """Cypher for how many nodes a scan of `labels` reads. The count store has it.

    A login that cannot use that store counts them, up to one more than `largest`, and not at all if that is no limit.
    """
    if sight_of(connection).counts_cheaply:
        return " + ".join(f"COUNT {{ ({any_of((label,))}) }}" for label in labels) or "COUNT { () }"
    if largest == UNLIMITED:
        return "0"
    return f"COUNT {{ MATCH (one{any_of(tuple(labels))}) RETURN one LIMIT {largest + 1} }}"


def refusal(sought: str, nodes: int, remedy: str) -> SteinerDBError:
    return SteinerDBError(
        "scan_refused", f"Finding {sought} would scan at least {nodes:,} nodes. {remedy} or add --allow-scan."
    )


def indexing(statements: Sequence[str]) -> str:
    """The remedy for a scan that lacks an index."""
    return f"Create an index: {'; '.join(statements)};" if statements else "Define a graph with labels, and index it,"
