"""Drawing a tree in text, with arrows as Cypher writes them."""

from collections import defaultdict
from collections.abc import Sequence

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.numbers import number_text
from steinerdb.formats.writing.summary import Json

DEEPEST_INDENT = 12  # in a deeper tree, only a fork indents


def tree_text(tree: Json, *, flat: bool = False) -> str:
    root, *others = tree["nodes"]
    children: dict[str, list[tuple[Json, Json]]] = defaultdict(list)
    depth = {root["key"]: 0}
    for edge, node in zip(tree["edges"], others, strict=True):
        parent = edge["source"] if edge["target"] == node["key"] else edge["target"]
        children[parent].append((edge, node))
        depth[node["key"]] = depth[parent] + 1
    flat = flat or max(depth.values()) > DEEPEST_INDENT
    weighted = any(edge["weight"] != 1 for edge in tree["edges"])
    common = _common_labels(tree["nodes"])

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
            stack.append((f"{indent}{fork}{_arrow(edge, child['key'], weighted)} ", indent + rail, child))
    return "\n".join(map(printable, lines))


def matches_text(matches: Sequence[Json]) -> str:
    distances = [f"{' ' if match['confirmed'] else '~'}{number_text(match['distance'])}" for match in matches]
    width, common = max(map(len, distances)), _common_labels(matches)
    rows = zip(distances, matches, strict=True)
    return "\n".join(printable(f"{distance:{width}}  {_node_text(match, common)}") for distance, match in rows)


def _common_labels(nodes: Sequence[Json]) -> set[str]:
    """A label that every node has tells nothing."""
    return set.intersection(*(set(node["labels"]) for node in nodes))


def _marked_node(node: Json, tree: Json, hidden_labels: set[str]) -> str:
    text = _node_text(node, hidden_labels)
    if matched := [f'"{keyword}"' for keyword, key in tree["keywords"].items() if key == node["key"]]:
        return f"● {text} matches {' '.join(matched)}"
    return f"● {text}" if node["key"] in tree["terminals"] else f"○ {text}"


def _node_text(node: Json, hidden_labels: set[str]) -> str:
    key, name = node["key"], node["name"]
    key_tells_more = name not in (None, key) and key != node["element_id"] and not key.endswith(f"={name}")
    notes = [key] if key_tells_more else []
    notes += [f":{label}" for label in node["labels"] if label not in hidden_labels]
    notes += _properties(node)
    return f"{name or key} ({' '.join(notes)})" if notes else str(name or key)


def _arrow(edge: Json, towards: str, weighted: bool) -> str:
    weight = [number_text(edge["weight"])] if weighted else []
    inside = " ".join([edge["type"], *weight, *_properties(edge)])
    return f"-[{inside}]->" if edge["target"] == towards else f"<-[{inside}]-"


def _properties(element: Json) -> list[str]:
    return [f"{name}={value}" for name, value in element["properties"].items()]
