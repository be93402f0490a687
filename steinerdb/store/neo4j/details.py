"""The last read of a request: the nodes and relationships that its answer shows."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from steinerdb.arrays import Pair
from steinerdb.definition import shown_labels
from steinerdb.results import Edge, Node
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.directions import steps
from steinerdb.store.neo4j.names import key_of
from steinerdb.store.neo4j.prices import drifts
from steinerdb.store.neo4j.relationships import as_arcs, link_columns, linking
from steinerdb.store.neo4j.statements import together
from steinerdb.store.protocols import Details, Link, unordered


def read_details(
    cursor: Cursor,
    nodes: Collection[int],
    pairs: Collection[Pair],
    properties: Sequence[str] | None,
    layers: Sequence[Layer] = (),
) -> Details:
    """One round trip. `properties` of None asks for all."""
    definition = cursor.definition
    row = cursor.read_text(
        together(cursor.statement("query/node_details"), cursor.statement("query/relationship_details")),
        ids=list(nodes),
        tails=[tail for tail, _ in pairs],
        heads=[head for _, head in pairs],
        keys=definition.key_properties,
        properties=properties,
        layers=[list(layer) for layer in layers],
    )
    cursor.ledger.count_walked(len(pairs))

    keys = {node["id"]: key_of(definition, node) for node in row["nodes"]}
    uses = Counter(keys.values())
    found = {node["id"]: _node(node, keys[node["id"]], uses) for node in row["nodes"]}

    by_pair: dict[Pair, list[Link]] = {}
    shown = [link for link in row["relationships"] if link["source"] in found and link["target"] in found]
    for link in _links(cursor, shown, found):
        by_pair.setdefault(unordered(*link.steps[0]), []).append(link)
    return Details(found, by_pair, {node["id"] for node in row["nodes"] if node["stamped"]})


def _links(cursor: Cursor, rows: list[Row], nodes: dict[int, Node]) -> Iterator[Link]:
    """The rows become the columns of a search, and are scored as those are."""
    scope = cursor.scope
    names = {"tails": "source", "heads": "target", "weights": "weight"} | {name: name for name in link_columns(scope)}
    read = {column: [row[name] for row in rows] for column, name in names.items()}
    read |= {"tolls": [row["toll"] or 0.0 for row in rows], "rows": rows}
    weights, read = linking(read, cursor.definition, cursor.ledger)
    arcs = as_arcs(weights, read, scope, cursor.ledger)
    moments = [None] * len(weights) if arcs.moments is None else arcs.moments
    columns = weights.tolist(), arcs.weights.tolist(), drifts(arcs.weights, read).tolist(), moments
    for row, weight, score, drift, moment in zip(read["rows"], *columns, strict=True):
        its_steps = steps(scope, row["type"], row["source"], row["target"])
        yield Link(_edge(cursor, row, weight, nodes), its_steps, score, drift, moment)


def _edge(cursor: Cursor, row: Row, weight: float, nodes: dict[int, Node]) -> Edge:
    ordering = [[cursor.scope.order, row["order_values"]]] if cursor.scope.order else []
    stored = row["weight"] if isinstance(row["weight"], int | float) else None
    return Edge(
        source=nodes[row["source"]].key,
        target=nodes[row["target"]].key,
        type=row["type"],
        weight=weight,
        element_id=row["element_id"],
        properties=_properties([*row["properties"], *ordering]),
        confidence=stored if cursor.definition.weight_as == "confidence" else None,
        strength=stored if cursor.definition.weight_as == "strength" else None,
    )


def _node(row: Row, key: str, uses: Counter[str]) -> Node:
    return Node(
        key=key if uses[key] == 1 else row["element_id"],
        element_id=row["element_id"],
        labels=shown_labels(row["labels"]),
        name=None if row["name"] is None else str(row["name"]),
        properties=_properties(row["properties"]),
    )


def _properties(pairs: list[list[Any]]) -> dict[str, Any]:
    return {name: value for name, value in sorted(pairs, key=lambda p: p[0]) if value is not None}
