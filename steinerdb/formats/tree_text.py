"""Drawing a tree in text, with arrows as Cypher writes them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from steinerdb.formats.plain import printable

if TYPE_CHECKING:
    from steinerdb.results import Edge, Match, Node, Tree

DEEPEST_INDENT = 12  # in a deeper tree, only a fork indents


def tree_text(tree: Tree, *, flat: bool = False) -> str:
    root = tree.nodes[0]
    children: dict[str, list[tuple[Edge, Node]]] = defaultdict(list)
    depth = {root.key: 0}
    for edge, node in zip(tree.edges, tree.nodes[1:], strict=True):
        parent = edge.source if edge.target == node.key else edge.target
        children[parent].append((edge, node))
        depth[node.key] = depth[parent] + 1
    flat |= max(depth.values()) > DEEPEST_INDENT
    weighted = any(edge.weight != 1 for edge in tree.edges)
    common = common_labels(tree.nodes)

    lines = []
    stack = [("", "", root)]
    while stack:
        lead, indent, node = stack.pop()
        matched = "".join(f' "{keyword}"' for keyword, key in tree.keywords.items() if key == node.key)
        mark = "●" if matched or node.key in tree.terminals else "○"
        lines.append(f"{lead}{mark} {node_text(node, common)}{matched and ' matches'}{matched}")
        below = children[node.key]
        for place, (edge, child) in reversed(list(enumerate(below, 1))):
            fork, rail = ("└─ ", "   ") if place == len(below) else ("├─ ", "│  ")
            if flat and len(below) == 1:
                fork = rail = ""
            stack.append((f"{indent}{fork}{arrow(edge, child.key, weighted)} ", indent + rail, child))
    return "\n".join(map(printable, lines))


def matches_text(matches: Sequence[Match]) -> str:
    distances = [f"{' ' if match.confirmed else '~'}{match.distance:.10g}" for match in matches]
    width, common = max(map(len, distances)), common_labels(matches)
    rows = zip(distances, matches, strict=True)
    return "\n".join(printable(f"{distance:{width}}  {node_text(match, common)}") for distance, match in rows)


def common_labels(nodes: Sequence[Node]) -> set[str]:
    """A label that every node has tells nothing."""
    return set.intersection(*(set(node.labels) for node in nodes)) if nodes else set()


def node_text(node: Node, hidden_labels: set[str]) -> str:
    named = node.name not in (None, node.key)
    notes = [node.key] if named and node.key != node.element_id and not node.key.endswith(f"={node.name}") else []
    notes += [f":{label}" for label in node.labels if label not in hidden_labels]
    notes += [f"{name}={value}" for name, value in node.properties.items()]
    return (node.name or node.key) + (f" ({' '.join(notes)})" if notes else "")


def arrow(edge: Edge, towards: str, weighted: bool) -> str:
    notes = [edge.type, *([f"{edge.weight:.10g}"] if weighted else [])]
    notes += [f"{name}={value}" for name, value in edge.properties.items()]
    return ("-[{}]->" if edge.target == towards else "<-[{}]-").format(" ".join(notes))
