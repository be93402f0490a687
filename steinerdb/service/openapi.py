"""`/openapi.json`, from the declarations of requests and answers. It shows only what this service accepts."""

import inspect
from dataclasses import dataclass
from importlib import metadata
from typing import Any, Literal, get_type_hints

from pydantic import TypeAdapter

from steinerdb.asking import Asking
from steinerdb.errors import Unresolved
from steinerdb.query.batch import VERBS
from steinerdb.requests.schemas import Schema
from steinerdb.results import IndexState, Resolved, Stats
from steinerdb.service.gate import Gate
from steinerdb.service.replies import CODES

SCHEMAS = "#/components/schemas/"
ID = {"description": "Any value. A request may have one, and its answer then has it too."}
GRAPH = {"name": "graph", "in": "query", "schema": {"type": "string"}, "description": "As in a request."}
DEFINITION = {"type": "object", "description": "A definition of the request's own, with `labels`, `types` and so on."}


@dataclass
class Error:
    """`code` is stable. `error` is one line with the cause and the remedy."""

    status: Literal["error"]
    code: str
    error: str
    index: IndexState
    unresolved: tuple[Unresolved, ...]
    resolved: tuple[Resolved, ...]
    warnings: tuple[str, ...]
    stats: Stats


@dataclass
class Graphs:
    graphs: list[str]


@dataclass
class Kind:
    """A label or a relationship type. A type also has `joins`, the labels at its ends, and an `example`."""

    name: str
    count: int
    estimated: bool
    properties: dict[str, str]


@dataclass
class Description:
    """What time did not allow to be read is null or empty."""

    status: Literal["feasible", "budget_exhausted"]
    graph: str | None
    definition: dict[str, Any] | None
    nodes: int | None
    relationships: int | None
    labels: list[Kind]
    types: list[Kind]
    examples: list[str]
    warnings: list[str]
    stats: Stats


@dataclass
class Health:
    status: Literal["ok"]


def document(gate: Gate, *, has_token: bool) -> Schema:
    answers = {op: get_type_hints(verb.out_of_budget)["return"] for op, (_, verb) in VERBS.items()}
    schemas = _schemas_of(*answers.values(), Error, Graphs, Description, Health)
    for answer in (*answers.values(), Error):
        schemas[answer.__name__]["properties"]["id"] = ID
    paths = {}
    for op, (model, _) in VERBS.items():
        schemas[model.__name__] = _request(gate, op)
        body = {"required": True, "content": _json(model)}
        paths[f"/v1/{op}"] = {"post": _operation(op, _summary(op), answers[op]) | {"requestBody": body}}
    paths["/v1/graphs"] = {"get": _operation("graphs", "The names of the graphs that may be asked.", Graphs)}
    paths["/v1/describe"] = {
        "get": _operation("describe", "What a graph holds.", Description) | {"parameters": [GRAPH]}
    }
    paths["/healthz"] = {"get": _operation("health", "Whether Neo4j replies.", Health) | {"security": []}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "steinerdb", "version": metadata.version("steinerdb")},
        "paths": paths,
        "security": [{"token": []}] if has_token else [],
        "components": {
            "schemas": schemas,
            "responses": {"Error": {"description": _statuses(), "content": _json(Error)}},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer", "description": "STEINERDB_TOKEN"}},
        },
    }


def _schemas_of(*results: type) -> Schema:
    adapters: Any = [(result, "serialization", TypeAdapter(result)) for result in results]
    _, whole = TypeAdapter.json_schemas(adapters, ref_template=SCHEMAS + "{model}")
    return dict(whole["$defs"])


def _request(gate: Gate, op: str) -> Schema:
    schema = gate.schema(op)
    fields = schema["properties"]
    if "graph" in fields:
        fields["graph"] = {"anyOf": [fields["graph"], DEFINITION]}
    elif isinstance(gate.rules.graph, str):
        fields["graph"] = {"const": gate.rules.graph, "description": "This service answers for no other."}
    fields["id"] = ID
    return schema


def _summary(op: str) -> str:
    """The first line on the verb's method in Python."""
    return (inspect.getdoc(getattr(Asking, op)) or op).partition("\n")[0]


def _operation(name: str, summary: str, result: type) -> Schema:
    responses = {
        "200": {"description": "The answer", "content": _json(result)},
        "default": {"$ref": "#/components/responses/Error"},
    }
    return {"operationId": name, "summary": summary, "responses": responses}


def _json(kind: type) -> Schema:
    return {"application/json": {"schema": {"$ref": SCHEMAS + kind.__name__}}}


def _statuses() -> str:
    rows = [f"- {status}: {', '.join(f'`{code}`' for code in codes)}" for status, codes in CODES.items()]
    return "\n".join(["An error. Its status follows from its `code`, and is 500 for any other.", "", *rows])
