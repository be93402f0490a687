"""Drawing a tree in text, with arrows as Cypher writes them."""

from collections import defaultdict
from collections.abc import Sequence

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.contents import edges_of
from steinerdb.formats.writing.numbers import number_text, weight_texts
from steinerdb.formats.writing.summary import SCORE_DIGITS, Json

DEEPEST_INDENT = 12  # in a deeper tree, only a fork indents


def tree_text(tree: Json, *, flat: bool = False) -> str:
    edges = edges_of(tree)
    insides = insides_of(edges)
    lines = _branches(tree, insides, flat)
    if others := [edge for edge in edges if edge.get("other")]:
        names = {node["key"]: _short_name(node) for node in tree["nodes"]}
        lines.append("Also among these nodes:")
        rows = sorted((names[edge["source"]], names[edge["target"]], insides[edge["element_id"]]) for edge in others)
        lines += [f"  {source} -[{inside}]-> {target}" for source, target, inside in rows]
    return "\n".join(map(printable, lines))


def _branches(tree: Json, insides: dict[str, str], flat: bool) -> list[str]:
    root, *others = tree["nodes"]
    children: dict[str, list[tuple[Json, Json]]] = defaultdict(list)
    depth = {root["key"]: 0}
    for edge, node in zip(tree["edges"], others, strict=True):
        parent = edge["source"] if edge["target"] == node["key"] else edge["target"]
        children[parent].append((edge, node))
        depth[node["key"]] = depth[parent] + 1
    flat = flat or max(depth.values()) > DEEPEST_INDENT
    common = common_labels(tree["nodes"])

    lines = []
    stack = [("", "", root)]
    while stack:
        lead, indent, node = stack.pop()
        lines.append(lead + _marked_node(node, tree, common))
        below = children[node["key"]]
        for place, (edge, child) in reversed(list(enumerate(below, 1))):
            fork, rail = ("└─ ", "   ") if place == len(below) else ("├─ ", "│  ")
            if flat and len(below) == 1:
                fork = rail = ""
            inside = insides[edge["element_id"]]
            arrow = f"-[{inside}]->" if edge["target"] == child["key"] else f"<-[{inside}]-"
            stack.append((f"{indent}{fork}{arrow} ", indent + rail, child))
    return lines


def common_labels(nodes: Sequence[Json]) -> set[str]:
    """A label that every node has tells nothing."""
    return set.intersection(*(set(node["labels"]) for node in nodes))


def _marked_node(node: Json, tree: Json, hidden_labels: set[str]) -> str:
    text = node_text(node, hidden_labels)
    if "prize" in node:
        text += f", prize {number_text(node['prize'], SCORE_DIGITS)}"
    if matched := [f'"{keyword}"' for keyword, key in tree["keywords"].items() if key == node["key"]]:
        return f"● {text} matches {' '.join(matched)}"
    if node["key"] in tree["terminals"]:
        return f"● {text}"
    return f"◆ {text}" if "prize" in node else f"○ {text}"


def node_text(node: Json, hidden_labels: set[str]) -> str:
    key, name = node["key"], node["name"]
    key_tells_more = name not in (None, key) and key != node["element_id"] and not key.endswith(f"={name}")
    notes = [key] if key_tells_more else []
    notes += [f":{label}" for label in node["labels"] if label not in hidden_labels]
    notes += _properties(node)
    return f"{name or key} ({' '.join(notes)})" if notes else str(name or key)


def _short_name(node: Json) -> str:
    """For a node that has been drawn in full above."""
    return node_text(node | {"properties": {}}, set(node["labels"]))


def insides_of(edges: Sequence[Json]) -> dict[str, str]:
    """By element id, what stands in the brackets of an arrow."""
    return {
        edge["element_id"]: " ".join([edge["type"], *filter(None, [weight]), *_properties(edge)])
        for edge, weight in zip(edges, weight_texts(edges), strict=True)
    }


def _properties(element: Json) -> list[str]:
    return [f"{name}={value}" for name, value in element["properties"].items()]
