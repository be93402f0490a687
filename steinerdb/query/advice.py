"""Telling a user what an answer may owe to the filters, or to the lack of an index."""

from collections.abc import Iterable
from typing import Any

from steinerdb import tuning
from steinerdb.errors import SteinerDBError
from steinerdb.formats.writing.summary import FILTERS_IN_FORCE
from steinerdb.index.layout import PIVOT
from steinerdb.methods.method import Method
from steinerdb.query.opening import OpenGraph
from steinerdb.requests.shared import SearchRequest
from steinerdb.results import Status
from steinerdb.store.protocols import Carriers


def require_index(graph: OpenGraph, name: str, method: Method[Any], instead: str) -> None:
    """Refuse the method if the index lacks what it needs. `instead` names the methods that need none."""
    lists = method.needs_lists
    is_damaged = not graph.index and graph.ledger.index_state == "stale"  # so the method searches live
    if not method.needs_index or is_damaged or (graph.index and (lists is None or lists in graph.index.lists.sizes)):
        return
    needed, command = "an index", graph.index_command("build")
    if lists and lists != PIVOT and graph.is_in_catalog:  # every build makes those of `pivot`
        needed, command = "an index with its lists", graph.index_command("build", "--lists", lists)
    raise SteinerDBError(
        "index_missing",
        f"The method {name} needs {needed}, and the graph has none. Run {command}, or use the method {instead}.",
    )


def advise_index(graph: OpenGraph, request: SearchRequest, status: Status) -> None:
    arcs = graph.ledger.arcs_used
    could_use_one = request.method == "auto" and not request.is_oriented
    if could_use_one and not graph.entry.index and status != "disconnected" and arcs > tuning.COSTLY:
        graph.ledger.warn(
            f"With no index, this search read {arcs:,} arcs to find its way. An index shows it where to look, "
            f"which as a rule gives as good an answer from fewer reads: run {graph.index_command('build')}."
        )


def advise_text_index(graph: OpenGraph, found: Iterable[Carriers]) -> None:
    scans = [carriers for carriers in found if carriers.scanned]
    if any(carriers.is_barred for carriers in scans):
        graph.ledger.warn(
            "Keywords were found by scanning the nodes, as no full-text index shows this login all texts. "
            "That takes the right to read each text property."
        )
    elif scans:
        remedy = graph.full_text_command
        graph.ledger.warn(f"Keywords were found by scanning the nodes. {remedy} makes a full-text index for them.")


def report_absence(graph: OpenGraph) -> None:
    """For an answer that says there is no way, or no match. Old arcs mixed with new ones could show that falsely."""
    graph.ledger.require_live()
    if filters := graph.reader.scope.filters.in_force():
        graph.ledger.warn(f"{FILTERS_IN_FORCE} {'; '.join(filters)}.")
