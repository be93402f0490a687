"""Values that a request hands to Neo4j. The driver's and NumPy's are told without an import, which would be slow."""

import math
from collections.abc import Iterator, Mapping
from datetime import date, time, timedelta
from itertools import count
from typing import Any

from steinerdb.definition import LONE_SURROGATE
from steinerdb.errors import SteinerDBError
from steinerdb.requests.kinds import LARGEST_INTEGER, LONGEST_TEXT
from steinerdb.requests.parsing import invalid

MOST_VALUES = 1_000_000  # in all parameters: those of a condition travel with each round trip
DEEPEST = 50  # lists and mappings within each other: the driver and the server recurse on them
DRIVERS_TEMPORALS = ("Date", "DateTime", "Time", "Duration")
DRIVERS_POINTS = ("CartesianPoint", "WGS84Point")


def comparable(field: str, given: Any) -> bool | int | float | str:
    """One value. A temporal one becomes its ISO 8601 text, so that Python and JSON mean the same."""
    value = _without_numpy(given)
    if _is_drivers(value, DRIVERS_TEMPORALS):
        value = value.iso_format()
    elif isinstance(value, date | time) and value == value:  # pandas' NaT is a date that equals nothing
        value = value.isoformat()
    elif _is_numpy_date(value):
        value = str(value)
    if isinstance(value, str) and len(value) > LONGEST_TEXT:
        raise invalid(field, given, f"text of at most {LONGEST_TEXT:,} characters")
    if not isinstance(value, int | float | str) or (isinstance(value, float) and not math.isfinite(value)):
        raise invalid(field, given, "one finite number, text, true, false, or a date or time")
    _check_encoding(field, value)
    return value


def sendable(parameters: dict[str, Any]) -> dict[str, Any]:
    """A copy that the driver can send."""
    counter = count(1)
    return {name: _sendable(f"parameters.{name}", value, counter, DEEPEST) for name, value in parameters.items()}


def _sendable(field: str, given: Any, counter: Iterator[int], depth: int) -> Any:
    if next(counter) > MOST_VALUES:
        raise SteinerDBError("invalid_request", f"`parameters` holds too many values. The limit is {MOST_VALUES:,}.")
    if depth < 0:
        raise SteinerDBError("invalid_request", f"`{field}` is nested too deep. The limit is {DEEPEST}.")
    value = _without_numpy(given)
    if value is None or isinstance(value, int | float | str | bytes):
        _check_encoding(field, value)
        return value
    if isinstance(value, time) and value.tzinfo:
        raise invalid(field, given, "a neo4j.time.Time, since the driver sends no time of Python's that has a zone")
    if isinstance(value, date | time | timedelta) or _is_numpy_date(value):
        return value
    if _is_drivers(value, DRIVERS_TEMPORALS + DRIVERS_POINTS):
        return value
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        _check_encoding(field, "".join(value))
        return {key: _sendable(field, one, counter, depth - 1) for key, one in value.items()}
    if isinstance(value, list | tuple | range) or (hasattr(value, "tolist") and getattr(value, "ndim", 1) > 0):
        return [_sendable(field, one, counter, depth - 1) for one in value]
    raise invalid(field, given, "a number, text, true, false, null, a date or time, or a list or object of these")


def _is_drivers(value: object, names: tuple[str, ...]) -> bool:
    return type(value).__module__.startswith("neo4j.") and type(value).__name__ in names


def _is_numpy_date(value: Any) -> bool:
    """Within the years that Python has."""
    return type(value).__name__ == "datetime64" and isinstance(value.astype("datetime64[D]").item(), date)


def _without_numpy(value: Any) -> Any:
    """Its times stay, since `item` would make a plain number of nanoseconds."""
    return value.item() if getattr(value, "ndim", None) == 0 and value.dtype.kind not in "mM" else value


def _check_encoding(field: str, value: object) -> None:
    if isinstance(value, int) and not -LARGEST_INTEGER - 1 <= value <= LARGEST_INTEGER:
        raise SteinerDBError("invalid_request", f"`{field}` has a whole number beyond Neo4j's 64 bits. Give a float.")
    if isinstance(value, str) and LONE_SURROGATE.search(value):
        raise invalid(field, value, "valid Unicode text")
