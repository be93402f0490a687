"""Lines of `batch` as no one should write them. They ask of the nodes a, b and c, and the word `word`."""

import json
from dataclasses import fields

from hypothesis import strategies as st

from steinerdb.query.batch import VERBS

GOOD = {
    "connect": {"terminals": ["a", "c"]},
    "distance": {"source": "a", "target": "c"},
    "nearest": {"source": "a", "keywords": "word"},
}
TEXTS = ["", " ", "a", "word", "all", "exact", "\ud800", "a\udfffb", "\0", "\\", "`", "g:\ud800=1", "\ud800:id=a"]
TEXTS += [
    ":\ud800",
    "g:id=\ud800",
    "word OR \ud800",
    "4:x:1",
    "9" * 30,
    "{}",
    "{0}",
    "²",
    "g:id=1e999",
]
NUMBERS = [0, -1, 1, 2, 0.5, -0.0, 5e-324, 1e-9, 1e299, 1e308, 2**53, 2**63 - 1, 2**63, -(2**63) - 1, 10**400]
KEYS = ["key", "element_id", "label", "property", "value", "nodes", "labels", "types", "weight", "text", "\ud800"]

_plain = st.sampled_from([None, True, False, *NUMBERS, *TEXTS])
VALUES = st.recursive(
    _plain | st.fixed_dictionaries(dict.fromkeys(["label", "property", "value"], _plain)),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=2),
    max_leaves=4,
)


@st.composite
def requests(draw):
    """A good request with one or two fields set to anything."""
    op = draw(st.sampled_from(list(GOOD)))
    names = ["op", "id", "graph", "\ud800", *(field.name for field in fields(VERBS[op][0]))]
    changes = draw(st.dictionaries(st.sampled_from(names), VALUES, min_size=1, max_size=2))
    return json.dumps({"op": op} | GOOD[op] | changes)


def _with(**changes):
    return json.dumps({"op": "connect"} | GOOD["connect"] | changes)


def _nested(field, depth):
    return _with(**{field: "here"}).replace('"here"', "[" * depth + "]" * depth)


HARD_LINES = {
    "a surrogate for a graph": (_with(graph="\ud800"), "invalid_name"),
    "a surrogate in a graph's label": (_with(graph={"labels": ["\ud800"]}), "invalid_name"),
    "a surrogate in a label": (_with(terminals=[{"label": "\ud800", "property": "id", "value": 1}]), "invalid_name"),
    "a surrogate in a name": (_with(terminals=["\ud800"]), "invalid_request"),
    "a number that Python will not read": (_with(id="here").replace('"here"', "9" * 5_000), "invalid_request"),
    "deep Cypher": (_with(node_where="(" * 3_000 + "true" + ")" * 3_000), "invalid_request"),
    "a deep id": (_nested("id", 600), "invalid_request"),
    "a deep name": (_nested("terminals", 900), "invalid_request"),
    "too deep to parse": (_nested("id", 100_000), "invalid_request"),
}
