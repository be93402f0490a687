"""A request's schema as a language model gets it. It stands in every prompt, so it offers one way to say each thing."""

from collections.abc import Collection
from typing import Any

from steinerdb.requests.fields import Declared, declared_fields
from steinerdb.requests.schemas import Schema, request_schema

UNREACHED_LIMITS = ("maxLength", "maxItems", "maxProperties")  # in the thousands, which no model writes
SCALARS = [{"type": kind} for kind in ("string", "number", "boolean")]


def tool_schema(model: type, *, cypher: bool = False, only: Collection[str] | None = None) -> Schema:
    """As `request_schema`. It accepts less than the request does: a name is text."""
    schema = request_schema(model, cypher=cypher, only=only)
    declared = {field.name: field for field in declared_fields(model)}
    properties = {
        name: _shortened(part) | {"description": _meaning(declared[name])}
        for name, part in schema["properties"].items()
    }
    return schema | {"properties": properties}


def _meaning(field: Declared) -> str:
    """Without its choices, which the schema lists, nor its methods if the default is among them."""
    return field.help if "auto" in field.only_for or not field.only_for else field.description


def _shortened(part: Any) -> Any:
    if isinstance(part, list):
        return list(map(_shortened, part))
    if not isinstance(part, dict):
        return part
    if any("element_id" in form.get("properties", ()) for form in part.get("anyOf", ())):
        return {"type": "string"}
    if part.get("value") == {}:  # the properties of a condition. Some models refuse a schema that has no type.
        part = part | {"value": {"anyOf": [*SCALARS, {"type": "array", "items": {"anyOf": SCALARS}}]}}
    return {word: _shortened(value) for word, value in part.items() if _tells(word, value)}


def _tells(word: str, value: Any) -> bool:
    return word not in UNREACHED_LIMITS and (word != "default" or bool(value))
