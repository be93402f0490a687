"""Refusing a look-up that would scan a large part of the database."""

from collections.abc import Sequence

from steinerdb.errors import SteinerDBError
from steinerdb.store.neo4j.statements import any_of

LARGEST_SCAN = 1_000_000  # nodes


def size_of(labels: Sequence[str]) -> str:
    """Cypher for how many nodes a scan of `labels` reads. The count store has it."""
    return " + ".join(f"COUNT {{ ({any_of((label,))}) }}" for label in labels) or "COUNT { () }"


def refusal(sought: str, nodes: int, statements: Sequence[str]) -> SteinerDBError:
    remedy = f"Create an index: {'; '.join(statements)};" if statements else "Define a graph with labels, and index it,"
    return SteinerDBError("scan_refused", f"Finding {sought} would scan {nodes:,} nodes. {remedy} or add --allow-scan.")
