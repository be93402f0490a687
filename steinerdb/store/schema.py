"""The schema indexes that steinerdb creates in Neo4j."""

import time

from steinerdb.errors import SteinerDBError
from steinerdb.store.connection import Connection
from steinerdb.store.statements import quoted, statement


def create_index(connection: Connection, query: str, index: str, **fragments: str) -> None:
    """Returns once it is online. Neo4j makes none where the user's own index covers the same."""
    connection.rewrite(statement(query, index=quoted(index), **fragments))
    while rows := connection.read_rows(statement("schema_index_state"), {"index": index}):
        if rows[0]["state"] == "ONLINE":
            return
        if rows[0]["state"] == "FAILED":
            drop_index(connection, index)
            cause = rows[0]["failureMessage"].strip().partition("\n")[0][:300]
            raise SteinerDBError("server_error", f"Neo4j could not build the index {index}: {cause}")
        time.sleep(0.05)


def drop_index(connection: Connection, index: str) -> None:
    connection.rewrite(statement("schema_index_drop", index=quoted(index)))
