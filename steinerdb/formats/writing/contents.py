"""The nodes and edges of an answer, whichever verb gave it."""

import json
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.numbers import number_text
from steinerdb.formats.writing.summary import Json, distance_text


class Elements(NamedTuple):
    """Nodes have `terminal` and `keywords`. Those of `connect`, and their edges, list the `trees` that hold them."""

    nodes: list[Json]
    edges: list[Json]


def trees_of(answer: Json) -> list[Json]:
    """The top k, or the tree of each part. A path or a list of matches counts as one."""
    if "trees" in answer:
        return answer["trees"] or [part["tree"] for part in answer["parts"]]
    if "matches" in answer:
        return [{"nodes": answer["matches"], "edges": [], "terminals": [], "keywords": {}}]
    if "path" in answer:
        return [answer | {"terminals": answer["path"][:1] + answer["path"][-1:], "keywords": {}}]
    return [answer]


def contents(answer: Json) -> Elements:
    return merged(trees_of(answer), numbered="trees" in answer)


def merged(trees: Sequence[Json], *, numbered: bool = False) -> Elements:
    """What several trees share appears once."""
    nodes: dict[str, Json] = {}
    edges: dict[str, Json] = {}
    for number, tree in enumerate(trees, 1):
        held = [nodes.setdefault(node["key"], node | {"terminal": False, "keywords": []}) for node in tree["nodes"]]
        held += [edges.setdefault(edge["element_id"], dict(edge)) for edge in tree["edges"]]
        for key in (*tree["terminals"], *tree["keywords"].values()):
            nodes[key]["terminal"] = True
        for keyword, key in tree["keywords"].items():
            if keyword not in nodes[key]["keywords"]:
                nodes[key]["keywords"].append(keyword)
        if numbered:
            for item in held:
                item.setdefault("trees", []).append(number)
    return Elements(list(nodes.values()), list(edges.values()))


def flat(item: Json) -> Json:
    """For formats without nesting. The prefix keeps a property `key` or `weight` apart from the field."""
    fields = item | {f"properties.{name}": value for name, value in item["properties"].items()}
    del fields["properties"]
    return {name: as_text(value) if isinstance(value, list | dict) else value for name, value in fields.items()}


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def node_caption(node: Json) -> list[str]:
    """A few short lines to draw."""
    key, name = node["key"], node["name"] or node["key"]
    lines = textwrap.wrap(printable(name), 20, max_lines=3, placeholder="…")
    if key not in (name, node["element_id"]) and not key.endswith(f"={name}"):
        lines.append(f"({_clipped(key)})")
    lines += [f"“{_clipped(keyword)}”" for keyword in node["keywords"]]
    return lines + ([f"at {distance_text(node)}"] if "distance" in node else [])


def edge_captions(edges: Sequence[Json]) -> list[list[str]]:
    """Weights are drawn unless all are 1."""
    if all(edge["weight"] == 1 for edge in edges):
        return [[_clipped(edge["type"])] for edge in edges]
    return [[_clipped(edge["type"]), number_text(edge["weight"], digits=6)] for edge in edges]


def _clipped(text: str, most: int = 26) -> str:
    shown = printable(text)
    return shown if len(shown) <= most else shown[: most - 1] + "…"
