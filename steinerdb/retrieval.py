"""What the retrievers of all frameworks share: their defaults, the options of one call, and their tool."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from steinerdb.asking import Asking
from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.formats.writing.prompt_text import prompt_text
from steinerdb.requests.conditions import WHERE
from steinerdb.requests.kinds import AVOID
from steinerdb.requests.parsing import checked
from steinerdb.requests.schemas import Schema, cypher_fields
from steinerdb.requests.tool_schemas import tool_schema
from steinerdb.requests.verbs import ContextRequest
from steinerdb.results import ContextAnswer

Json = dict[str, Any]

DEFAULTS = {"match": "closest", "on_unresolved": "skip"}  # names come from people and models
TOOL_NAME = "graph_context"
TOOL_PURPOSE = "Get the facts of a knowledge graph that bear on a question in plain words, or lie around some entities."
TOOL_FIELDS = ("text", "entities", "max_nodes", "avoid", "where")  # none of them removes a filter of the retriever


@dataclass(frozen=True)
class Retrieval:
    """A graph, and some fields of a request."""

    graph: Asking
    options: Mapping[str, Any]

    @classmethod
    def of(cls, graph: Asking, options: Mapping[str, Any]) -> Self:
        return cls(graph, DEFAULTS).with_options(options)

    def with_options(self, options: Mapping[str, Any]) -> Self:
        """`where`, `avoid` and `parameters` add to those that are set, and others replace them. None sets nothing."""
        old, new = self.options, {name: value for name, value in options.items() if value is not None}
        if "entities" in new:
            new["entities"] = as_list(new["entities"])
        if "where" in new:
            new["where"] = [*old.get("where", ()), *checked("where", WHERE, new["where"])]
        if "avoid" in new:
            both = [old.get("avoid", {}), checked("avoid", AVOID, new["avoid"])]
            parts = dict.fromkeys(part for one in both for part in one)
            new["avoid"] = {part: [name for one in both for name in one.get(part) or ()] for part in parts}
        if isinstance(new.get("parameters"), Mapping):
            new["parameters"] = {**old.get("parameters", {}), **new["parameters"]}
        return type(self)(self.graph, {**old, **new})

    def context(self, text: str) -> ContextAnswer:
        return self.graph.context(**{**self.options, "text": text or None})

    def facts(self, text: str) -> list[tuple[str, Json]]:
        """The context's text and the rest of its JSON, or nothing if it is empty."""
        try:
            answer = self.context(text).to_dict()
        except SteinerDBError as error:
            if not self.skips(error):
                raise
            return []
        lines = answer.pop("text")
        return [(lines, answer)] if lines else []

    def skips(self, error: SteinerDBError) -> bool:
        """Whether it only says that no name is left."""
        return bool(error.unresolved) and self.options["on_unresolved"] == "skip"

    def call_tool(self, arguments: Mapping[str, Any]) -> tuple[str, Json]:
        """Text for the model that gave the `arguments`, and the answer's JSON."""
        options = admitted(arguments, TOOL_FIELDS)
        text = options.pop("text", "")
        answer = self.with_options(options).context(text).to_dict()
        return prompt_text(answer, ["max_nodes"], self.options.get("max_chars")), answer


def context_tool_schema() -> Schema:
    schema = tool_schema(ContextRequest, only=TOOL_FIELDS)
    schema["properties"]["entities"]["description"] = "The names of things that the question is about."
    return schema


def admitted(arguments: Mapping[str, Any], offered: Collection[str]) -> Json:
    """A model's arguments, if it was offered them all. No framework holds it to the schema."""
    given = {name: value for name, value in arguments.items() if value is not None}
    for name in (name for name in given if name not in offered):
        if name in cypher_fields(ContextRequest):
            raise SteinerDBError("cypher_not_allowed", f"`{name}` is Cypher, which no tool runs. Use `where`.")
        remedy = f"{suggestion(name, offered)} Its fields are {', '.join(offered)}."
        raise SteinerDBError("invalid_request", f"The tool has no field {name!r}. {remedy}")
    return given


def as_list(names: Any) -> list[Any]:
    """One name is a list of one, and never its letters."""
    if names is None:
        return []
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str | Mapping) else [names]
