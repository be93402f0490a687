"""From what a caller gave to a checked request, or to an error that names the field and what it must be."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.requests.fields import Declared, declared_fields

Model = TypeVar("Model")

LONGEST_SHOWN = 80  # characters of a value, so that an error stays one line
# What a value must be, by pydantic's name for the fault. The fault's details fill the braces.
WANTED = {
    "bool_type": "true or false",
    "int_type": "a whole number",
    "finite_number": "a finite number",
    "greater_than_equal": "{ge:,.0f} or more",
    "less_than_equal": "at most {le:,}",
    "less_than": "less than {lt:g}",
    "string_type": "text",
    "string_unicode": "valid Unicode text",
    "string_too_long": "text of at most {max_length:,} characters",
    "list_type": "a list",
    "value_error": "{error}",
}


def parsed(model: type[Model], given: Mapping[str, Any], envelope: Sequence[str] = ()) -> Model:
    """`envelope` names what the door takes beside the fields, for the message about an unknown one."""
    fields = _by_name(cast(type, model))
    for name in given:
        if name not in fields:
            known = [*envelope, *fields]
            remedy = f"{suggestion(name, known)} Its fields are {', '.join(known)}."
            raise SteinerDBError("invalid_request", f"A request has no field {name!r}. {remedy}")
    request: Any = checked("", model, dict(given))
    for field in fields.values():
        if field.only_for and getattr(request, field.name) != field.default and request.method not in field.only_for:
            raise invalid("method", request.method, f"{' or '.join(field.only_for)}, since `{field.name}` is set")
    return cast(Model, request)


def checked(field: str, kind: Any, value: object) -> Any:
    """`value` as one of `kind`. An error calls it `field`."""
    try:
        return adapter(kind).validate_python(value)
    except ValidationError as error:
        raise _refusal(field, error.errors()[0]) from None


def invalid(field: str, value: object, wanted: str) -> SteinerDBError:
    shown = repr(value).replace("\n", " ")  # an array's has lines
    if len(shown) > LONGEST_SHOWN:
        shown = shown[: LONGEST_SHOWN - len("...")] + "..."
    return SteinerDBError("invalid_request", f"`{field}` is {shown}, but must be {wanted}.")


@functools.cache
def adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


@functools.cache
def _by_name(model: type) -> dict[str, Declared]:
    return {field.name: field for field in declared_fields(model)}


def _refusal(outermost: str, fault: ErrorDetails) -> SteinerDBError:
    """Of the way to the value, the places in lists and the forms of unions are left out."""
    field = ".".join(str(step) for step in (outermost, *fault["loc"]) if str(step).isidentifier())
    kind, details = fault["type"], fault.get("ctx", {})
    if kind == "missing":
        return SteinerDBError("invalid_request", f"The request lacks `{field}`. Give it.")
    if kind == "too_long":
        limit = details["max_length"]
        return SteinerDBError("invalid_request", f"`{field}` has too many entries. The limit is {limit:,}.")
    if kind in WANTED:
        return invalid(field, fault["input"], WANTED[kind].format(**details))
    return invalid(field, fault["input"], fault["msg"].removeprefix("Input should be "))
