"""From the names in a request to nodes, and from nodes to their keys."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from steinerdb.definition import Definition, Name, name_fault
from steinerdb.ledger import UNLIMITED
from steinerdb.store.brought import NOTHING_WANTED, Wanted
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.holders import holder_fragments, layer_parameter
from steinerdb.store.neo4j.rights import sight_of
from steinerdb.store.neo4j.scan_limit import indexing, refusal, size_of
from steinerdb.store.neo4j.schema import unindexed
from steinerdb.store.neo4j.statements import any_of, quoted, statement
from steinerdb.store.protocols import Named

ELEMENT_ID = re.compile(r"[^\s\d]*\d\S*")
PATTERN = re.compile(r"([^:]+):([^=]+)=(.*)", re.DOTALL)
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")


class Lookup(NamedTuple):
    text: str
    parameters: Row


class Reading(NamedTuple):
    """One way to take a name: as a value of a property, or else as an element id."""

    labels: tuple[str, ...]
    property: str | None
    values: tuple[Any, ...]


def key_of(definition: Definition, node: Row) -> str:
    """The name by which a node is known, from its `keys`, `labels` and `element_id`."""
    return key_from(definition, node["element_id"], node["labels"], node["keys"])


def key_from(definition: Definition, element_id: str, labels: Sequence[str], values: Sequence[Any]) -> str:
    """`values` are those of the definition's key properties."""
    if isinstance(definition.key, tuple):
        for (label, name), value in zip(definition.key, values, strict=True):
            if label in labels and type(value) in (str, int):
                return f"{label}:{name}={value}"
    elif definition.key and type(values[0]) in (str, int):
        return str(values[0])
    return element_id


class Resolver:
    """Tries each name's readings in turn. Readings of one kind share a statement."""

    def __init__(self, cursor: Cursor, names: Sequence[Name]) -> None:
        self._named: list[list[Named]] = [[] for _ in names]
        self._cursor = cursor
        self._untried = [_readings(cursor.definition, name) for name in names]

    def next_lookup(self, wanted: Wanted = NOTHING_WANTED) -> Lookup | None:
        """What to run next; None once every name is settled. Index values come only if no name fits many nodes."""
        due, definition = self._due(), self._cursor.definition
        if not due:
            return None
        labels, name, _ = next(iter(due.values()))
        parameters = {
            "values": [value for reading in due.values() for value in reading.values],
            "keys": definition.key_properties,
            "layers": layer_parameter(wanted.layers),
            "fields": wanted.fields,
            "most_valued": len(due) if wanted.fields else 0,
        }
        fragments = holder_fragments(definition, wanted.layers)
        if name is None:
            return Lookup(statement("query/nodes_by_element_id", definition, **fragments), parameters)
        largest = UNLIMITED if self._seeks(labels, name) else self._cursor.largest_scan
        size = size_of(self._cursor.connection, labels, largest)
        fragments = fragments | {"label": any_of(labels), "property": quoted(name), "size": size}
        text = statement("query/nodes_by_property", definition, **fragments)
        return Lookup(text, parameters | {"largest_scan": largest})

    def finish(self, first: Row) -> list[list[Named]]:
        """The nodes of each name. `first` has the result of the first look-up, if there was one."""
        if self._due():
            self._accept(first)
        while lookup := self.next_lookup():
            self._accept(self._cursor.read_text(lookup.text, **lookup.parameters))
        return self._named

    def _seeks(self, labels: tuple[str, ...], name: str) -> bool:
        """Whether indexes are known to serve the look-up. It asks for them only if a count would cost more."""
        connection = self._cursor.connection
        if all((label, name) in connection.indexed for label in labels):
            return bool(labels)
        return not (sight_of(connection).counts_cheaply or unindexed(connection, labels, name, self._cursor.ledger))

    def _accept(self, row: Row) -> None:
        if row.get("refused"):
            self._require_indexes(row["refused"])
            return
        found = defaultdict(list)
        for node in row["found"]:
            found[node["value"]].append(Named(node["id"], node["element_id"], key_of(self._cursor.definition, node)))
        for place, reading in self._due().items():
            self._named[place] = sorted({node for value in reading.values for node in found[value]})
            self._untried[place] = [] if self._named[place] else self._untried[place][1:]

    def _require_indexes(self, nodes: int) -> None:
        """The label is large. With schema indexes that is no matter, and the look-up is made again."""
        labels, name, _ = next(iter(self._due().values()))
        missing = unindexed(self._cursor.connection, labels, str(name), self._cursor.ledger)
        if missing or not labels:
            creations = [f"CREATE INDEX FOR (n:{quoted(label)}) ON (n.{quoted(str(name))})" for label in missing]
            raise refusal(f"a node by {name!r}", nodes, indexing(creations))

    def _due(self) -> dict[int, Reading]:
        pending = {place: readings[0] for place, readings in enumerate(self._untried) if readings}
        if not pending:
            return {}
        labels, name, _ = next(iter(pending.values()))
        return {place: one for place, one in pending.items() if (one.labels, one.property) == (labels, name)}


def _readings(definition: Definition, name: Name) -> list[Reading]:
    if not isinstance(name, Mapping):
        text = str(name)
        return [*_as_key(definition, text), *as_pattern(text), *_as_element_id(text)]
    if "key" in name:  # a node without a key property has its element id for a key
        text = str(name["key"])
        return [*_as_key(definition, text), *_as_element_id(text)]
    if "element_id" in name:
        return [Reading((), None, (name["element_id"],))]
    return [Reading((name["label"],), name["property"], (name["value"],))]


def _as_key(definition: Definition, text: str) -> list[Reading]:
    if isinstance(definition.key, tuple):
        return [
            Reading((label,), name, _spellings(text.removeprefix(prefix)))
            for label, name in definition.key
            if text.startswith(prefix := f"{label}:{name}=")
        ]
    return [Reading(definition.labels, definition.key, _spellings(text))] if definition.key else []


def _as_element_id(text: str) -> list[Reading]:
    """Their form is not promised. But each has a digit and no space, which spares most misses a round trip."""
    return [Reading((), None, (text,))] if ELEMENT_ID.fullmatch(text) else []


def as_pattern(text: str) -> list[Reading]:
    parts = PATTERN.fullmatch(text)
    if not parts or name_fault(parts[1]) or name_fault(parts[2]):
        return []
    return [Reading((parts[1],), parts[2], _spellings(parts[3]))]


def _spellings(text: str) -> tuple[str | int, ...]:
    """The text, and the integer that prints so, if there is one."""
    if INTEGER.fullmatch(text) and -(2**63) <= int(text) < 2**63:
        return text, int(text)
    return (text,)
