"""Index values as node properties. A graph has two slots of them, which builds alternate between."""

from collections.abc import Sequence
from typing import Any

from steinerdb.definition import RESERVED
from steinerdb.store.live import LiveGraph
from steinerdb.store.statements import any_of, quoted, statement

SLOTS = ("a", "b")
HOPS_PER_TRIP = 256
NODES_PER_TRIP = 5_000
STAMP = "stamp"  # [format, build, the node's own id]: a copied or outdated value does not pass for current


def property_name(graph: str, slot: str, field: str) -> str:
    return f"{RESERVED}_{graph}_{slot}_{field}"


class Slot:
    """The values of one build."""

    def __init__(self, graph: LiveGraph, name: str, slot: str, version: int, build: int) -> None:
        self.meter = graph.meter
        self._graph = graph
        self._prefix = property_name(name, slot, "")
        self._build = [version, build]

    @property
    def stamp(self) -> tuple[str, list[int]]:
        """The property, and the value that it has before the node's id."""
        return self._prefix + STAMP, self._build

    def write(self, ids: list[int], columns: dict[str, list[Any]]) -> None:
        """Store columns[field][i] on node ids[i]. None removes a value."""
        columns = {**columns, STAMP: [[*self._build, node] for node in ids]}
        assignments = ", ".join(f"n.{quoted(self._prefix + f)} = row[{i}]" for i, f in enumerate(columns))
        self._graph.connection.write(
            statement("index_write", self._graph.definition, assignments=assignments),
            ids=ids,
            rows=list(map(list, zip(*columns.values(), strict=True))),
        )

    def read(self, ids: list[int], fields: Sequence[str]) -> dict[int, list[Any]]:
        """The values of `fields`, for the nodes that this build indexed."""
        names, rows = [self._prefix + field for field in fields], []
        for first in range(0, len(ids), NODES_PER_TRIP):
            rows += self._read("index_values", ids=ids[first : first + NODES_PER_TRIP], names=names)
        self.meter.index_entries += sum(len(value or ()) for row in rows for value in row[1:])
        return {row[0]: row[1:] for row in rows}

    def follow(self, stops: list[tuple[int, int]], paths: str, offsets: str) -> dict[tuple[int, int], Any]:
        """For each (node, round), a further stretch of that node's path to its landmark."""
        names = {"paths": self._prefix + paths, "offsets": self._prefix + offsets}
        rows = self._read("index_path_rests", stops=stops, **names)
        self.meter.index_entries += sum(len(path) for _, path in rows)
        return {(node, number): path for (node, number), path in rows}

    def walk(self, stops: list[tuple[int, int]], pivots: str, onward: str) -> list[list[int]]:
        """For each (node, pivot), that node and a further stretch of its path to the pivot."""
        names = {"pivots": self._prefix + pivots, "onward": self._prefix + onward}
        paths = self._read("index_pivot_paths", stops=stops, hops=HOPS_PER_TRIP, **names)
        self.meter.index_entries += sum(map(len, paths))
        return paths

    def _read(self, query: str, **parameters: Any) -> list[Any]:
        return list(self._graph.read(query, stamp=self._prefix + STAMP, build=self._build, **parameters)["rows"])


def clear(graph: LiveGraph, name: str, slots: Sequence[str], fields: Sequence[str], *, everywhere: bool) -> None:
    """Empty `slots`. `everywhere` also reaches nodes that have left the graph, by scanning the database."""
    graph.connection.write(
        statement("index_clear", label="" if everywhere else any_of(graph.definition.labels)),
        stamps=[property_name(name, slot, STAMP) for slot in slots],
        nulls={property_name(name, slot, field): None for slot in slots for field in (*fields, STAMP)},
    )
