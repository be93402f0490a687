"""Proposing a definition's key, text and weight from the schema and a sample of the data."""

from collections import defaultdict
from typing import Any

from steinerdb.definition import RESERVED, name_fault
from steinerdb.store.live import LiveGraph
from steinerdb.store.statements import any_of, statement

SAMPLE = 500  # of each label and type
MOST_NAMES = 40  # labels or types that are sampled
KEYS = ("id", "key", "code", "iban", "number", "symbol", "uuid", "name", "title")
TEXTS = ("name", "title", "keywords", "description", "desc", "summary", "text", "tagline")
WEIGHTS = {
    "cost": ("weight", "cost", "distance", "dist", "length", "miles", "km", "duration", "time"),
    "confidence": ("confidence", "probability", "score", "similarity"),
    "strength": ("strength", "score", "count", "amount", "similarity"),
}

Sample = tuple[int, dict[str, list[Any]]]  # how many were sampled, and the values of each property


def proposal(graph: LiveGraph) -> dict[str, Any]:
    """Only fields that the definition leaves open, and for which the data suggests something."""
    view, known = graph.definition, graph.read("schema_names")
    labels, types = (
        [name for name in own or sorted(every) if not (name.startswith(RESERVED) or name_fault(name))][:MOST_NAMES]
        for own, every in [(view.labels, known["labels"]), (view.types, known["types"])]
    )
    nodes = {label: _sample(graph, "sample_nodes", label=any_of((label,))) for label in labels}
    proposed: dict[str, Any] = {}
    if not view.key:
        proposed["key"] = _key(graph, nodes)
    if not view.text:
        worded = {name for _, found in nodes.values() for name, values in found.items() if isinstance(values[0], str)}
        proposed["text"] = sorted(name for name in worded if name.casefold() in TEXTS)
    if not view.weight:
        proposed |= _weight([_sample(graph, "sample_relationships", type=any_of((kind,))) for kind in types])
    return {field: value for field, value in proposed.items() if value and value != ["name"]}


def _sample(graph: LiveGraph, query: str, **fragments: str) -> Sample:
    rows, found = graph.read_text(graph.statement(query, **fragments), limit=SAMPLE)["rows"], defaultdict(list)
    for name, value in (entry for row in rows for entry in row if not name_fault(entry[0])):
        found[name].append(value)
    return len(rows), found


def _key(graph: LiveGraph, nodes: dict[str, Sample]) -> str | dict[str, str]:
    """A uniqueness constraint comes first, then an index, then the usual names."""
    rows = graph.connection.read_rows(statement("indexed_properties"), {})
    merit = {(row["label"], row["property"]): 1 + row["unique"] for row in rows}
    keys = {}
    for label, (count, found) in nodes.items():
        ranked = [
            (-merit.get((label, name), 0), (*KEYS, name.casefold()).index(name.casefold()), name)
            for name, values in found.items()
            if {*map(type, values)} <= {str, int} and len(set(values)) == count
            if (label, name) in merit or name.casefold() in KEYS or name.casefold().endswith("id")
        ]
        if ranked:
            keys[label] = min(ranked)[2]
    values = [str(value) for label, name in keys.items() for value in nodes[label][1][name]]
    shared = len(set(keys.values())) == 1 and len(keys) == len(nodes) and len(set(values)) == len(values)
    return keys.popitem()[1] if shared and graph.definition.labels else keys


def _weight(samples: list[Sample]) -> dict[str, str]:
    """A property that most relationships have, whose name and range tell what it means."""
    count = sum(size for size, _ in samples)
    found: dict[str, list[Any]] = defaultdict(list)
    for name, values in (entry for _, its_own in samples for entry in its_own.items()):
        found[name] += values
    for meaning, names in WEIGHTS.items():
        for name in sorted(
            (one for one in found if one.casefold() in names), key=lambda one: names.index(one.casefold())
        ):
            fits = min(found[name]) >= 0 and (meaning != "confidence" or max(found[name]) <= 1)
            if fits and 2 * len(found[name]) > count:
                return {"weight": name, "weight_as": meaning}
    return {}
