"""Which node holds a node's index values: itself, or one of the index's own if that lies apart."""

from collections.abc import Sequence
from functools import lru_cache

from steinerdb.definition import Definition
from steinerdb.store.layers import Layer
from steinerdb.store.neo4j.statements import quoted

# The prefix of the properties of the first of $layers whose stamp the `holder` of the node n has, or null.
SLOT = "[layer IN $layers WHERE holder[layer[0] + 'stamp'] = layer[1] + id(n) | layer[0]][0]"


def holder_fragments(definition: Definition, layers: Sequence[Layer]) -> dict[str, str]:
    """For a statement that reads the values of a node n. It also takes `layer_parameter`, as $layers."""
    return _fragments(definition, layers[0].holders if layers else None)


def layer_parameter(layers: Sequence[Layer]) -> list[list[object]]:
    return [[layer.prefix, layer.stamp] for layer in layers]


def key_expression(definition: Definition) -> str:
    """What tells the node n from a later one with the same id. An element id only tells it from those of a copy."""
    keys = (f"toStringOrNull(n.{quoted(name)})" for name in definition.key_properties)
    return f"coalesce({', '.join([*keys, 'elementId(n)'])})"


@lru_cache
def _fragments(definition: Definition, label: str | None) -> dict[str, str]:
    holder = "n"
    if label:
        is_its_own = f"held.slot = $layers[0][0] AND held.key = {key_expression(definition)}"
        holder = f"COLLECT {{ MATCH (held:{quoted(label)} {{node: id(n)}}) WHERE {is_its_own} RETURN held }}[0]"
    values = f"[slot IN [{SLOT}] WHERE slot IS NOT NULL | [field IN $fields | holder[slot + field]]][0]"
    return {
        "holder": holder,
        "slot": SLOT,
        "is_indexed": f"[holder IN [{holder}] | {SLOT}][0] IS NOT NULL",
        # For each of the list `nodes`, its $fields, or null if it has no stamp. All is null if there are too many.
        "index_values": (
            f"CASE WHEN size(nodes) <= $most_valued THEN [n IN nodes | [holder IN [{holder}] | {values}][0]] END"
        ),
    }
