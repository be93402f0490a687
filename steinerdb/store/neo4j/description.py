"""What a graph holds, for someone who has never seen it. Its work does not grow with the graph."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain, zip_longest
from typing import Any

from neo4j.spatial import Point
from neo4j.time import Date, DateTime, Duration, Time

from steinerdb import tuning
from steinerdb.definition import name_fault
from steinerdb.ledger import BudgetExhausted, Ledger
from steinerdb.results import as_json
from steinerdb.store.brought import NOTHING_WANTED
from steinerdb.store.neo4j import samples
from steinerdb.store.neo4j.catalog import WHOLE_DATABASE
from steinerdb.store.neo4j.connection import Connection, Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.names import key_of
from steinerdb.store.neo4j.pending import PendingStore
from steinerdb.store.neo4j.sizes import Size, read_sizes
from steinerdb.store.neo4j.statements import statement, together
from steinerdb.store.neo4j.store import GraphSpec
from steinerdb.store.protocols import Entry
from steinerdb.store.scope import Scope

KINDS: dict[type, str] = {
    bool: "boolean",  # before int, of which it is a kind
    int: "integer",
    float: "float",
    str: "text",
    list: "list",
    Date: "date",
    DateTime: "datetime",
    Time: "time",
    Duration: "duration",
    Point: "point",
}
MOST_EXAMPLES = 8  # enough to show the forms that names have
LONGEST_EXAMPLE = 80  # characters: a longer text is no name that someone would type


def describe(connection: Connection, spec: GraphSpec, timeout: float | None) -> dict[str, Any]:
    """If the time runs out, it has what was read by then, and the status `budget_exhausted`."""
    ledger = Ledger()
    ledger.limit(timeout, max_arcs=None)
    described: dict[str, Any] = {"status": "feasible", "graph": spec if isinstance(spec, str) else None}
    described |= {"definition": None, "nodes": None, "relationships": None, "labels": [], "types": [], "examples": []}
    try:
        entry, counts, *_ = PendingStore(connection, spec).open((), Scope(), ledger, lambda _: NOTHING_WANTED)
        described |= {"definition": entry.definition.to_dict(), "nodes": counts[0] if counts else None}
        cursor = Cursor(connection, entry.definition, ledger=ledger)
        known = cursor.read_text(together(statement("schema/names"), statement("catalog/entries")), graph=None)
        if spec is None:
            described["graphs"] = sorted({stored["name"] for stored in known["entries"]} - {WHOLE_DATABASE})
        _fill(described, cursor, entry, known)
    except BudgetExhausted:
        described["status"] = "budget_exhausted"
        ledger.warn("The time ran out, so this is only a part. Give a longer timeout.")
    accounts = ledger.accounts()
    return described | {"warnings": list(accounts["warnings"]), "stats": as_json(accounts["stats"])}


def _fill(described: dict[str, Any], cursor: Cursor, entry: Entry, known: Row) -> None:
    own = entry.definition.labels
    labels, types = _usable([*own, *sorted(known["labels"])]), _usable(entry.definition.types or sorted(known["types"]))
    in_database, of_types, has_all_types = read_sizes(cursor, labels, types, is_closed=entry.loaded or not own)
    of_labels = {label: size for label, size in in_database.items() if label in own or not own}
    described |= {"labels": _entries(of_labels), "types": _entries(of_types, joins=[], example=None)}

    scanned = list(dict.fromkeys([*(own or [""]), *_largest_first(in_database)]))[: tuning.MOST_SAMPLED_NAMES]
    windows = samples.node_windows(cursor, scanned)
    if own:
        of_labels = _sizes_within(own, in_database, windows) | of_labels
    described["labels"] = _entries(of_labels)
    groups = list(chain(*windows.values()))
    for label in described["labels"]:
        label["properties"] = _properties(group for group in groups if label["name"] in group["labels"])
    described["examples"] = _examples(cursor, groups)

    sampled = (_largest_first(found)[: tuning.MOST_SAMPLED_NAMES] for found in (of_labels, of_types))
    groups = samples.relationship_groups(cursor, *sampled)
    for kind in described["types"]:
        if its_own := [group for group in groups if group["type"] == kind["name"]]:
            ends = [next(filter(_is_name, names), None) for names in its_own[0]["ends"]]
            example = None if None in ends else dict(zip(("source", "target"), map(str, ends), strict=True))
            kind |= {"properties": _properties(its_own), "joins": _joins(its_own, entry), "example": example}
    # An estimate is an upper bound, which a type of another graph may have too.
    described["types"] = [kind for kind in described["types"] if kind["joins"] or not kind["estimated"]]
    if has_all_types and described["nodes"] is not None:  # else the counts stopped early
        described["relationships"] = sum(kind["count"] for kind in described["types"])


def _usable(names: Iterable[str]) -> list[str]:
    return [name for name in dict.fromkeys(names) if not name_fault(name)]


def _largest_first(sizes: dict[str, Size]) -> list[str]:
    return sorted((name for name in sizes if sizes[name].number), key=lambda name: (-sizes[name].number, name))


def _entries(sizes: dict[str, Size], **further: Any) -> list[dict[str, Any]]:
    return [
        {"name": name, "count": sizes[name].number, "estimated": sizes[name].is_estimate, "properties": {}, **further}
        for name in _largest_first(sizes)
    ]


def _sizes_within(own: tuple[str, ...], in_database: dict[str, Size], windows: dict[str, list[Row]]) -> dict[str, Size]:
    """Of the labels that the graph's nodes have beside `own`. The count store knows no pair of labels."""

    def seen(label: str, window: str) -> int:
        return sum(group["count"] for group in windows.get(window, ()) if label in group["labels"])

    def is_whole(label: str) -> bool:
        return label in windows and in_database[label].number < tuning.NODE_WINDOW

    sizes = {}
    for label, (everywhere, _) in in_database.items():
        among_own = max(seen(label, one) for one in own)
        if is_whole(label):
            sizes[label] = Size(seen(label, label))
        elif len(own) == 1 and is_whole(own[0]):
            sizes[label] = Size(among_own)
        else:
            scaled = everywhere * seen(label, label) // tuning.NODE_WINDOW
            most = sum(in_database[one].number for one in own if one in in_database)
            sizes[label] = Size(min(max(scaled, among_own), most), is_estimate=True)
    return sizes


