"""Finding the nodes that carry a keyword: in a full-text index if there is one, else by a scan."""

from collections.abc import Sequence

from steinerdb.errors import SteinerDBError
from steinerdb.ledger import UNLIMITED
from steinerdb.store.neo4j.cursor import Cursor
from steinerdb.store.neo4j.rights import is_denied
from steinerdb.store.neo4j.scan_limit import indexing, refusal, size_of
from steinerdb.store.neo4j.statements import quoted
from steinerdb.store.neo4j.text_index import FullText
from steinerdb.store.protocols import Carriers
from steinerdb.words import Clause, keywords_of, spellings

ASK_FOR_RIGHTS = "No full-text index shows this login all texts. Ask for the right to read each text property,"


def find_carriers(cursor: Cursor, keywords: Sequence[list[Clause]], index: str | None, limit: int) -> list[Carriers]:
    """With an index, one round trip finds all the words. `limit` holds for each clause."""
    clauses = list(dict.fromkeys(clause for keyword in keywords for clause in keyword))
    worded = [clause for clause in clauses if clause.words]
    searched = _searched(cursor, worded, index, limit) if worded else {}
    found, is_barred = searched or {}, searched is None
    found |= {clause: _scanned(cursor, clause, limit, None, is_barred) for clause in clauses if clause not in found}
    return [Carriers.union([found[clause] for clause in keyword]) for keyword in keywords]


def carriers_among(cursor: Cursor, keyword: list[Clause], ids: list[int]) -> list[int]:
    return Carriers.union([_scanned(cursor, clause, UNLIMITED, ids) for clause in keyword]).ids


def _searched(cursor: Cursor, clauses: list[Clause], index: str | None, limit: int) -> dict[Clause, Carriers] | None:
    """Nothing if there is no index, and None if this login's rights keep it from using one."""
    full_text = FullText.of_words(cursor.definition)
    if not full_text.is_readable(cursor):
        return None
    if not (index := index or full_text.existing(cursor)):
        return {}
    queries = [
        {"query": " AND ".join(f"/{spellings(word)}/" for word in clause.words), "labels": clause.labels}
        for clause in clauses
    ]
    try:
        found = cursor.read("query/keyword_search", index=index, clauses=queries, limit=limit)["carriers"]
        # Rights change, and not every server tells of them. A login that is denied a property gets empty replies.
        if not any(found) and not cursor.read("query/keyword_probe", index=index)["shows"]:
            return None
    except SteinerDBError as error:
        if is_denied(error):
            return None
        if error.code != "server_error":
            raise
        return {}  # someone has dropped the index
    return {clause: Carriers(ids, len(ids) < limit) for clause, ids in zip(clauses, found, strict=True)}


def _scanned(cursor: Cursor, clause: Clause, limit: int, among: list[int] | None, is_barred: bool = False) -> Carriers:
    """The server's patterns only roughly know where words end, so each text that they pass is checked here."""
    patterns = {f"p{i}": _scan_pattern(word) for i, word in enumerate(clause.words)}
    conditions = [f"n:{quoted(label)}" for label in clause.labels]
    if among is not None:
        conditions.append("id(n) IN $ids")
    texts = {} if clause.words else {"texts": "[]"}  # labels alone need no text to be sent
    scans, labels = bool(clause.words and among is None), clause.labels[:1] or cursor.definition.labels
    text = cursor.statement(
        "query/keyword_scan",
        size=size_of(cursor.connection, labels, cursor.largest_scan) if scans else "0",
        among=" AND ".join(conditions) or "true",
        **texts,
        patterns=" AND ".join(f"any(text IN texts WHERE text =~ ${name})" for name in patterns) or "true",
    )
    row = cursor.read_text(text, ids=among, limit=limit, largest_scan=cursor.largest_scan, **patterns)
    if row["refused"]:
        remedy = ASK_FOR_RIGHTS if is_barred else indexing(FullText.of_words(cursor.definition).creation())
        raise refusal(f"the word {clause.words[0]!r}", row["refused"], remedy)
    rows = row["rows"]
    ids = [node for node, its_texts in rows if keywords_of(its_texts, ()).issuperset(clause.words)]
    return Carriers(ids, len(rows) < limit, scanned=scans, is_barred=scans and is_barred)


def _scan_pattern(word: str) -> str:
    ends = "(?<![a-zA-Z]){}(?![a-zA-Z])" if word.isascii() else "{}"
    return f"(?s).*{ends.format(spellings(word))}.*"
