"""A graph's labels and types, with their sizes from the count store and samples from bounded scans."""

from collections.abc import Sequence
from typing import NamedTuple

from steinerdb import tuning
from steinerdb.store.neo4j.connection import Row
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.rights import sight_of
from steinerdb.store.neo4j.statements import any_of, statement

LEAVING, ENTERING = "({})-[{}]->()", "({})<-[{}]-()"


class Size(NamedTuple):
    number: int
    is_estimate: bool = False


def sizes(cursor: Cursor, labels: list[str], types: list[str], is_closed: bool) -> list[dict[str, Size]]:
    """Of each label in the database, and of each type in the graph. `is_closed`: no relationship leaves the graph."""
    ends = [any_of((label,)) for label in cursor.definition.labels] or [""]
    # The count store knows the label of one end at a time. So each sum is an upper bound, and the least one serves.
    forms = [LEAVING] if is_closed else [LEAVING, ENTERING]
    if is_rough := len(types) * len(ends) * len(forms) > tuning.MOST_COUNTS:
        ends, forms = [""], [LEAVING]
    of_labels = [[[f"({any_of((label,))})"]] for label in labels]
    of_types = [[[form.format(end, any_of((kind,))) for end in ends] for form in forms] for kind in types]
    found = _least_sums(cursor, of_labels + of_types)
    typed = [Size(size.number, size.is_estimate or is_rough) for size in found[len(labels) :]]
    return [dict(zip(labels, found, strict=False)), dict(zip(types, typed, strict=True))]


def _least_sums(cursor: Cursor, bounds: list[list[list[str]]]) -> list[Size]:
    """Each size has several bounds, each a sum over patterns. A login that would count by scanning stops early."""
    is_cheap = sight_of(cursor.connection).counts_cheaply
    count = "COUNT {{ {} }}" if is_cheap else "COUNT {{ MATCH {} RETURN 1 LIMIT $window }}"
    sums = (", ".join(" + ".join(map(count.format, patterns)) for patterns in its_own) for its_own in bounds)
    text = cursor.statement("describe/counts", sizes=", ".join(f"[{one}]" for one in sums))
    return [
        Size(min(its_own), len(set(its_own)) > 1 or (not is_cheap and min(its_own) >= tuning.NODE_WINDOW))
        for its_own in cursor.read_text(text, window=tuning.NODE_WINDOW)["sizes"]
    ]


def node_windows(cursor: Cursor, labels: Sequence[str]) -> dict[str, list[Row]]:
    """The groups of `describe/nodes` for each label. The empty one stands for any node."""
    scans = [
        statement("describe/node_scan", label=any_of((label,)) if label else "", place=str(place))
        for place, label in enumerate(labels)
    ]
    groups = _groups(cursor, "describe/nodes", scans, tuning.NODE_WINDOW)
    return {label: [group for group in groups if group["scan"] == place] for place, label in enumerate(labels)}


def relationship_groups(cursor: Cursor, labels: Sequence[str], types: Sequence[str]) -> list[Row]:
    """The first of a type may all lie in another graph, and the first that leave a label may lack a rare type."""
    patterns = [("", any_of((kind,))) for kind in types] + [(any_of((label,)), "") for label in labels]
    scans = [statement("describe/relationship_scan", label=label, type=kind) for label, kind in patterns]
    return _groups(cursor, "describe/relationships", scans, tuning.RELATIONSHIP_WINDOW) if types else []


def _groups(cursor: Cursor, file: str, scans: list[str], window: int) -> list[Row]:
    row = cursor.read_text(
        cursor.statement(file, scans="\nUNION ALL\n".join(scans)),
        window=window,
        groups=tuning.MOST_GROUPS,
        sample=tuning.GROUP_SAMPLE,
        keys=cursor.definition.key_properties,
    )
    return list(row["groups"])
