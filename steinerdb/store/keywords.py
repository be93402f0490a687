"""Finding the nodes that carry a keyword: in a full-text index if there is one, else by a scan."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Ids, Mask, as_ids
from steinerdb.errors import SteinerDBError
from steinerdb.meter import UNLIMITED
from steinerdb.store.live import LiveGraph
from steinerdb.store.scan_limit import refusal, size_of
from steinerdb.store.statements import quoted
from steinerdb.store.text_index import creation, fitting_index
from steinerdb.words import Clause, keywords_of, spellings


class Carriers(NamedTuple):
    ids: list[int]
    whole: bool  # False: the limit was reached, and there may be more
    scanned: bool = False


def find_carriers(graph: LiveGraph, keywords: Sequence[list[Clause]], index: str | None, limit: int) -> list[Carriers]:
    """With an index, one round trip finds all the words. `limit` holds for each clause."""
    clauses = list(dict.fromkeys(clause for keyword in keywords for clause in keyword))
    found = _searched(graph, [clause for clause in clauses if clause.words], index, limit)
    found |= {clause: _scanned(graph, clause, limit, None) for clause in clauses if clause not in found}
    return [_union([found[clause] for clause in keyword]) for keyword in keywords]


def carriers_among(graph: LiveGraph, keyword: list[Clause], ids: list[int]) -> list[int]:
    return _union([_scanned(graph, clause, UNLIMITED, ids) for clause in keyword]).ids


class LiveCarriers:
    """The nodes that match one keyword expression: listed if they are few, else checked as they are met."""

    def __init__(self, graph: LiveGraph, clauses: list[Clause], index: str | None, limit: int) -> None:
        self.clauses = list(dict.fromkeys(clauses))
        self._graph, self._index = graph, index
        self.ids = self._checked = as_ids([])
        self.whole = False
        self._find(limit)

    def of(self, clause: Clause) -> Carriers:
        return self._found[clause]

    def list_all(self) -> None:
        if not self.whole:
            self._find(UNLIMITED)

    def among(self, ids: Ids) -> Mask:
        if not self.whole and len(new := np.setdiff1d(ids, self._checked)):
            unlisted = [clause for clause in self.clauses if not self.of(clause).whole]
            self.ids = np.union1d(self.ids, as_ids(carriers_among(self._graph, unlisted, new.tolist())))
            self._checked = np.union1d(self._checked, new)
        return np.isin(ids, self.ids)

    def _find(self, limit: int) -> None:
        found = find_carriers(self._graph, [[clause] for clause in self.clauses], self._index, limit)
        self._found = dict(zip(self.clauses, found, strict=True))
        self.ids, self.whole = as_ids(_union(found).ids), all(one.whole for one in found)


def _searched(graph: LiveGraph, clauses: list[Clause], index: str | None, limit: int) -> dict[Clause, Carriers]:
    if not (clauses and (index := index or fitting_index(graph))):
        return {}
    queries = [
        {"query": " AND ".join(f"/{spellings(word)}/" for word in clause.words), "labels": clause.labels}
        for clause in clauses
    ]
    try:
        found = graph.read("keyword_search", index=index, clauses=queries, limit=limit)["carriers"]
    except SteinerDBError as error:
        if error.code != "server_error":
            raise
        return {}  # someone has dropped the index
    return {clause: Carriers(ids, len(ids) < limit) for clause, ids in zip(clauses, found, strict=True)}


def _scanned(graph: LiveGraph, clause: Clause, limit: int, among: list[int] | None) -> Carriers:
    """The server's patterns only roughly know where words end, so each text that they pass is checked here."""
    patterns = {f"p{i}": _scan_pattern(word) for i, word in enumerate(clause.words)}
    conditions = [f"n:{quoted(label)}" for label in clause.labels] + ["id(n) IN $ids"] * (among is not None)
    text = graph.statement(
        "keyword_scan",
        size=size_of(clause.labels[:1] or graph.definition.labels) if clause.words and among is None else "0",
        among=" AND ".join(conditions) or "true",
        **({} if clause.words else {"texts": "[]"}),
        patterns=" AND ".join(f"any(text IN texts WHERE text =~ ${name})" for name in patterns) or "true",
    )
    row = graph.read_text(text, ids=among, limit=limit, largest_scan=graph.largest_scan, **patterns)
    if row["refused"]:
        raise refusal(f"the word {clause.words[0]!r}", row["refused"], creation(graph.definition))
    rows = row["rows"]
    ids = [node for node, texts in rows if keywords_of(texts, ()).issuperset(clause.words)]
    return Carriers(ids, len(rows) < limit, scanned=bool(clause.words and among is None))


def _scan_pattern(word: str) -> str:
    ends = "(?<![a-zA-Z]){}(?![a-zA-Z])" if word.isascii() else "{}"
    return f"(?s).*{ends.format(spellings(word))}.*"


def _union(parts: list[Carriers]) -> Carriers:
    ids = sorted({node for part in parts for node in part.ids})
    return Carriers(ids, all(part.whole for part in parts), any(part.scanned for part in parts))
