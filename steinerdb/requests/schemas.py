"""A request as a JSON schema, for OpenAPI and for a language model's tools."""

import functools
from collections.abc import Collection
from typing import Any

from pydantic.json_schema import GenerateJsonSchema
from pydantic_core import core_schema

from steinerdb.requests.fields import declared_fields
from steinerdb.requests.kinds import CYPHER_MARK, LARGEST_INTEGER
from steinerdb.requests.parsing import adapter

Schema = dict[str, Any]
BOUNDS = ("minimum", "maximum", "exclusiveMaximum")


def request_schema(model: type, *, cypher: bool = True, only: Collection[str] | None = None) -> Schema:
    """A new object with no `$ref`. It leaves null out, since a field that is left out means the same.

    cypher: if false, it lacks the fields that carry Cypher, and their `parameters`.
    only: the fields to keep, of those that the model has.
    """
    whole = adapter(model).json_schema(schema_generator=_Generator)
    hidden = () if cypher else (*cypher_fields(model), "parameters")
    fields = [one for one in declared_fields(model) if one.name not in hidden and (only is None or one.name in only)]
    properties = {
        one.name: _plain(whole["properties"][one.name], whole.get("$defs", {})) | {"description": one.description}
        for one in fields
    }
    required = [one.name for one in fields if one.is_required]
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


@functools.cache
def cypher_fields(model: type) -> tuple[str, ...]:
    """Those whose declaration has a `Cypher`, however deep in its type."""
    return tuple(name for name, schema in request_schema(model)["properties"].items() if _has_cypher(schema))


def _has_cypher(part: object) -> bool:
    if isinstance(part, dict):
        return CYPHER_MARK.items() <= part.items() or any(map(_has_cypher, part.values()))
    return isinstance(part, list) and any(map(_has_cypher, part))


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: core_schema.NullableSchema) -> Schema:
        return self.generate_inner(schema["schema"])

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> Schema:
        """Not `oneOf`, which would refuse 1 for being both an integer and a number."""
        return self.get_union_of_schemas([self.generate_inner(form) for form in schema["choices"].values()])

    def typed_dict_schema(self, schema: core_schema.TypedDictSchema) -> Schema:
        """Our own validators refuse other keys, of which pydantic knows nothing."""
        described = super().typed_dict_schema(schema)
        described.pop("title", None)
        return described | {"additionalProperties": False}


def _plain(part: Any, definitions: Schema) -> Any:
    """With its references written out, and without what would only lengthen a prompt."""
    if isinstance(part, list):
        return [_plain(one, definitions) for one in part]
    if not isinstance(part, dict):
        return part
    referred = definitions[part["$ref"].rpartition("/")[2]] if "$ref" in part else {}
    return {word: _plain(value, definitions) for word, value in (referred | part).items() if _tells(word, value)}


def _tells(word: str, value: Any) -> bool:
    is_limit_of_the_machine = word in BOUNDS and abs(value) >= LARGEST_INTEGER
    return word != "$ref" and value is not None and not is_limit_of_the_machine
