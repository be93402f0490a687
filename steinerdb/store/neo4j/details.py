"""The last read of a request: the nodes and relationships that its answer shows."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from steinerdb.arrays import Pair
from steinerdb.definition import Definition, shown_labels
from steinerdb.results import Edge, Node
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.directions import steps
from steinerdb.store.neo4j.holders import holder_fragments, layer_parameter
from steinerdb.store.neo4j.names import key_from
from steinerdb.store.neo4j.prices import drifts
from steinerdb.store.neo4j.relationships import as_arcs, link_columns, linking
from steinerdb.store.neo4j.statements import together
from steinerdb.store.protocols import Details, Link, unordered

LINK_COLUMNS = ("tails", "heads", "weights", "types", "element_ids", "properties")  # of `relationship_details`
_shown_labels = lru_cache(shown_labels)  # most nodes have one of a few sets


def read_details(
    cursor: Cursor,
    nodes: Collection[int],
    pairs: Collection[Pair],
    properties: Sequence[str] | None,
    layers: Sequence[Layer] = (),
) -> Details:
    """One round trip. `properties` of None asks for all."""
    definition = cursor.definition
    of_nodes = cursor.statement("query/node_details", **holder_fragments(definition, layers))
    row = cursor.read_text(
        together(of_nodes, cursor.statement("query/relationship_details")),
        ids=list(nodes),
        tails=[tail for tail, _ in pairs],
        heads=[head for _, head in pairs],
        keys=definition.key_properties,
        properties=properties,
        layers=layer_parameter(layers),
    )
    cursor.ledger.count_walked(len(pairs))

    nodes_read = _nodes(definition, row["nodes"])
    by_pair: dict[Pair, list[Link]] = {}
    if shown := [link for link in row["relationships"] if link[0] in nodes_read and link[1] in nodes_read]:
        for link in _links(cursor, shown, nodes_read):
            by_pair.setdefault(unordered(*link.steps[0]), []).append(link)
    return Details(nodes_read, by_pair, {node[0] for node in row["nodes"] if node[-1]})


def _nodes(definition: Definition, rows: list[list[Any]]) -> dict[int, Node]:
    """Nodes that share a key go by their element ids."""
    keys = [key_from(definition, element_id, labels, values) for _, element_id, labels, values, *_ in rows]
    uses = Counter(keys)
    return {
        node: Node(
            key if uses[key] == 1 else element_id,
            element_id,
            _shown_labels(tuple(labels)),
            None if name is None else str(name),
            _properties(properties),
        )
        for key, (node, element_id, labels, _, name, properties, _) in zip(keys, rows, strict=True)
    }


def _links(cursor: Cursor, rows: list[list[Any]], nodes: dict[int, Node]) -> Iterator[Link]:
    """The rows become the columns of a search, and are scored as those are."""
    scope, meaning = cursor.scope, cursor.definition.weight_as
    read = dict(zip([*LINK_COLUMNS, *link_columns(scope)], map(list, zip(*rows, strict=True)), strict=True))
    weights, read = linking(read, cursor.definition, cursor.ledger)
    arcs = as_arcs(weights, read, scope, cursor.ledger)
    moments = [None] * len(weights) if arcs.moments is None else arcs.moments
    if scope.order:
        for properties, value in zip(read["properties"], read["order_values"], strict=True):
            properties.append([scope.order, value])
    scored = weights.tolist(), arcs.weights.tolist(), drifts(arcs.weights, read).tolist(), moments
    columns = zip(*(read[name] for name in LINK_COLUMNS), *scored, strict=True)
    for source, target, stored, kind, element_id, properties, weight, score, drift, moment in columns:
        number = stored if isinstance(stored, int | float) else None
        confidence, strength = number if meaning == "confidence" else None, number if meaning == "strength" else None
        ends = nodes[source].key, nodes[target].key
        edge = Edge(*ends, kind, weight, element_id, _properties(properties), confidence=confidence, strength=strength)
        yield Link(edge, steps(scope, kind, source, target), score, drift, moment)


def _properties(pairs: list[list[Any]]) -> dict[str, Any]:
    return {name: value for name, value in sorted(pairs, key=itemgetter(0)) if value is not None} if pairs else {}
