"""A retriever and a tool for LlamaIndex, on `Graph.context`."""

import asyncio
import copy
from typing import Any, Self

from pydantic import BaseModel

from steinerdb.asking import Asking
from steinerdb.retrieval import TOOL_NAME, TOOL_PURPOSE, Json, Retrieval, context_tool_schema

try:
    from llama_index.core.callbacks import CallbackManager
    from llama_index.core.retrievers import BaseRetriever
    from llama_index.core.schema import NodeWithScore, QueryBundle, TextNode
    from llama_index.core.tools import FunctionTool, ToolMetadata
except ImportError as error:
    raise ImportError("steinerdb.llamaindex needs the extra `llamaindex`: pip install llama-index-core") from error

__all__ = ["SteinerRetriever"]


class SteinerRetriever(BaseRetriever):  # type: ignore[misc]
    """It gives one node, a fact a line, or none. `options` are those of `Graph.context`."""

    def __init__(self, graph: Asking, *, callback_manager: CallbackManager | None = None, **options: Any) -> None:
        super().__init__(callback_manager)
        self._retrieval = Retrieval.of(graph, options)

    def with_options(self, **options: Any) -> Self:
        """A copy with further options, since `retrieve` takes none. It is cheap enough to make for each call."""
        other = copy.copy(self)
        other._retrieval = self._retrieval.with_options(options)
        return other

    def as_tool(self, *, name: str = TOOL_NAME, description: str = TOOL_PURPOSE) -> FunctionTool:
        """It gives the facts as text. An agent hands what it raises to the model."""

        def call(text: str | None = None, **arguments: Any) -> str:
            return self._retrieval.call_tool({"text": text, **arguments})[0]

        return FunctionTool(call, ToolMetadata(description, name, _Arguments))

    def _retrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        return [_node(text, answer) for text, answer in self._retrieval.facts(query_bundle.query_str)]

    async def _aretrieve(self, query_bundle: QueryBundle) -> list[NodeWithScore]:
        """The inherited one would block the event loop."""
        return await asyncio.to_thread(self._retrieve, query_bundle)


class _Arguments(BaseModel):
    """LlamaIndex takes a tool's schema from a model. The request checks the values."""

    @classmethod
    def model_json_schema(cls, *_: Any, **__: Any) -> Json:
        return context_tool_schema()


def _node(text: str, answer: Json) -> NodeWithScore:
    """Metadata would otherwise go into the prompt."""
    hidden = list(answer)
    node = TextNode(text=text, metadata=answer, excluded_llm_metadata_keys=hidden, excluded_embed_metadata_keys=hidden)
    return NodeWithScore(node=node, score=1.0)
