"""A retriever for neo4j-graphrag: the facts that bear on a question, or the trees that join its entities."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

import neo4j

from steinerdb.errors import SteinerDBError
from steinerdb.graph import Graph
from steinerdb.requests.kinds import LONGEST_TEXT
from steinerdb.requests.tool_schemas import tool_schema
from steinerdb.requests.verbs import ConnectRequest, ContextRequest
from steinerdb.results import Answer
from steinerdb.retrieval import TOOL_NAME, TOOL_PURPOSE, Json, Retrieval, admitted, as_list, context_tool_schema

try:
    from neo4j_graphrag.retrievers.base import Retriever
    from neo4j_graphrag.tool import ObjectParameter, Tool, ToolParameter
    from neo4j_graphrag.types import RawSearchResult, RetrieverResult, RetrieverResultItem
except ImportError as error:
    raise ImportError("steinerdb.graphrag needs the extra `graphrag`: pip install neo4j-graphrag") from error

__all__ = ["SteinerRetriever"]

_OF_CONNECT, _OF_CONTEXT = ({field.name for field in fields(model)} for model in (ConnectRequest, ContextRequest))
_ONLY_CONNECT = _OF_CONNECT - _OF_CONTEXT | {"method"}
_ONLY_CONTEXT = _OF_CONTEXT - _OF_CONNECT
_ENTITIES = "One name gives the facts around it. Several give only how they are connected. A question needs none."


class SteinerRetriever(Retriever):  # type: ignore[misc]
    """`options` are those of `Graph.context` and `Graph.connect`, each for the verb that has it.

    extract: finds the names of entities in a question, in place of `context`.
    """

    VERIFY_NEO4J_VERSION = False  # that check is for vector indexes

    def __init__(self, graph: Graph, extract: Callable[[str], Iterable[str]] | None = None, **options: Any) -> None:
        super().__init__(graph._store.connection.driver)
        self._retrieval, self._extract = Retrieval.of(graph, options), extract

    def search(
        self,
        query_text: str = "",
        entities: list[str] | str | None = None,
        keywords: list[str] | str | None = None,
        top_k: int = 1,
        **options: Any,
    ) -> RetrieverResult:
        """For a question or one entity, one item with the facts around it.

        For several entities or any keywords, the `top_k` cheapest trees that join them, or else a tree for each part.
        """
        return super().search(query_text, entities, keywords, top_k, options)

    async def asearch(self, *arguments: Any, **options: Any) -> RetrieverResult:
        """As `search`, in a thread."""
        return await asyncio.to_thread(self.search, *arguments, **options)

    def get_search_results(
        self,
        query_text: str = "",
        entities: list[str] | str | None = None,
        keywords: list[str] | str | None = None,
        top_k: int = 1,
        options: Mapping[str, Any] | None = None,
    ) -> RawSearchResult:
        """What `search` formats."""
        retrieval, words = self._retrieval.with_options(options or {}), as_list(keywords or None)
        extracted = self._extract(query_text) if self._extract and query_text else None
        names = [*as_list(entities or None), *as_list(extracted)]
        try:
            if names or words:
                return _trees(retrieval, query_text, names, words, top_k)
            if self._extract:
                return RawSearchResult(records=[], metadata={"unresolved": []})
            return _facts(retrieval, query_text)
        except SteinerDBError as error:
            if not retrieval.skips(error):
                raise
            return RawSearchResult(records=[], metadata={"unresolved": [one.name for one in error.unresolved]})

    def default_record_formatter(self, record: neo4j.Record) -> RetrieverResultItem:
        return RetrieverResultItem(content=record["text"], metadata=record["tree"])

    def get_parameters(self, parameter_descriptions: Mapping[str, str] | None = None) -> ObjectParameter:
        """From the requests' declarations. The library would infer objects where there are lists."""
        schemas = context_tool_schema()["properties"]
        connect = tool_schema(ConnectRequest, only=("keywords", "top"))["properties"]
        schemas = {"query_text": schemas.pop("text"), **schemas}
        schemas |= {"keywords": connect["keywords"], "top_k": connect["top"]}
        meanings = {"entities": _ENTITIES, **(parameter_descriptions or {})}
        properties = {
            name: _Parameter(description=meanings.get(name, schema["description"]), declared=schema)
            for name, schema in schemas.items()
        }
        return ObjectParameter(description="What to retrieve.", properties=properties, additional_properties=False)

    def convert_to_tool(
        self,
        name: str = TOOL_NAME,
        description: str = TOOL_PURPOSE,
        parameter_descriptions: Mapping[str, str] | None = None,
    ) -> Tool:
        """It takes only what its schema offers, and so no Cypher."""
        parameters = self.get_parameters(parameter_descriptions)
        return Tool(
            name, description, lambda **given: self.search(**admitted(given, parameters.properties)), parameters
        )


class _Parameter(ToolParameter):  # type: ignore[misc]
    """The library's own classes cannot say all that a schema does."""

    declared: Json

    def model_dump_tool(self) -> Json:
        return self.declared | {"description": self.description}


def _trees(retrieval: Retrieval, question: str, names: list[Any], keywords: list[str], top: int) -> RawSearchResult:
    options = _without(retrieval, _ONLY_CONTEXT).options
    answer = retrieval.graph.connect(names, keywords=keywords, top=top, **options)
    trees = answer.trees or [part.tree for part in answer.parts]
    rows = [{"text": tree.to_text(), "tree": tree.to_dict()} for tree in trees]
    if len(trees) == 1 and not (trees[0].edges or keywords):  # a bare name tells a model nothing
        entity = {"element_id": trees[0].nodes[0].element_id}
        around = _without(retrieval, _ONLY_CONNECT).with_options({"entities": entity})
        for text, context in around.facts(question[:LONGEST_TEXT]):
            rows = [{"text": text, "tree": trees[0].to_dict() | {"context": context}}]
    return _result(rows, answer)


def _facts(retrieval: Retrieval, question: str) -> RawSearchResult:
    answer = _without(retrieval, _ONLY_CONNECT).context(question)
    context = answer.to_dict()
    text = context.pop("text")
    return _result([{"text": text, "tree": {"context": context}}] if text else [], answer)


def _without(retrieval: Retrieval, names: set[str]) -> Retrieval:
    return replace(retrieval, options={name: value for name, value in retrieval.options.items() if name not in names})


def _result(rows: list[Json], answer: Answer) -> RawSearchResult:
    metadata = {"status": answer.status, "unresolved": [one.name for one in answer.unresolved]}
    return RawSearchResult(records=list(map(neo4j.Record, rows)), metadata=metadata)