def _properties(groups: Iterable[Row]) -> dict[str, str]:
    kinds = defaultdict(set)
    for name, value in (pair for group in groups for one in group["sample"] for pair in one["properties"]):
        kinds[name].add(next((word for kind, word in KINDS.items() if isinstance(value, kind)), "other"))
    return {name: " or ".join(sorted(kinds[name])) for name in sorted(kinds)}


def _joins(groups: list[Row], entry: Entry) -> list[dict[str, str | None]]:
    """The commonest first. The label that `load` gives to all of a graph's nodes only stands in for a missing one."""

    def telling(labels: list[str]) -> list[str] | list[None]:
        shown = _usable(labels)
        return [label for label in shown if not (entry.loaded and label == entry.name)] or shown or [None]

    pairs: Counter[tuple[str | None, str | None]] = Counter()
    for group in groups:
        pairs.update({(a, b): group["count"] for a in telling(group["sources"]) for b in telling(group["targets"])})
    return [{"source": source, "target": target} for (source, target), _ in pairs.most_common()]


def _examples(cursor: Cursor, groups: list[Row]) -> list[str]:
    """Names that a request can give, taken from each set of labels in turn."""

    def name_of(node: Row, labels: list[str]) -> str | None:
        key = key_of(cursor.definition, node | {"labels": labels})
        usable = _usable(labels)
        patterns = (
            f"{label}:{one}={node[one]}" for one in ("name", "title") if _is_name(node[one]) for label in usable
        )
        return next(patterns, None) if key == node["element_id"] else key

    names = ([name_of(node, group["labels"]) for node in group["sample"]] for group in groups)
    readable = list(dict.fromkeys(str(name) for name in chain(*zip_longest(*names)) if _is_name(name)))
    return readable[:MOST_EXAMPLES] or [group["sample"][0]["element_id"] for group in groups[:1]]


def _is_name(value: object) -> bool:
    return type(value) in (str, int) and 0 < len(str(value)) <= LONGEST_EXAMPLE
