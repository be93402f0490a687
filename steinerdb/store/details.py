"""The last read of a request: the nodes and relationships that its answer shows."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from steinerdb.definition import RESERVED
from steinerdb.results import Edge, Node
from steinerdb.store.connection import Row
from steinerdb.store.live import LiveGraph
from steinerdb.store.names import key_of
from steinerdb.store.statements import together

Pair = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Details:
    """What is missing here no longer exists."""

    nodes: dict[int, Node]
    edges: dict[Pair, Edge]  # the lightest relationship of each pair, as it was asked for
    tolls: dict[Pair, float]  # of the hub penalty
    stamped: set[int]  # the nodes that are indexed in `layers`


def read_details(
    graph: LiveGraph,
    nodes: Collection[int],
    pairs: Collection[Pair],
    properties: Sequence[str] | None,
    layers: Sequence[Any] = (),
) -> Details:
    """One round trip. `properties` of None asks for all."""
    view = graph.definition
    row = graph.read_text(
        together(graph.statement("node_details"), graph.statement("relationship_details")),
        ids=list(nodes),
        tails=[tail for tail, _ in pairs],
        heads=[head for _, head in pairs],
        keys=view.key_properties,
        properties=properties,
        layers=layers,
    )
    graph.meter.arcs_read += len(pairs)

    keys = {node["id"]: key_of(view, node) for node in row["nodes"]}
    uses = Counter(keys.values())
    found = {node["id"]: _node(node, keys[node["id"]], uses) for node in row["nodes"]}

    edges: dict[Pair, Edge] = {}
    tolls: dict[Pair, float] = {}
    asked = set(pairs)
    links = sorted(row["relationships"], key=lambda link: link["element_id"])
    for link, weight in zip(links, graph.weights_of(links), strict=True):
        ends = link["source"], link["target"]
        pair = ends if ends in asked else ends[::-1]
        if all(end in found for end in ends) and weight < (edges[pair].weight if pair in edges else math.inf):
            source, target = (found[end].key for end in ends)
            edges[pair] = Edge(source, target, link["type"], weight, link["element_id"], _properties(link))
            tolls[pair] = max(0.0, link["toll"] or 0.0)
    return Details(found, edges, tolls, {node["id"] for node in row["nodes"] if node["stamped"]})


def _node(row: Row, key: str, uses: Counter[str]) -> Node:
    return Node(
        key=key if uses[key] == 1 else row["element_id"],
        element_id=row["element_id"],
        labels=tuple(sorted(label for label in row["labels"] if not label.startswith(RESERVED))),
        name=None if row["name"] is None else str(row["name"]),
        properties=_properties(row),
    )


def _properties(row: Row) -> dict[str, Any]:
    return {name: value for name, value in sorted(row["properties"], key=lambda p: p[0]) if value is not None}
