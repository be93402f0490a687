"""The schema indexes that steinerdb creates in Neo4j."""

import time

from steinerdb.errors import SteinerDBError
from steinerdb.store.neo4j.connection import Connection
from steinerdb.store.neo4j.statements import quoted, statement

POLL_SECONDS = 0.05  # a small index is online within one or two of these


def create_index(connection: Connection, file: str, index: str, **fragments: str) -> None:
    """Returns once it is online. Neo4j makes none where the user's own index covers the same."""
    connection.write_idempotent(statement(file, index=quoted(index), **fragments))
    while rows := connection.read_rows(statement("schema/index_state"), {"index": index}):
        if rows[0]["state"] == "ONLINE":
            return
        if rows[0]["state"] == "FAILED":
            drop_index(connection, index)
            cause = rows[0]["failureMessage"].strip().partition("\n")[0][:300]
            raise SteinerDBError("server_error", f"Neo4j could not build the index {index}: {cause}")
        time.sleep(POLL_SECONDS)


def drop_index(connection: Connection, index: str) -> None:
    connection.write_idempotent(statement("schema/index_drop", index=quoted(index)))
