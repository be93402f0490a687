"""The nodes and edges of an answer, whichever verb gave it."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from steinerdb.formats.writing.summary import Json, is_context


class Elements(NamedTuple):
    """Nodes have `terminal` and `keywords`, and perhaps a `prize`. With `other_edges`, every edge has `other`.

    The nodes and edges of `connect` and `collect` list the `trees` that hold them.
    """

    nodes: list[Json]
    edges: list[Json]


def trees_of(answer: Json) -> list[Json]:
    """The top k, a forest, or the tree of each part. A path counts as one, and so does a list of bare matches."""
    if "trees" in answer:
        trees = answer["trees"] or [part["tree"] for part in answer["parts"]]
        return [_with_prizes(tree, answer.get("prizes", {})) for tree in trees]
    if has_paths(answer):
        return _paths_to(answer["matches"])
    if "matches" in answer:
        return [{"nodes": answer["matches"], "edges": [], "terminals": [], "keywords": {}}]
    if is_context(answer):
        keys = {node["key"] for node in answer["nodes"]}
        named = [one["key"] for one in answer["resolved"] if one["key"] in keys]
        return (
            [{"nodes": answer["nodes"], "edges": answer["edges"], "terminals": named, "keywords": {}}] if keys else []
        )
    if "path" in answer:
        return [answer | {"terminals": answer["path"][:1] + answer["path"][-1:], "keywords": {}}]
    return [answer]


def _with_prizes(tree: Json, prizes: dict[str, float]) -> Json:
    nodes = [node | {"prize": prizes[node["key"]]} if node["key"] in prizes else node for node in tree["nodes"]]
    return tree | {"nodes": nodes}


def _paths_to(matches: list[Json]) -> list[Json]:
    """A match keeps its distance where it lies on the way to another."""
    as_nodes = {one["key"]: {name: one[name] for name in one if name not in ("nodes", "edges")} for one in matches}
    return [
        {
            "nodes": [as_nodes.get(node["key"], node) for node in match["nodes"]],
            "edges": match["edges"],
            "terminals": [match["key"]],
            "keywords": {},
            "root": match["path"][0],
        }
        for match in matches
    ]


def has_paths(answer: Json) -> bool:
    return any("path" in match for match in answer.get("matches", ()))


def has_other_edges(answer: Json) -> bool:
    return any("other_edges" in tree for tree in trees_of(answer))


def has_alternatives(answer: Json) -> bool:
    """Its trees are the top k, and not a forest."""
    return len(answer.get("trees", ())) > 1 and "prizes" not in answer


def left_out(answer: Json) -> dict[str, float]:
    """The prize of each, the largest first."""
    return {key: answer["prizes"][key] for key in answer.get("left_out", ())}


def edges_of(tree: Json) -> list[Json]:
    """Its own, and then any others among its nodes."""
    if "other_edges" not in tree:
        return list(tree["edges"])
    return [edge | {"other": False} for edge in tree["edges"]] + [
        edge | {"other": True} for edge in tree["other_edges"]
    ]


def contents(answer: Json) -> Elements:
    return merged(trees_of(answer), numbered="trees" in answer)


def merged(trees: Sequence[Json], *, numbered: bool = False) -> Elements:
    """What several trees share appears once. An edge is `other` only if none of them holds it."""
    nodes: dict[str, Json] = {}
    edges: dict[str, Json] = {}
    others: dict[str, Json] = {}
    for number, tree in enumerate(trees, 1):
        held = [nodes.setdefault(node["key"], node | {"terminal": False, "keywords": []}) for node in tree["nodes"]]
        for edge in edges_of(tree):
            if edge.get("other"):
                others.setdefault(edge["element_id"], edge | {"trees": []} if numbered else edge)
            else:
                held.append(edges.setdefault(edge["element_id"], dict(edge)))
        for key in (*tree["terminals"], *tree["keywords"].values()):
            nodes[key]["terminal"] = True
        for keyword, key in tree["keywords"].items():
            if keyword not in nodes[key]["keywords"]:
                nodes[key]["keywords"].append(keyword)
        if numbered:
            for item in held:
                item.setdefault("trees", []).append(number)
    unheld = [edge for element_id, edge in others.items() if element_id not in edges]
    return Elements(list(nodes.values()), [*edges.values(), *unheld])


def flat(item: Json) -> Json:
    """For formats without nesting. The prefix keeps a property `key` or `weight` apart from the field."""
    fields = item | {f"properties.{name}": value for name, value in item["properties"].items()}
    del fields["properties"]
    return {name: as_text(value) if isinstance(value, list | dict) else value for name, value in fields.items()}


def as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
