"""Nodes and edges as lines for a prompt: `Heat -[DIRECTED_BY]-> Michael Mann`."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.summary import Json
from steinerdb.formats.writing.tree_text import common_labels, insides_of, node_text


class Told(NamedTuple):
    text: str
    keys: set[str]  # of the nodes that it tells of
    edges: int  # how many it tells, which are the first


class _Entry(NamedTuple):
    lines: list[str]
    keys: list[str]
    is_edge: bool = False


def fitting_facts(nodes: Sequence[Json], edges: Sequence[Json], most_chars: int | None) -> Told:
    """The first ones that fit. A node gets a line of its own if it has properties to show, or no edge."""
    lines, keys, count = list[str](), set[str](), 0
    left = math.inf if most_chars is None else most_chars + len("\n")
    for entry in _entries(nodes, edges):
        left -= sum(len(line) + len("\n") for line in entry.lines)
        if left < 0:
            break
        lines += entry.lines
        keys.update(entry.keys)
        count += entry.is_edge
    return Told("\n".join(lines), keys, count)


def _entries(nodes: Sequence[Json], edges: Sequence[Json]) -> Iterator[_Entry]:
    names, insides, common = _names(nodes), insides_of(edges), common_labels(nodes) if nodes else set()
    untold = {node["key"]: printable(node_text(node, common)) for node in nodes if node["properties"]}
    linked = {edge[end] for edge in edges for end in ("source", "target")}
    for node in nodes:
        if node["key"] not in linked:
            yield _Entry([printable(node_text(node, common))], [node["key"]])
    for edge in edges:
        ends = [edge["source"], edge["target"]]
        fact = printable(f"{names[ends[0]]} -[{insides[edge['element_id']]}]-> {names[ends[1]]}")
        yield _Entry([*(untold.pop(end) for end in ends if end in untold), fact], ends, is_edge=True)


def _names(nodes: Sequence[Json]) -> dict[str, str]:
    """By key. Namesakes get their keys too, or their facts would seem to be of one node."""
    names = {node["key"]: node["name"] or node["key"] for node in nodes}
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 or name == key else f"{name} ({key})" for key, name in names.items()}
