"""The last read of a request: the nodes and relationships that its answer shows."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from steinerdb import tuning
from steinerdb.arrays import Pair
from steinerdb.definition import RESERVED
from steinerdb.results import Edge, Node
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.names import key_of
from steinerdb.store.neo4j.statements import together
from steinerdb.store.neo4j.weights import costs
from steinerdb.store.protocols import Details, Link, unordered
from steinerdb.sums import LARGEST, total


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
    cursor.ledger.arcs_read += len(pairs)

    keys = {node["id"]: key_of(definition, node) for node in row["nodes"]}
    uses = Counter(keys.values())
    found = {node["id"]: _node(node, keys[node["id"]], uses) for node in row["nodes"]}

    by_pair: dict[Pair, list[Link]] = {}
    links = row["relationships"]
    for link, weight in zip(links, _weights(cursor, links), strict=True):
        ends = link["source"], link["target"]
        if all(end in found for end in ends) and weight < math.inf:
            source, target = (found[end].key for end in ends)
            edge = Edge(source, target, link["type"], weight, link["element_id"], _properties(link))
            toll = min(max(0.0, link["toll"] or 0.0), LARGEST)
            its_link = Link(edge, (ends, ends[::-1]), total([weight, toll]), toll * tuning.DRIFT)
            by_pair.setdefault(unordered(*ends), []).append(its_link)
    return Details(found, by_pair, {node["id"] for node in row["nodes"] if node["stamped"]})


def _weights(cursor: Cursor, links: list[Row]) -> list[float]:
    if not cursor.definition.weight:
        return [1.0] * len(links)
    values, tails, heads = ([link[column] for link in links] for column in ("weight", "source", "target"))
    return list(costs(cursor.definition, values, tails, heads, cursor.ledger).tolist())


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
