"""Finding the nodes that carry a keyword: in a full-text index if there is one, else by a scan."""

from collections.abc import Sequence

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import UNLIMITED
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.scan_limit import refusal, size_of
from steinerdb.store.neo4j.statements import quoted
from steinerdb.store.neo4j.text_index import creation, fitting_index
from steinerdb.store.protocols import Carriers
from steinerdb.words import Clause, keywords_of, spellings


def find_carriers(cursor: Cursor, keywords: Sequence[list[Clause]], index: str | None, limit: int) -> list[Carriers]:
    """With an index, one round trip finds all the words. `limit` holds for each clause."""
    clauses = list(dict.fromkeys(clause for keyword in keywords for clause in keyword))
    found = _searched(cursor, [clause for clause in clauses if clause.words], index, limit)
    found |= {clause: _scanned(cursor, clause, limit, None) for clause in clauses if clause not in found}
    return [Carriers.union([found[clause] for clause in keyword]) for keyword in keywords]


def carriers_among(cursor: Cursor, keyword: list[Clause], ids: list[int]) -> list[int]:
    return Carriers.union([_scanned(cursor, clause, UNLIMITED, ids) for clause in keyword]).ids


def _searched(cursor: Cursor, clauses: list[Clause], index: str | None, limit: int) -> dict[Clause, Carriers]:
    if not (clauses and (index := index or fitting_index(cursor))):
        return {}
    queries = [
        {"query": " AND ".join(f"/{spellings(word)}/" for word in clause.words), "labels": clause.labels}
        for clause in clauses
    ]
    try:
        found = cursor.read("query/keyword_search", index=index, clauses=queries, limit=limit)["carriers"]
    except SteinerDBError as error:
        if error.code != "server_error":
            raise
        return {}  # someone has dropped the index
    return {clause: Carriers(ids, len(ids) < limit) for clause, ids in zip(clauses, found, strict=True)}


def _scanned(cursor: Cursor, clause: Clause, limit: int, among: list[int] | None) -> Carriers:
    """The server's patterns only roughly know where words end, so each text that they pass is checked here."""
    patterns = {f"p{i}": _scan_pattern(word) for i, word in enumerate(clause.words)}
    conditions = [f"n:{quoted(label)}" for label in clause.labels]
    if among is not None:
        conditions.append("id(n) IN $ids")
    texts = {} if clause.words else {"texts": "[]"}  # labels alone need no text to be sent
    text = cursor.statement(
        "query/keyword_scan",
        size=size_of(clause.labels[:1] or cursor.definition.labels) if clause.words and among is None else "0",
        among=" AND ".join(conditions) or "true",
        **texts,
        patterns=" AND ".join(f"any(text IN texts WHERE text =~ ${name})" for name in patterns) or "true",
    )
    row = cursor.read_text(text, ids=among, limit=limit, largest_scan=cursor.largest_scan, **patterns)
    if row["refused"]:
        raise refusal(f"the word {clause.words[0]!r}", row["refused"], creation(cursor.definition))
    rows = row["rows"]
    ids = [node for node, its_texts in rows if keywords_of(its_texts, ()).issuperset(clause.words)]
    return Carriers(ids, len(rows) < limit, scanned=bool(clause.words and among is None))


def _scan_pattern(word: str) -> str:
    ends = "(?<![a-zA-Z]){}(?![a-zA-Z])" if word.isascii() else "{}"
    return f"(?s).*{ends.format(spellings(word))}.*"
