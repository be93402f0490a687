"""The nodes that a misspelt name may have meant."""

from difflib import SequenceMatcher
from typing import NamedTuple

from steinerdb.definition import RESERVED
from steinerdb.store.live import LiveGraph
from steinerdb.store.names import as_pattern
from steinerdb.store.statements import any_of

LARGEST_SCAN = 600_000  # nodes: an error should not take more than a second
MOST_COMPARED = 20_000
LEAST_LIKENESS = 0.65


class NearName(NamedTuple):
    id: int
    name: str  # as a request could give it


def near_names(graph: LiveGraph, nodes: int, given: str, most: int) -> list[NearName]:
    """The likest first. It compares keys, names and titles, or the property that `given` has as a pattern."""
    view, text = graph.definition, given
    labels: tuple[str, ...] = ()
    properties = list(dict.fromkeys([*view.key_properties, "name", "title"]))
    if readings := as_pattern(given):
        labels, properties, text = readings[0].labels, [str(readings[0].property)], readings[0].values[0]
    if nodes > LARGEST_SCAN or not text:
        return []
    statement = graph.statement("near_names", label=any_of(labels))
    rows = graph.read_text(statement, text=text.lower(), properties=properties, limit=MOST_COMPARED)["rows"]

    matcher, ranked = SequenceMatcher(b=text.lower()), []
    for node, its_labels, name, value in rows:
        matcher.set_seq1(written := str(value).lower())
        begins = written.startswith(text.lower())
        if begins or (matcher.quick_ratio() >= LEAST_LIKENESS and matcher.ratio() >= LEAST_LIKENESS):
            label = min([*labels] or [one for one in its_labels if not one.startswith(RESERVED)], default=None)
            is_key = name == view.key and not labels
            if type(value) in (str, int) and (is_key or label):
                ranked.append((-matcher.ratio(), str(value) if is_key else f"{label}:{name}={value}", node))
    best = {node: name for _, name, node in sorted(ranked, reverse=True)}
    return [NearName(node, best[node]) for node in dict.fromkeys(node for *_, node in sorted(ranked))][:most]
