"""Checks of request fields. They take any value, since JSON and Python callers may send anything."""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from itertools import islice
from numbers import Integral, Real
from typing import Any

from steinerdb.definition import Name, checked_name
from steinerdb.errors import SteinerDBError, suggestion

MOST_AVOIDED = 10_000
LONGEST_TEXT = 10_000
NAME_FORMS = ({"key"}, {"element_id"}, {"label", "property", "value"})


def invalid(field: str, value: object, wanted: str) -> SteinerDBError:
    shown = repr(value)
    shown = shown if len(shown) <= 80 else shown[:77] + "..."
    return SteinerDBError("invalid_request", f"`{field}` is {shown}, but must be {wanted}.")


def known_fields(given: Iterable[str], known: Collection[str]) -> None:
    for field in given:
        if field not in known:
            raise SteinerDBError(
                "invalid_request",
                f"A request has no field {field!r}. {suggestion(field, known)} Its fields are {', '.join(known)}.",
            )


def one_of(field: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise invalid(field, value, f"one of {', '.join(choices)}")
    return value


def flag(field: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise invalid(field, value, "true or false")
    return value


def whole(field: str, value: Any, least: int, most: int = 2**63 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f"from {least} to {most:,}" if most < 2**63 - 1 else f"of {least} or more"
        raise invalid(field, value, f"a whole number {span}")
    return int(value)


def number(field: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value < 0 or not value < 1e300:
        raise invalid(field, value, "a finite number of 0 or more")
    return float(value)


def listed(field: str, value: Any, most: int) -> list[Any]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise invalid(field, value, "a list")
    items = list(islice(value, most + 1))
    if len(items) > most:
        raise SteinerDBError("invalid_request", f"`{field}` has too many entries. The limit is {most:,}.")
    return items


def text(field: str, value: Any) -> str:
    if not isinstance(value, str) or re.search("[\ud800-\udfff]", value):
        raise invalid(field, value, "valid Unicode text")
    if len(value) > LONGEST_TEXT:
        raise invalid(field, value, f"text of at most {LONGEST_TEXT:,} characters")
    return str(value)


def properties(value: Any) -> list[str] | None:
    """None stands for all."""
    if isinstance(value, str) and value == "all":
        return None
    if isinstance(value, str):
        raise invalid("properties", value, 'a list of property names, or "all"')
    return [text("properties", name) for name in listed("properties", value, 1_000)]


def avoid(value: Any) -> dict[str, list[Any]]:
    given = {} if value is None else value
    if not isinstance(given, Mapping) or not set(given) <= {"nodes", "labels", "types"}:
        raise invalid("avoid", value, "an object with some of the lists nodes, labels and types")
    lists = {part: listed(f"avoid.{part}", items, MOST_AVOIDED) for part, items in given.items() if items is not None}
    return {
        "nodes": [name("avoid.nodes", node) for node in lists.get("nodes", [])],
        **{part: [text(f"avoid.{part}", one) for one in lists.get(part, [])] for part in ("labels", "types")},
    }


def cypher(field: str, value: Any) -> str | None:
    if value is not None and not text(field, value).strip():
        raise invalid(field, value, "some Cypher")
    return None if value is None else str(value)


def name(field: str, value: Any) -> Name:
    if not isinstance(value, Mapping):
        return _key(field, value)
    if set(value) not in NAME_FORMS:
        raise invalid(field, value, "a name, or one of {key}, {element_id} and {label, property, value}")
    if "value" not in value:
        return {form: _key(field, given) for form, given in value.items()}
    given = value["value"]
    if isinstance(given, Integral) and not isinstance(given, bool):
        given = whole("value", given, -(2**63))
    elif not isinstance(given, bool) and not (isinstance(given, float) and math.isfinite(given)):
        given = text("value", given)
    label, key = checked_name(value["label"], "label"), checked_name(value["property"], "property")
    return {"label": label, "property": key, "value": given}


def _key(field: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, Integral | str):
        raise invalid(field, value, "a node's name")
    return text(field, str(value))
