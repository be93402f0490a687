"""Proposing a definition's key, text and weight from the schema and a sample of the data."""

from collections import defaultdict
from functools import partial
from typing import Any

from steinerdb import tuning
from steinerdb.definition import name_fault
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.schema import listed
from steinerdb.store.neo4j.statements import any_of

KEYS = ("id", "key", "code", "iban", "number", "symbol", "uuid", "name", "title")
TEXTS = ("name", "title", "keywords", "description", "desc", "summary", "text", "tagline")
WEIGHTS = {
    "cost": ("weight", "cost", "distance", "dist", "length", "miles", "km", "duration", "time"),
    "confidence": ("confidence", "probability", "score", "similarity"),
    "strength": ("strength", "score", "count", "amount", "similarity"),
}

Sample = tuple[int, dict[str, list[Any]]]  # how many were sampled, and the values of each property


def proposal(cursor: Cursor) -> dict[str, Any]:
    """Only fields that the definition leaves open, and for which the data suggests something."""
    definition, known = cursor.definition, cursor.read("schema/names")
    labels, types = _sampled(definition.labels, known["labels"]), _sampled(definition.types, known["types"])
    nodes = {label: _sample(cursor, "proposal/sample_nodes", label=any_of((label,))) for label in labels}
    proposed: dict[str, Any] = {}
    if not definition.key:
        proposed["key"] = _key(cursor, nodes)
    if not definition.text:
        worded = {name for _, found in nodes.values() for name, values in found.items() if isinstance(values[0], str)}
        text = sorted(name for name in worded if name.casefold() in TEXTS)
        if text != definition.text_properties:  # the default needs no proposing
            proposed["text"] = text
    if not definition.weight:
        proposed |= _weight([_sample(cursor, "proposal/sample_relationships", type=any_of((kind,))) for kind in types])
    return {field: value for field, value in proposed.items() if value}


def _sampled(of_graph: tuple[str, ...], of_database: list[str]) -> list[str]:
    """The labels or types to look at."""
    usable = [name for name in of_graph or sorted(of_database) if not name_fault(name)]
    return usable[: tuning.MOST_SAMPLED_NAMES]


def _sample(cursor: Cursor, file: str, **fragments: str) -> Sample:
    rows = cursor.read_text(cursor.statement(file, **fragments), limit=tuning.PROPOSAL_SAMPLE)["rows"]
    found = defaultdict(list)
    for name, value in (entry for row in rows for entry in row if not name_fault(entry[0])):
        found[name].append(value)
    return len(rows), found


def _key(cursor: Cursor, nodes: dict[str, Sample]) -> str | dict[str, str]:
    """A uniqueness constraint comes first, then an index, then the usual names."""
    rows = listed(cursor.connection, "schema/indexed_properties") or []
    merit = {(row["label"], row["property"]): 2 if row["unique"] else 1 for row in rows}
    keys = {}
    for label, (count, found) in nodes.items():
        ranked = [
            (-merit.get((label, name), 0), _place_among(KEYS, name), name)
            for name, values in found.items()
            if {*map(type, values)} <= {str, int} and len(set(values)) == count
            if (label, name) in merit or name.casefold() in KEYS or name.casefold().endswith("id")
        ]
        if ranked:
            keys[label] = min(ranked)[2]
    values = [str(value) for label, name in keys.items() for value in nodes[label][1][name]]
    shared = len(set(keys.values())) == 1 and len(keys) == len(nodes) and len(set(values)) == len(values)
    return next(iter(keys.values())) if shared and cursor.definition.labels else keys


def _place_among(usual: tuple[str, ...], name: str) -> int:
    """An unusual name comes last."""
    return usual.index(name.casefold()) if name.casefold() in usual else len(usual)


def _weight(samples: list[Sample]) -> dict[str, str]:
    """A property that most relationships have, whose name and range tell what it means."""
    count = sum(size for size, _ in samples)
    found: dict[str, list[Any]] = defaultdict(list)
    for name, values in (entry for _, its_own in samples for entry in its_own.items()):
        found[name] += values
    for meaning, names in WEIGHTS.items():
        for name in sorted((one for one in found if one.casefold() in names), key=partial(_place_among, names)):
            fits = min(found[name]) >= 0 and (meaning != "confidence" or max(found[name]) <= 1)
            if fits and 2 * len(found[name]) > count:
                return {"weight": name, "weight_as": meaning}
    return {}
