"""A retriever for neo4j-graphrag, whose context is the subgraph that connects a question's entities."""

from collections.abc import Callable, Iterable
from typing import Any

import neo4j

from steinerdb.errors import SteinerDBError
from steinerdb.graph import Graph

try:
    from neo4j_graphrag.retrievers.base import Retriever
    from neo4j_graphrag.types import RawSearchResult, RetrieverResultItem
except ImportError as error:
    raise ImportError("steinerdb.graphrag needs the extra `graphrag`: pip install neo4j-graphrag") from error

__all__ = ["SteinerRetriever"]


class SteinerRetriever(Retriever):  # type: ignore[misc]
    """`extract` finds the names of entities in a question. `options` are those of `Graph.connect`."""

    VERIFY_NEO4J_VERSION = False  # that check is for vector indexes

    def __init__(self, graph: Graph, extract: Callable[[str], Iterable[str]] | None = None, **options: Any) -> None:
        super().__init__(graph._store.connection.driver)
        self._graph, self._extract, self._options = graph, extract, {"on_unresolved": "skip", **options}

    def get_search_results(
        self,
        query_text: str = "",
        entities: list[str] | None = None,
        keywords: list[str] | None = None,
        top_k: int = 1,
    ) -> RawSearchResult:
        """The cheapest trees that join the entities and keywords. Those that are unknown are left out.

        If they do not all connect, there is a tree for each part.
        """
        if not (entities or keywords or self._extract):
            problem = (
                "Give `entities` or `keywords`, or make the retriever with `extract` to find them in the question."
            )
            raise SteinerDBError("invalid_request", problem)
        names = [*(entities or ()), *(self._extract(query_text) if self._extract and query_text else ())]
        if not (names or keywords):
            return RawSearchResult(records=[], metadata={"unresolved": []})
        try:
            answer = self._graph.connect(names, keywords=keywords or (), top=top_k, **self._options)
        except SteinerDBError as error:
            if not error.unresolved or self._options["on_unresolved"] != "skip":
                raise
            return RawSearchResult(records=[], metadata={"unresolved": [one.name for one in error.unresolved]})
        trees = answer.trees or [part.tree for part in answer.parts]
        rows = ({"text": tree.to_text(), "tree": tree.to_dict()} for tree in trees)
        records = list(map(neo4j.Record, rows))
        unresolved = [one.name for one in answer.unresolved]
        return RawSearchResult(records=records, metadata={"status": answer.status, "unresolved": unresolved})

    def default_record_formatter(self, record: neo4j.Record) -> RetrieverResultItem:
        return RetrieverResultItem(content=record["text"], metadata=record["tree"])
