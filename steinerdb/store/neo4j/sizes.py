"""The sizes of a database's labels, and of a graph's types, from the count store."""

from collections.abc import Sequence
from typing import NamedTuple

from steinerdb import tuning
from steinerdb.errors import SteinerDBError
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.rights import neo4j_code, sight_of
from steinerdb.store.neo4j.statements import any_of


class Size(NamedTuple):
    number: int
    is_estimate: bool = False


class Sizes(NamedTuple):
    labels: dict[str, Size]
    types: dict[str, Size]
    has_all_types: bool = True


class Pattern(NamedTuple):
    """What the count store knows: the nodes of a label, or the relationships of a type with one end's label."""

    start: str | None
    type: str | None = None
    end: str | None = None

    def cypher(self) -> str:
        start, kind, end = (any_of((name,)) if name else "" for name in self)
        return f"({start})-[{kind}]->({end})" if kind else f"({start})"


def read_sizes(cursor: Cursor, labels: list[str], types: list[str], is_closed: bool) -> Sizes:
    """`is_closed`: no relationship leaves the graph."""
    ends: Sequence[str | None] = cursor.definition.labels or [None]
    counts = _count_store(cursor)
    if counts is not None:
        return Sizes(_of_labels(labels, counts), _of_types(types, ends, is_closed, counts))

    most, wanted = tuning.MOST_COUNTS, len(types)
    if max(len(labels), len(types)) > most:
        cursor.ledger.warn(f"This login may not read the count store, so at most {most} labels and types are counted.")
    labels, types = labels[:most], types[:most]
    if is_rough := sum(len(bound) for kind in types for bound in _bounds(kind, ends, is_closed)) > most:
        ends, is_closed = [None], True
    patterns = [pattern for kind in types for bound in _bounds(kind, ends, is_closed) for pattern in bound]
    counts, least_cut = _counted(cursor, [*map(Pattern, labels), *patterns])
    of_types = _doubted(_of_types(types, ends, is_closed, counts), 0 if is_rough else least_cut)
    return Sizes(_doubted(_of_labels(labels, counts), least_cut), of_types, len(types) == wanted)


def _count_store(cursor: Cursor) -> dict[Pattern, int] | None:
    """None if this login may not read it, or would learn from it of what it may not see."""
    if not sight_of(cursor.connection).counts_cheaply:
        return None
    try:
        row = cursor.read("describe/count_store")
    except SteinerDBError as error:
        if not neo4j_code(error).startswith("Neo.ClientError"):
            raise
        return None
    return {Pattern(one.get("label")): one["count"] for one in row["nodes"]} | {
        Pattern(one.get("startLabel"), one["relationshipType"], one.get("endLabel")): one["count"]
        for one in row["relationships"]
        if "relationshipType" in one
    }


def _counted(cursor: Cursor, patterns: list[Pattern]) -> tuple[dict[Pattern, int], float]:
    """With the number at which a count stops, for a login that can only count by scanning."""
    is_cheap = sight_of(cursor.connection).counts_cheaply
    count = "COUNT {{ {} }}" if is_cheap else "COUNT {{ MATCH {} RETURN 1 LIMIT $window }}"
    text = cursor.statement("describe/counts", sizes=", ".join(count.format(one.cypher()) for one in patterns))
    numbers = cursor.read_text(text, window=tuning.NODE_WINDOW)["sizes"]
    return dict(zip(patterns, numbers, strict=True)), float("inf") if is_cheap else tuning.NODE_WINDOW


def _bounds(kind: str, ends: Sequence[str | None], is_closed: bool) -> list[list[Pattern]]:
    """The sum over each is an upper bound on the type's size in the graph."""
    leaving, entering = [Pattern(end, kind) for end in ends], [Pattern(None, kind, end) for end in ends]
    return [leaving] if is_closed else [leaving, entering]


def _of_labels(labels: list[str], counts: dict[Pattern, int]) -> dict[str, Size]:
    return {label: Size(counts.get(Pattern(label), 0)) for label in labels}


def _of_types(
    types: list[str], ends: Sequence[str | None], is_closed: bool, counts: dict[Pattern, int]
) -> dict[str, Size]:
    sizes = {}
    for kind in types:
        sums = {sum(counts.get(pattern, 0) for pattern in bound) for bound in _bounds(kind, ends, is_closed)}
        sizes[kind] = Size(min(sums), is_estimate=len(sums) > 1)
    return sizes


def _doubted(sizes: dict[str, Size], least: float) -> dict[str, Size]:
    return {name: Size(number, is_estimate or number >= least) for name, (number, is_estimate) in sizes.items()}
