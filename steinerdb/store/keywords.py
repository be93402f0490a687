"""Finding the nodes that carry a keyword: in a full-text index if there is one, else by a scan."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Ids, Mask, as_ids
from steinerdb.definition import RESERVED
from steinerdb.errors import SteinerDBError
from steinerdb.meter import UNLIMITED
from steinerdb.store.live import LiveGraph
from steinerdb.store.schema import create_index, drop_index
from steinerdb.store.statements import any_of, quoted, statement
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


def create_text_index(graph: LiveGraph, name: str) -> str | None:
    """The name of a full-text index for the graph: one that exists, or a new one. It needs labels and text."""
    view = graph.definition
    if not (view.labels and set(view.text_properties) & set(graph.read("schema_names")["properties"])):
        return None
    if not _fitting_index(graph):
        drop_text_index(graph, name)  # it was for an earlier definition
        texts = ", ".join(f"n.{quoted(text)}" for text in view.text_properties)
        create_index(graph.connection, "text_index_create", _index_name(name), label=any_of(view.labels), texts=texts)
    return _fitting_index(graph)


def drop_text_index(graph: LiveGraph, name: str) -> None:
    drop_index(graph.connection, _index_name(name))


def _index_name(graph: str) -> str:
    return f"{RESERVED}_{graph}_text"


def _fitting_index(graph: LiveGraph) -> str | None:
    wanted = set(graph.definition.labels), set(graph.definition.text_properties)
    rows = graph.connection.read_rows(statement("text_indexes"), {})
    return next((row["name"] for row in rows if (set(row["labels"]), set(row["properties"])) == wanted), None)


def _searched(graph: LiveGraph, clauses: list[Clause], index: str | None, limit: int) -> dict[Clause, Carriers]:
    if not (index and clauses):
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
    text = statement(
        "keyword_scan",
        graph.definition,
        among=" AND ".join(conditions) or "true",
        **({} if clause.words else {"texts": "[]"}),
        patterns=" AND ".join(f"any(text IN texts WHERE text =~ ${name})" for name in patterns) or "true",
    )
    rows = graph.connection.read(text, graph.meter, ids=among, limit=limit, **patterns)["rows"]
    ids = [node for node, texts in rows if keywords_of(texts, ()).issuperset(clause.words)]
    return Carriers(ids, len(rows) < limit, scanned=bool(clause.words and among is None))


def _scan_pattern(word: str) -> str:
    ends = "(?<![a-zA-Z]){}(?![a-zA-Z])" if word.isascii() else "{}"
    return f"(?s).*{ends.format(spellings(word))}.*"


def _union(parts: list[Carriers]) -> Carriers:
    ids = sorted({node for part in parts for node in part.ids})
    return Carriers(ids, all(part.whole for part in parts), any(part.scanned for part in parts))
