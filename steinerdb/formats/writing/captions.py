"""The words in a picture."""

import textwrap
from collections.abc import Sequence

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.numbers import number_text, weight_texts
from steinerdb.formats.writing.summary import SCORE_DIGITS, Json, distance_text


def node_caption(node: Json) -> list[str]:
    """A few short lines to draw."""
    key, name = node["key"], node["name"] or node["key"]
    lines = textwrap.wrap(printable(name), 20, max_lines=3, placeholder="…")
    if key not in (name, node["element_id"]) and not key.endswith(f"={name}"):
        lines.append(f"({_clipped(key)})")
    lines += [f"“{_clipped(keyword)}”" for keyword in node["keywords"]]
    if "prize" in node:
        lines.append(f"prize {number_text(node['prize'], SCORE_DIGITS)}")
    return lines + ([f"at {distance_text(node)}"] if "distance" in node else [])


def edge_captions(edges: Sequence[Json]) -> list[list[str]]:
    weights = weight_texts(edges, SCORE_DIGITS)
    return [[_clipped(edge["type"]), *filter(None, [weight])] for edge, weight in zip(edges, weights, strict=True)]


def roots(trees: Sequence[Json]) -> set[str]:
    """The keys to mark. A lone node is the root of nothing."""
    return {tree["root"] for tree in trees if "root" in tree and tree["edges"]}


def _clipped(text: str, most: int = 26) -> str:
    shown = printable(text)
    return shown if len(shown) <= most else shown[: most - 1] + "…"
