"""Neo4j's schema indexes: making and dropping steinerdb's own, and learning of the user's."""

import time
from collections.abc import Mapping
from typing import Any

import neo4j

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import Ledger
from steinerdb.store.neo4j.connection import Connection, Row
from steinerdb.store.neo4j.faults import FAULTS
from steinerdb.store.neo4j.rights import is_denied, needing, neo4j_code
from steinerdb.store.neo4j.statements import quoted, statement

POLL_SECONDS = 0.05  # a small index is online within one or two of these
LONGEST_WAIT = 10**6  # seconds: db.awaitIndex needs a limit, and a large index takes hours
NO_SUCH_INDEX = "Neo.ClientError.Schema.IndexNotFound"


def create_index(connection: Connection, file: str, index: str, **fragments: str) -> bool:
    """Returns once it is online, or False where Neo4j makes none, since the user's own index covers the same."""
    with needing("CREATE INDEX", f"create the index {index}"):
        connection.write_idempotent(statement(file, index=quoted(index), **fragments))
    return await_index(connection, index)


def drop_index(connection: Connection, index: str) -> None:
    with needing("DROP INDEX", f"drop the index {index}"):
        connection.write_idempotent(statement("schema/index_drop", index=quoted(index)))


def await_index(connection: Connection, index: str) -> bool:
    """Returns once it is online, or False if there is none of that name."""
    while rows := listed(connection, "schema/index_state", index=index):
        if rows[0]["state"] == "ONLINE":
            return True
        if rows[0]["state"] == "FAILED":
            drop_index(connection, index)
            cause = rows[0]["failureMessage"].strip().partition("\n")[0][:300]
            raise SteinerDBError("server_error", f"Neo4j could not build the index {index}: {cause}")
        time.sleep(POLL_SECONDS)
    return rows is None and _await_unlisted(connection, index)


def listed(connection: Connection, file: str, ledger: Ledger | None = None, /, **parameters: Any) -> list[Row] | None:
    """The rows of a SHOW INDEXES, or None if this login may not list indexes."""
    try:
        return connection.read_rows(statement(file), parameters, ledger)
    except SteinerDBError as error:
        if not is_denied(error):
            raise
        return None


def unindexed(connection: Connection, labels: tuple[str, ...], name: str, ledger: Ledger) -> list[str]:
    """Those of `labels` that have no index on the property `name`. The connection remembers the others."""
    rows = listed(connection, "schema/indexed_properties", ledger)
    if rows is None:
        connection.indexed |= {(label, name) for label in labels if _seeks(connection, label, name, ledger)}
    else:
        connection.indexed |= {(row["label"], row["property"]) for row in rows}
    return [label for label in labels if (label, name) not in connection.indexed]


def _await_unlisted(connection: Connection, index: str) -> bool:
    try:
        connection.read_rows(statement("schema/index_await"), {"index": index, "seconds": LONGEST_WAIT})
    except SteinerDBError as error:
        if neo4j_code(error) != NO_SUCH_INDEX:
            raise
        return False
    return True


def _seeks(connection: Connection, label: str, name: str, ledger: Ledger) -> bool:
    """It asks the driver, as a plan is not among the rows."""
    ledger.begin_round_trip()
    text = statement("schema/lookup_plan", label=quoted(label), property=quoted(name))
    session = connection.driver.session(
        database=connection.database, default_access_mode=neo4j.READ_ACCESS, notifications_min_severity="OFF"
    )
    try:
        with session:
            return _has_seek(session.run(text, values=[""]).consume().plan or {})
    except FAULTS as error:
        raise SteinerDBError("server_error", f"{connection.address} could not plan a look-up: {error}") from error


def _has_seek(plan: Mapping[str, Any]) -> bool:
    return "IndexSeek" in plan.get("operatorType", "") or any(map(_has_seek, plan.get("children", [])))
