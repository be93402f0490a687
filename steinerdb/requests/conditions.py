"""The types of `where` and `parameters`."""

import math
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, time, timedelta
from itertools import count, islice
from typing import Annotated, Any, NotRequired

from pydantic import AfterValidator, BeforeValidator
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from steinerdb.definition import LONE_SURROGATE
from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.requests.kinds import (
    LARGEST_INTEGER,
    LONGEST_TEXT,
    SHORT_LIST,
    LabelName,
    PropertyName,
    Text,
    TypeName,
    list_of,
    mapping_of,
    one_of,
)
from steinerdb.requests.parsing import invalid

LIST_OPS = ("in", "not in")
TEXT_OPS = ("contains", "starts with", "ends with")
OPS = ("=", "<>", "<", "<=", ">", ">=", *LIST_OPS, *TEXT_OPS)
OTHER_SPELLINGS = {"==": "=", "!=": "<>"}
MOST_LISTED_VALUES = 10_000  # of one `in`: the server goes through them for each relationship
MOST_PARAMETER_VALUES = 1_000_000  # in all: those of a condition travel with each round trip
DEEPEST_PARAMETER = 50  # lists and mappings within each other: the driver and the server recurse on them
# Where the driver defines what else it can send. It is not imported, since that would slow every command's start.
DRIVERS_MODULES = ("neo4j.time", "neo4j.spatial", "neo4j._spatial", "neo4j.vector")

_OP = one_of(*OPS).kind


def _usual_spelling(op: object) -> object:
    if not isinstance(op, str):
        return op
    spelt = " ".join(op.lower().split())
    return OTHER_SPELLINGS.get(spelt, spelt)


class Condition(TypedDict):
    """It has a `type` or a `label`."""

    type: NotRequired[TypeName]
    label: NotRequired[LabelName]
    property: PropertyName
    op: Annotated[_OP, BeforeValidator(_usual_spelling)]  # type: ignore[valid-type]
    value: Any


def _with_its_keys(condition: object) -> object:
    if not isinstance(condition, Mapping):
        raise ValueError("a list of objects, each with a `type` or a `label`, a `property`, an `op` and a `value`")
    for key in condition:
        if key not in Condition.__annotations__:
            remedy = suggestion(str(key), Condition.__annotations__)
            raise SteinerDBError("invalid_request", f"A condition of `where` has no field {key!r}. {remedy}")
    if ("type" in condition) == ("label" in condition):
        raise ValueError("a condition with either a `type`, for relationships, or a `label`, for nodes")
    return dict(condition)


def _with_its_value(condition: Condition) -> Condition:
    op, value = condition["op"], condition["value"]
    if op in TEXT_OPS and not isinstance(value, str):
        raise invalid("where.value", value, f"text, since the op is `{op}`")
    if op not in LIST_OPS:
        return {**condition, "value": _comparable(value)}
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) != 1:
        raise invalid("where.value", value, f"a list, since the op is `{op}`")
    values = list(islice(value, MOST_LISTED_VALUES + 1))
    if len(values) > MOST_LISTED_VALUES:
        raise invalid("where.value", value, f"a list of at most {MOST_LISTED_VALUES:,} values")
    return {**condition, "value": list(map(_comparable, values))}


def _comparable(given: Any) -> bool | int | float | str:
    """A temporal value becomes its ISO 8601 text, so that Python and JSON mean the same."""
    value = _without_numpy(given)
    if hasattr(value, "iso_format"):
        value = value.iso_format()
    elif isinstance(value, date | time) and value == value:  # pandas' NaT is a date that equals nothing
        value = value.isoformat()
    elif _is_numpy_time(value) and value.dtype.kind == "M" and value == value:
        value = str(value)
    if isinstance(value, str) and len(value) > LONGEST_TEXT:
        raise invalid("where.value", given, f"text of at most {LONGEST_TEXT:,} characters")
    if not isinstance(value, int | float | str) or (isinstance(value, float) and not math.isfinite(value)):
        raise invalid("where.value", given, "one finite number, text, true, false, or a date or time")
    _check_range("where.value", value)
    return value


def _sendable(parameters: dict[str, Any]) -> dict[str, Any]:
    counter = count(1)
    return {name: _sent(f"parameters.{name}", value, counter, DEEPEST_PARAMETER) for name, value in parameters.items()}


def _sent(field: str, given: Any, counter: Iterator[int], depth: int) -> Any:
    """A copy that the driver can send. `counter` counts the values of all parameters."""
    if next(counter) > MOST_PARAMETER_VALUES:
        raise SteinerDBError(
            "invalid_request", f"`parameters` holds too many values. The limit is {MOST_PARAMETER_VALUES:,}."
        )
    if depth < 0:
        raise SteinerDBError("invalid_request", f"`{field}` is nested too deep. The limit is {DEEPEST_PARAMETER}.")
    value = _without_numpy(given)
    if value is None or isinstance(value, int | float | str | bytes):
        _check_range(field, value)
        return value
    if _is_temporal_or_spatial(value):
        return value
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        return {_sent(field, key, counter, depth): _sent(field, one, counter, depth - 1) for key, one in value.items()}
    if isinstance(value, list | tuple | range) or hasattr(value, "tolist"):
        return [_sent(field, one, counter, depth - 1) for one in value]
    raise invalid(field, given, "a number, text, true, false, null, a date or time, or a list or object of these")


def _is_temporal_or_spatial(value: Any) -> bool:
    if isinstance(value, time) and value.tzinfo and value.utcoffset() is None:  # a zone has no offset without a date
        return False
    is_the_drivers = type(value).__module__.startswith(DRIVERS_MODULES)
    return is_the_drivers or isinstance(value, date | time | timedelta) or _is_numpy_time(value)


def _is_numpy_time(value: Any) -> bool:
    return getattr(value, "ndim", None) == 0 and value.dtype.kind in "mM"


def _without_numpy(value: Any) -> Any:
    """One of its times stays, since `item` would make nanoseconds a plain number."""
    if getattr(value, "ndim", None) != 0:
        return value
    return value[()] if _is_numpy_time(value) else value.item()


def _check_range(field: str, value: object) -> None:
    if isinstance(value, int) and not -LARGEST_INTEGER - 1 <= value <= LARGEST_INTEGER:
        raise SteinerDBError("invalid_request", f"`{field}` has a whole number beyond Neo4j's 64 bits. Give a float.")
    if isinstance(value, str) and LONE_SURROGATE.search(value):
        raise invalid(field, value, "valid Unicode text")


WHERE = list_of(Annotated[Condition, BeforeValidator(_with_its_keys), AfterValidator(_with_its_value)], SHORT_LIST)
PARAMETERS: Any = Annotated[mapping_of(Text, Any, SHORT_LIST), AfterValidator(_sendable)]
