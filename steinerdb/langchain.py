"""A retriever and a tool for LangChain, on `Graph.context`."""

import asyncio
from typing import Any

from steinerdb.asking import Asking
from steinerdb.errors import SteinerDBError
from steinerdb.retrieval import TOOL_NAME, TOOL_PURPOSE, Json, Retrieval, context_tool_schema

try:
    from langchain_core.documents import Document
    from langchain_core.retrievers import BaseRetriever
    from langchain_core.tools import StructuredTool, ToolException
except ImportError as error:
    raise ImportError("steinerdb.langchain needs the extra `langchain`: pip install langchain-core") from error

__all__ = ["SteinerRetriever"]


class SteinerRetriever(BaseRetriever):  # type: ignore[misc]
    """It gives one document, a fact a line, or none. `options`, here and in `invoke`, are those of `Graph.context`."""

    graph: Asking
    options: Json

    def __init__(self, graph: Asking, **options: Any) -> None:
        own = {name: options.pop(name) for name in type(self).model_fields if name in options}  # such as `tags`
        super().__init__(graph=graph, options=own.pop("options", {}) | options, **own)

    def as_tool(self, *, name: str = TOOL_NAME, description: str = TOOL_PURPOSE) -> StructuredTool:
        """Its message has the facts, and as its artifact the answer's JSON. A failure is a message too."""

        def call(**arguments: Any) -> tuple[str, Json]:
            try:
                return Retrieval.of(self.graph, self.options).call_tool(arguments)
            except SteinerDBError as error:
                raise ToolException(f"Error {error.code}: {error}") from error

        return StructuredTool(
            name=name,
            description=description,
            args_schema=context_tool_schema(),
            func=call,
            response_format="content_and_artifact",
            handle_tool_error=True,
        )

    def _get_relevant_documents(self, query: str, *, run_manager: object, **options: Any) -> list[Document]:
        facts = Retrieval.of(self.graph, self.options).with_options(options).facts(query)
        return [Document(text, metadata=answer) for text, answer in facts]

    async def _aget_relevant_documents(self, query: str, *, run_manager: object, **options: Any) -> list[Document]:
        """The inherited one takes no options."""
        return await asyncio.to_thread(self._get_relevant_documents, query, run_manager=run_manager, **options)
