"""What a command on an index first asks of the open graph, and last tells of it."""

from copy import deepcopy
from dataclasses import fields

from steinerdb.errors import SteinerDBError
from steinerdb.index.build import Job
from steinerdb.index.layout import Header, is_newer
from steinerdb.index.workers import Workers
from steinerdb.ledger import Ledger
from steinerdb.progress import Progress
from steinerdb.query.opening import OpenGraph, open_graph
from steinerdb.results import IndexStatus
from steinerdb.store.neo4j.store import Neo4jStore


def writable(store: Neo4jStore) -> OpenGraph:
    graph = open_graph(store, Ledger())
    if not graph.is_in_catalog:
        problem = "An unstored definition has no index. Name it with `graph define` first."
        raise SteinerDBError("invalid_request", problem)
    if is_newer(graph.entry):
        raise SteinerDBError("newer_format", "The index was built by a newer steinerdb. Upgrade steinerdb.")
    return graph


def serving_header(graph: OpenGraph) -> Header:
    if not graph.stored_index:
        index = "intact index" if graph.entry.index else "index"
        raise SteinerDBError("index_missing", f"There is no {index} to refresh. Run {graph.index_command('build')}.")
    return graph.stored_index.header


def job_on(graph: OpenGraph, leased: Neo4jStore, workers: Workers, progress: Progress) -> Job:
    cursor = leased.cursor(graph.entry)
    return Job(cursor, graph.entry, workers.admitted(cursor, progress), progress)


def status_of(graph: OpenGraph) -> IndexStatus:
    if not graph.stored_index:
        return IndexStatus(graph.ledger.index_state)
    header = deepcopy(graph.stored_index.header)  # requests share it, and the caller may change the status
    shown = {field.name: getattr(header, field.name) for field in fields(IndexStatus) if field.name != "state"}
    return IndexStatus(graph.ledger.index_state, **shown)
