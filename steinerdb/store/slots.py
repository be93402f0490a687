"""Index values as node properties. A graph has two slots of them, which builds alternate between."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from steinerdb.definition import RESERVED
from steinerdb.store.live import LiveGraph
from steinerdb.store.statements import any_of, quoted, statement

SLOTS = ("a", "b")
STAMP = "stamp"  # [format, build, the node's own id]: a copied or outdated value does not pass for current
RUNS_PER_TRIP = 4
HOPS_PER_TRIP = 256
NODES_PER_TRIP = 5_000


class Layer(NamedTuple):
    """The values that one build or refresh has written."""

    prefix: str
    build: list[int]  # the format, and the id of the build

    @classmethod
    def of(cls, graph: str, slot: str, version: int, build: int) -> "Layer":
        return cls(_prefix(graph, slot), [version, build])


def other_slot(slot: str) -> str:
    return SLOTS[slot == SLOTS[0]]


class Values:
    """Reads each node from the first of `layers` that it has."""

    def __init__(self, graph: LiveGraph, layers: list[Layer]) -> None:
        self.layers = list(map(list, layers))  # as the driver takes them
        self._graph = graph

    def read(self, ids: list[int], fields: Sequence[str]) -> dict[int, list[Any]]:
        """The values of `fields`, for the nodes that have been indexed."""
        rows = []
        for first in range(0, len(ids), NODES_PER_TRIP):
            rows += self._read("index_values", ids=ids[first : first + NODES_PER_TRIP], fields=fields)
        self._graph.meter.index_entries += sum(len(value or ()) for row in rows for value in row[1:])
        return {row[0]: row[1:] for row in rows}

    def towards_landmarks(self, stops: list[tuple[int, int]]) -> list[list[int]]:
        """For each (node, round), a further stretch of that node's path."""
        return self._stretches("index_path_rests", stops=stops, runs=RUNS_PER_TRIP)

    def towards_pivots(self, stops: list[tuple[int, int]]) -> list[list[int]]:
        """For each (node, pivot), a further stretch of that node's path."""
        return self._stretches("index_pivot_paths", stops=stops, hops=HOPS_PER_TRIP)

    def _stretches(self, query: str, **parameters: Any) -> list[list[int]]:
        stretches = [path[1:] for path in self._read(query, **parameters)]
        self._graph.meter.index_entries += sum(map(len, stretches))
        return stretches

    def _read(self, query: str, **parameters: Any) -> list[Any]:
        return list(self._graph.read(query, layers=self.layers, **parameters)["rows"])


def write(graph: LiveGraph, layer: Layer, ids: list[int], columns: dict[str, list[Any]], unless: Layer | None) -> int:
    """Store columns[field][i] on node ids[i], `unless` that layer has them. None removes a value.

    Returns how many nodes were written.
    """
    columns = {STAMP: [[*layer.build, node] for node in ids], **columns}
    assignments = ", ".join(f"n.{quoted(layer.prefix + field)} = row[{i}]" for i, field in enumerate(columns))
    [row] = graph.connection.rewrite(
        statement("index_write", graph.definition, assignments=assignments),
        ids=ids,
        rows=list(map(list, zip(*columns.values(), strict=True))),
        standing=unless and [unless.prefix + field for field in columns],
        stamp=unless and unless.build,
    )
    return int(row["written"])


def fold(graph: LiveGraph, patch: Layer, base: Layer, fields: Sequence[str]) -> None:
    moves = [f"n.{quoted(base.prefix + field)} = n.{quoted(patch.prefix + field)}" for field in fields]
    assignments = ", ".join([*moves, f"n.{quoted(base.prefix + STAMP)} = $base + id(n)"])
    graph.connection.rewrite(
        statement("index_fold", graph.definition, assignments=assignments),
        patch_stamp=patch.prefix + STAMP,
        patch=patch.build,
        base=base.build,
        nulls=dict.fromkeys(patch.prefix + field for field in (*fields, STAMP)),
    )


def clear(graph: LiveGraph, name: str, slots: Sequence[str], fields: Sequence[str], *, everywhere: bool) -> None:
    """Empty `slots`. `everywhere` also reaches nodes that have left the graph, by scanning the database."""
    graph.connection.rewrite(
        statement("index_clear", label="" if everywhere else any_of(graph.definition.labels)),
        stamps=[_prefix(name, slot) + STAMP for slot in slots],
        nulls=dict.fromkeys(_prefix(name, slot) + field for slot in slots for field in (*fields, STAMP)),
    )


def _prefix(graph: str, slot: str) -> str:
    return f"{RESERVED}_{graph}_{slot}_"
