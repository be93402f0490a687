"""What a language model is told of the tools, and of their results."""

from dataclasses import fields

from mcp.types import CallToolResult, TextContent, Tool, ToolAnnotations

from steinerdb.formats.writing.description_text import description_text
from steinerdb.formats.writing.prompt_text import prompt_text
from steinerdb.query.batch import VERBS
from steinerdb.requests.schemas import Schema
from steinerdb.requests.tool_schemas import tool_schema
from steinerdb.service.gate import Json, Rules

DESCRIBE = "describe"
INSTRUCTIONS = (
    "These tools read a knowledge graph, and never change it. Call `describe` first, to learn what it holds. "
    "For a question in words, call `context`. The other tools take exact names, which `find` gives, "
    'unless you set `match` to "closest".'
)
PURPOSES = {
    DESCRIBE: "Tell what the graph holds: its size, labels, relationship types and properties, and examples of names.",
    "find": "Look nodes up by a name or by words. It forgives case, typos and a missing ending. The best come first.",
    "context": "Get the facts that bear on a question in plain words, or that lie around some entities. A fact a line.",
    "connect": "Show how several nodes are connected: the cheapest tree that joins them, and a node for each keyword.",
    "collect": "Choose which of some scored nodes are worth joining: a tree that trades its edges against prizes.",
    "distance": "Give the shortest path between two nodes, and its length.",
    "nearest": "List the nodes nearest to a source that have some words in their text, or a label.",
}
READ_ONLY = ToolAnnotations(read_only_hint=True, open_world_hint=False)
SIZING_FIELDS = ("top", "k", "limit", "max_nodes", "max_chars", "paths", "other_edges", "properties")
# By an error's code or an answer's status: what the tools add to its own remedy.
REMEDIES = {
    "unknown_name": '`find` looks a name up, and `"match": "closest"` takes the likeliest node for it.',
    "ambiguous_name": '`find` with `"properties": "all"` shows their keys, and how they differ.',
    "unknown_keyword": "`describe` lists the labels.",
    "budget_exhausted": "Raise `timeout` or `max_arcs`, or ask about fewer or nearer nodes.",
}
NO_GRAPH = "This call chose no `graph`, so it knew no keys. `describe` names the stored graphs."


def tools(rules: Rules) -> list[Tool]:
    schemas: dict[str, Schema] = {DESCRIBE: {"type": "object", "properties": {}, "additionalProperties": False}}
    schemas |= {op: tool_schema(model, cypher=rules.allow_cypher) for op, (model, _) in VERBS.items()}
    graph = {"type": "string", "description": "A stored graph, as `describe` names them. Else the whole database."}
    choice = {"graph": graph} if rules.graph is None else {}
    return [
        Tool(
            name=name,
            description=PURPOSES[name],
            input_schema=schema | {"properties": choice | schema["properties"]},
            annotations=READ_ONLY,
        )
        for name, schema in schemas.items()
    ]


def tool_result(name: str, arguments: Json, answer: Json, rules: Rules) -> CallToolResult:
    outcome = answer.get("code") or answer["status"]
    lines = [_text(name, arguments, answer), REMEDIES.get(outcome) if name in VERBS else None]
    if outcome == "unknown_name" and rules.graph is None and arguments.get("graph") is None:
        lines.append(NO_GRAPH)
    content = TextContent(type="text", text="\n".join(filter(None, lines)))
    return CallToolResult(content=[content], structured_content=answer, is_error=answer["status"] == "error")


def _text(name: str, arguments: Json, answer: Json) -> str:
    if answer["status"] == "error":
        return prompt_text(answer)
    if name == DESCRIBE:
        return description_text(answer)
    own = {field.name for field in fields(VERBS[name][0])}
    return prompt_text(answer, [field for field in SIZING_FIELDS if field in own], arguments.get("max_chars"))
