"""The note in the user's home that an index was found to fit its graph, and until when that holds.

It names the database's last commit, so it cannot be stored there. After a restore from backup other commits may reach
the same bookmark, so it also names the start of the server.
"""

import json
from pathlib import Path
from typing import Any

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.store.neo4j.connection import Connection
from steinerdb.store.neo4j.rights import neo4j_code
from steinerdb.store.neo4j.statements import statement

FORMAT = 1
FILE = "proof.json"
REFUSALS = ("Neo.ClientError", "Neo.DatabaseError")


def folder_of(connection: Connection, memo: str) -> Path:
    """Of all that the home has on one index."""
    return connection.home / "indexes" / memo


def server_start(connection: Connection, ledger: Ledger) -> int | None:
    """As of the ledger's last read. It is asked once after each reconnect. None if the server does not tell."""
    if not ledger.mark:
        return None
    era, starts = ledger.mark.era, connection.server_starts
    if era not in starts:
        try:
            starts[era] = connection.read(statement("schema/server_start"), ledger)["start"]
        except SteinerDBError as error:
            if not neo4j_code(error).startswith(REFUSALS):
                raise
            starts[era] = None
    return starts[era]


def record(connection: Connection, memo: str, revision: int, commit: frozenset[str], start: int) -> None:
    (folder_of(connection, memo) / FILE).write_text(json.dumps(_terms(revision, commit) | {"start": start}), "utf-8")


def holds(connection: Connection, memo: str, revision: int, ledger: Ledger) -> bool:
    """At the ledger's last read."""
    if not (mark := ledger.mark):
        return False
    try:
        proof = json.loads((folder_of(connection, memo) / FILE).read_bytes())
        start = proof.pop("start")
    except (OSError, ValueError, LookupError, TypeError, AttributeError):  # there is none, or it is being written
        return False
    return bool(
        proof == _terms(revision, mark.commit) and start == server_start(connection, ledger) and ledger.mark == mark
    )


def _terms(revision: int, commit: frozenset[str]) -> dict[str, Any]:
    return {"format": FORMAT, "revision": revision, "bookmarks": sorted(commit)}
