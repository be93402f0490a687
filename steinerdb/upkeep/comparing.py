"""Comparing the whole graph with what was indexed. If nothing differs and nothing was committed meanwhile, the index
is current, and the home gets a proof of that. A comparison writes nothing to the database.
"""

import logging
from dataclasses import replace
from typing import NamedTuple

from steinerdb.errors import SteinerDBError
from steinerdb.index.layout import Header
from steinerdb.index.memo import Memo
from steinerdb.index.survey import Survey, survey
from steinerdb.index.workers import Workers
from steinerdb.ledger import Ledger
from steinerdb.progress import Progress
from steinerdb.query.opening import OpenGraph
from steinerdb.results import IndexStatus
from steinerdb.store.neo4j import proofs
from steinerdb.store.neo4j.statements import statement
from steinerdb.store.neo4j.store import Neo4jStore
from steinerdb.upkeep.jobs import serving_header, status_of, writable

log = logging.getLogger(__name__)


class DatabaseState(NamedTuple):
    """It lasts until the next commit or restart."""

    commit: frozenset[str] | None  # None: the server did not show it
    server_start: int | None

    @classmethod
    def now(cls, store: Neo4jStore) -> "DatabaseState":
        store.connection.read(statement("bookmarks/nothing"), ledger := Ledger())
        commit = ledger.mark.commit if ledger.mark else None
        return cls(commit, proofs.server_start(store.connection, ledger))


class Comparison(NamedTuple):
    began: DatabaseState
    status: IndexStatus
    surveyed: tuple[Memo, Survey] | None = None  # None: there is no memo to compare with
    is_level: bool = False  # nothing needs repair
    was_overtaken: bool = False


def compare(store: Neo4jStore, held: Memo | None, progress: Progress) -> Comparison:
    began = DatabaseState.now(store)  # a bookmark is taken at the end of a read, so this one comes before all others
    graph = writable(store)
    header, cursor, status = serving_header(graph), store.cursor(graph.entry), status_of(graph)
    if not (memo := Memo.recalled(cursor, header, held)):
        return Comparison(began, status)
    found = survey(cursor, graph.entry.name, header, memo, Workers(), progress)
    is_level = not (found.needs_repair or _is_outdated(header, graph, found))
    was_overtaken = DatabaseState.now(store) != began
    if status.state != "stale" and not graph.entry.definition.frozen:
        is_proved = is_level and not was_overtaken and _record(store, header, began)
        status = replace(status, state="current" if is_proved else "unverified")
    return Comparison(began, status, (memo, found), is_level, was_overtaken)


def verified(store: Neo4jStore, status: IndexStatus, memo: Memo, progress: Progress) -> IndexStatus:
    """The status of a job that has given its lease back. The job stands, whatever becomes of the comparison."""
    if status.state != "unverified":
        return status
    try:
        return replace(status, state=compare(store, memo, progress).status.state)
    except SteinerDBError as error:
        log.info("The index was not compared with the graph: %s", error)
        return status


def _is_outdated(header: Header, graph: OpenGraph, found: Survey) -> bool:
    """The counts also include relationships that lead out of the graph."""
    definition = graph.entry.definition
    return (header.counts, header.shape, header.text) != (found.counts, definition.shape, definition.text_properties)


def _record(store: Neo4jStore, header: Header, state: DatabaseState) -> bool:
    if not (header.memo and state.commit and state.server_start):
        return False
    try:
        proofs.record(store.connection, header.memo, header.revision, state.commit, state.server_start)
    except OSError as error:
        log.info("The home takes no proof that the index is current: %s", error)
        return False
    return True
