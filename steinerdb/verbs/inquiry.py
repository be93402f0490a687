"""One request's dealings with the database: the graph, its index, its names and its accounts."""

import math
import shlex
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError, Unresolved
from steinerdb.index.layout import PIVOT, Header
from steinerdb.index.stored import StoredSketches, index_state
from steinerdb.index.stored_lists import StoredLists
from steinerdb.kernels.warm_up import warm_up
from steinerdb.meter import UNLIMITED, BudgetExhausted, Meter
from steinerdb.results import IndexState, Stats, Status
from steinerdb.store.catalog import Catalog, Entry
from steinerdb.store.connection import Connection
from steinerdb.store.keywords import Carriers, find_carriers
from steinerdb.store.live import LiveGraph
from steinerdb.store.names import Match, Resolver
from steinerdb.store.near_names import near_names
from steinerdb.store.statements import statement, together
from steinerdb.verbs.filters import checked_restriction
from steinerdb.verbs.requests import Request
from steinerdb.words import parse

MOST_CANDIDATES = 10
MOST_SUGGESTED = 3
COSTLY = 10_000  # arcs
CEILING = 4_000_000  # arcs, at which `auto` gives up unless the request has a budget of its own
CLOSING_SHARE = 0.1  # of `max_arcs`, kept back for the closing read


