"""The types of `where` and `parameters`."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Annotated, Any, NotRequired

from pydantic import AfterValidator, BeforeValidator
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from steinerdb.errors import SteinerDBError, suggestion
from steinerdb.requests.kinds import SHORT_LIST, LabelName, PropertyName, Text, TypeName, list_of, mapping_of, one_of
from steinerdb.requests.parsing import invalid
from steinerdb.requests.values import comparable, sendable

LIST_OPS = ("in", "not in")
TEXT_OPS = ("contains", "starts with", "ends with")
OPS = ("=", "<>", "<", "<=", ">", ">=", *LIST_OPS, *TEXT_OPS)
OTHER_SPELLINGS = {"==": "=", "!=": "<>"}
MOST_LISTED_VALUES = 10_000  # of one `in`: the server goes through them for each relationship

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
        return {**condition, "value": comparable("where.value", value)}
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) != 1:
        raise invalid("where.value", value, f"a list, since the op is `{op}`")
    values = list(islice(value, MOST_LISTED_VALUES + 1))
    if len(values) > MOST_LISTED_VALUES:
        raise invalid("where.value", value, f"a list of at most {MOST_LISTED_VALUES:,} values")
    return {**condition, "value": [comparable("where.value", one) for one in values]}


WHERE = list_of(Annotated[Condition, BeforeValidator(_with_its_keys), AfterValidator(_with_its_value)], SHORT_LIST)
PARAMETERS: Any = Annotated[mapping_of(Text, Any, SHORT_LIST), AfterValidator(sendable)]
