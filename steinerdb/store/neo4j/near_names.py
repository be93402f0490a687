"""The nodes that a misspelt name may have meant."""

from difflib import SequenceMatcher

from steinerdb import tuning
from steinerdb.definition import RESERVED
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.names import as_pattern
from steinerdb.store.neo4j.scan_limit import size_of
from steinerdb.store.neo4j.statements import any_of
from steinerdb.store.protocols import NearName


def near_names(cursor: Cursor, nodes: int, given: str, most: int) -> list[NearName]:
    """The likest first. It compares keys, names and titles, or the property that `given` has as a pattern.

    `nodes` is the size of the graph, or 0 if it went uncounted.
    """
    definition, text = cursor.definition, given
    labels: tuple[str, ...] = ()
    properties = list(dict.fromkeys([*definition.key_properties, "name", "title"]))
    if readings := as_pattern(given):
        labels, properties, text = readings[0].labels, [str(readings[0].property)], readings[0].values[0]
    if not text or (nodes or _counted(cursor)) > tuning.LARGEST_NEAR_NAME_SCAN:
        return []
    statement = cursor.statement("query/near_names", label=any_of(labels))
    rows = cursor.read_text(statement, text=text.lower(), properties=properties, limit=tuning.MOST_COMPARED_NAMES)[
        "rows"
    ]

    matcher, ranked = SequenceMatcher(b=text.lower()), []
    for node, its_labels, name, value in rows:
        matcher.set_seq1(written := str(value).lower())
        begins = written.startswith(text.lower())
        if begins or (matcher.quick_ratio() >= tuning.LEAST_LIKENESS and matcher.ratio() >= tuning.LEAST_LIKENESS):
            label = min([*labels] or [one for one in its_labels if not one.startswith(RESERVED)], default=None)
            is_key = name == definition.key and not labels
            if type(value) in (str, int) and (is_key or label):
                ranked.append((-matcher.ratio(), str(value) if is_key else f"{label}:{name}={value}", node))
    best = {node: name for _, name, node in sorted(ranked, reverse=True)}
    return [NearName(node, best[node]) for node in dict.fromkeys(node for *_, node in sorted(ranked))][:most]


def _counted(cursor: Cursor) -> int:
    size = size_of(cursor.connection, cursor.definition.labels, tuning.LARGEST_NEAR_NAME_SCAN)
    return int(cursor.read_text(cursor.statement("query/counts", counts=size))["counts"][0])