class Inquiry:
    def __init__(self, connection: Connection, entry: Entry, *, stored: bool) -> None:
        """`entry` is the graph as last seen. If it is `stored`, `open` reads it afresh."""
        self.meter = Meter()
        self.entry = entry
        self.graph = LiveGraph(connection, entry.definition, self.meter)
        self.counts = [0, 0]
        self.index: StoredSketches | None = None
        self.lists: StoredLists | None = None
        self.text_index: str | None = None
        self.unresolved: list[Unresolved] = []
        self.stored = stored
        self._is_auto = False

    def open(self, names: Sequence[Name] = ()) -> list[list[Match]]:
        """The nodes that each name fits. As a rule, one round trip brings these and the index's header."""
        connection = self.graph.connection
        while True:
            view = self.graph.definition
            resolver = Resolver(self.graph, names)
            lookup, parameters = resolver.next_lookup() or ("", {})
            parts = filter(None, [statement("catalog_entries"), statement("counts", view), lookup])
            row = connection.read(together(*parts), self.meter, graph=self.entry.name, **parameters)
            if self.stored:
                self.entry = Catalog(connection).required(self.entry.name, row["entries"])
            if self.entry.definition == view:
                break
            self.graph.definition = self.entry.definition

        self.counts = row["counts"]
        if header := Header.of(self.entry):
            self.index = StoredSketches(self.graph, self.entry.name, header, index_state(self.entry, self.counts))
            self.lists = StoredLists(self.graph, self.entry.name, header)
            if header.text == view.text_properties and header.shape["labels"] == view.shape["labels"]:
                self.text_index = header.text_index
        elif self.entry.index:
            self.meter.warn("The index was built by a newer steinerdb, and is not used. Upgrade steinerdb.")
        if lookup:
            resolver.accept(row)
        return resolver.finish()

    def begin(self, request: Request, names: Sequence[Name]) -> list[int | None]:
        self.start_budgets(request)
        return self.resolve(request, names)

    def start_budgets(self, request: Request) -> None:
        self._is_auto = request.method == "auto"
        meter, arcs = self.meter, request.max_arcs
        meter.limit(request.timeout, arcs and math.ceil(arcs * (1 - CLOSING_SHARE)))
        if request.timeout is not None:
            with meter.off_the_clock():
                warm_up()
        meter.ceiling = CEILING if self._is_auto and arcs is None else UNLIMITED

    def resolve(self, request: Request, names: Sequence[Name]) -> list[int | None]:
        """Find the node of each name, and apply the request's filters. The names that fail go to `unresolved`."""
        self.graph.may_scan = request.allow_scan
        found = self.open(asked := [*names, *request.avoid["nodes"]])
        for name, matches in zip(asked, found, strict=True):
            if len(matches) != 1:
                candidates = tuple(match.element_id for match in matches[:MOST_CANDIDATES])
                self.unresolved.append(Unresolved(name, "ambiguous" if matches else "not_found", candidates))
        if self.unresolved and request.on_unresolved == "error":
            raise self.unresolved_error()
        nodes = [matches[0].id if len(matches) == 1 else None for matches in found]
        named, avoided = nodes[: len(names)], nodes[len(names) :]
        self.graph.restriction = checked_restriction(self.graph, request, named, avoided)
        return named

    def require_index(self, method: str, others: str, lists: str | None = None) -> None:
        if not self.lists or (lists and lists not in self.lists.sizes):
            option = f" --lists {lists}" if lists not in (None, PIVOT) and self.stored else ""
            raise SteinerDBError(
                "index_missing",
                f"The method {method} needs an index{' with its lists' * bool(option)}, and the graph has none. "
                f"Run {self.build_command[:-1]}{option}`, or use the method {others}.",
            )

    def carriers(self, keywords: Sequence[str], limit: int) -> list[Carriers]:
        """The nodes that match each keyword, up to about `limit`."""
        found = find_carriers(self.graph, [parse(keyword) for keyword in keywords], self.text_index, limit)
        self.warn_of_scans(found)
        return found

    def warn_of_scans(self, found: Iterable[Carriers]) -> None:
        if any(one.scanned for one in found):
            remedy = self.build_command if self.graph.definition.labels else "`index build` on a graph with labels"
            self.meter.warn(f"Keywords were found by scanning the nodes. {remedy} makes a full-text index for them.")

    def unresolved_error(self) -> SteinerDBError:
        with suppress(BudgetExhausted):
            self.unresolved[:MOST_SUGGESTED] = map(self._with_suggestions, self.unresolved[:MOST_SUGGESTED])
        first = self.unresolved[0]
        if first.reason == "ambiguous":
            problem = f"{first.name!r} fits several nodes. Name one by its element id: {', '.join(first.candidates)}."
            return SteinerDBError("ambiguous_name", problem, self.unresolved)
        missing = [repr(entry.name) for entry in self.unresolved if entry.reason == first.reason]
        listed = ", ".join(missing[:5]) + (f" or {len(missing) - 5} more" if len(missing) > 5 else "")
        key = self.entry.definition.key
        where = f"graph {self.entry.name!r}" if self.entry.name else "the graph"
        if first.reason == "no_carrier":
            text = ", ".join(map(repr, self.entry.definition.text_properties))
            problem = f"No node of {where} matches the keyword {listed}. Give whole words of {text}, or a :Label."
            return SteinerDBError("unknown_keyword", problem, self.unresolved)
        if first.candidates:
            remedy = f"For {first.name!r}, did you mean {' or '.join(map(repr, first.candidates))}?"
        elif isinstance(key, str):
            remedy = f"Give a node's exact {key!r}, or Label:property=value."
        else:
            remedy = "Give Label:property=value or an element id, or choose a graph that has keys (--graph)."
        return SteinerDBError("unknown_name", f"No node of {where} is named {listed}. {remedy}", self.unresolved)

    def _with_suggestions(self, entry: Unresolved) -> Unresolved:
        if entry.reason != "not_found" or not isinstance(entry.name, str):
            return entry
        near = near_names(self.graph, self.counts[0], entry.name, MOST_SUGGESTED)
        return replace(entry, candidates=tuple(dict.fromkeys(one.name for one in near)))

    def advise_index(self, status: Status) -> None:
        """Only where it would have helped."""
        arcs = self.meter.arcs_read
        if self._is_auto and not self.entry.index and status != "disconnected" and arcs > COSTLY:
            self.meter.warn(
                f"With no index, this search read {arcs:,} arcs to find its way. An index shows it where to look, "
                f"which as a rule gives as good an answer from fewer reads: run {self.build_command}."
            )

    @property
    def build_command(self) -> str:
        name = self.entry.name
        option = f" --graph {shlex.quote(name)}" if name else ""
        return f"`steinerdb index build{option}`" if self.stored else "`steinerdb graph define` and `index build`"

    @property
    def index_state(self) -> IndexState:
        return self.index.state if self.index else "none"

    def accounts(self) -> dict[str, Any]:
        """The fields of `Answer`, but for its status."""
        meter = self.meter
        if self.index_state == "stale":
            refresh = self.build_command.replace("build", "refresh", 1)
            meter.warn(f"The graph has changed since it was indexed, which may cost quality. Run {refresh}.")
        ms = round(1e3 * (time.perf_counter() - meter.started), 3)
        return {
            "index": self.index_state,
            "unresolved": tuple(self.unresolved),
            "warnings": tuple(meter.warnings),
            "stats": Stats(ms, meter.round_trips, meter.arcs_read, meter.index_entries),
        }
