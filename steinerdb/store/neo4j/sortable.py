"""Property values in a form that compares: a kind, and a key that sorts among those of that kind.

Neo4j compares no date with a datetime, and takes one instant in two zones for two. So a temporal value's key is
[seconds, nanoseconds]. A date is its midnight, and a value without a zone is in UTC. Type predicates need Neo4j 5.9.
"""

import re
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from neo4j.time import Duration

NUMBER, TEXT, BOOLEAN, OTHER = "number", "text", "boolean", "other"
INSTANT, TIME, DURATION = "date", "time", "duration"
DAY = 86_400  # seconds
MONTH = 2_629_746  # seconds: the Gregorian mean, by which Neo4j sorts durations too
NANOSECONDS = 10**9  # in a second
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_CLOCK = "value.hour * 3600 + value.minute * 60 + value.second"
_FORMS = {
    "INTEGER": (NUMBER, "value"),
    "FLOAT": (NUMBER, "value"),
    "STRING": (TEXT, "value"),
    "DATE": (INSTANT, "[datetime({date: value, timezone: 'Z'}).epochSeconds, 0]"),
    "ZONED DATETIME": (INSTANT, "[value.epochSeconds, value.nanosecond]"),
    "LOCAL DATETIME": (INSTANT, "[datetime({datetime: value, timezone: 'Z'}).epochSeconds, value.nanosecond]"),
    "BOOLEAN": (BOOLEAN, "value"),
    "ZONED TIME": (TIME, f"[{_CLOCK} - value.offsetSeconds, value.nanosecond]"),
    "LOCAL TIME": (TIME, f"[{_CLOCK}, value.nanosecond]"),
    "DURATION": (DURATION, f"[value.months * {MONTH} + value.days * {DAY} + value.seconds, value.nanosecondsOfSecond]"),
}

# Python's parser is laxer than ISO 8601, and reads no zone's name. Only seconds may have a fraction.
_DATE = r"\d{4}(?:-\d\d-\d\d|\d{4}|-?W\d\d(?:-?\d)?)"
_TIME = r"(?P<clock>\d\d(?::?\d\d){0,2})(?:(?:(?<=:\d\d:\d\d)|(?<=\d{6}))[.,](?P<fraction>\d{1,9}))?"
_OFFSET = r"(?P<offset>Z|[+-]\d\d(?::?\d\d){0,2})?"
_YEAR_OR_MONTH = re.compile(r"(?P<year>\d{4})(?:-(?P<month>\d\d))?", re.ASCII)
_INSTANT = re.compile(rf"(?P<date>{_DATE})(?:[T ]{_TIME}{_OFFSET}(?:\[(?P<zone>[\w/+-]+)\])?)?", re.ASCII)
_TIME_OF_DAY = re.compile(rf"(?:T|(?=\d\d:)){_TIME}{_OFFSET}", re.ASCII)


class Sortable(NamedTuple):
    kind: str
    key: Any


def in_cypher(expression: str) -> str:
    """[kind, key] of a property's value, or [] if it has none."""
    cases = " ".join(f"WHEN value IS :: {name} THEN ['{kind}', {key}]" for name, (kind, key) in _FORMS.items())
    return f"[value IN [{expression}] | CASE WHEN value IS NULL THEN [] {cases} ELSE ['{OTHER}', value] END][0]"


def from_iso(text: str) -> Sortable | None:
    """What `in_cypher` would give for the temporal value that `text` spells, if it is ISO 8601."""
    with suppress(ValueError, KeyError, OSError):  # no such day, or no such zone
        if parts := _INSTANT.fullmatch(text):
            return _instant(parts)
        if parts := _YEAR_OR_MONTH.fullmatch(text):
            return from_iso(f"{parts['year']}-{parts['month'] or '01'}-01")
        if parts := _TIME_OF_DAY.fullmatch(text):
            clock = time.fromisoformat(parts["clock"] + (parts["offset"] or "Z"))
            return Sortable(TIME, _key(datetime.combine(EPOCH, clock), parts))
        if text.startswith("P") and text != "P":
            months, days, seconds, nanoseconds = Duration.from_iso_format(text)
            whole = (months * MONTH + days * DAY + seconds) * NANOSECONDS + nanoseconds
            return Sortable(DURATION, list(divmod(whole, NANOSECONDS)))
    return None


def _instant(parts: re.Match[str]) -> Sortable:
    when = datetime.fromisoformat(f"{parts['date']}T{parts['clock'] or '00'}{parts['offset'] or ''}")
    if when.tzinfo is None:
        when = when.replace(tzinfo=ZoneInfo(parts["zone"]) if parts["zone"] else UTC)
    return Sortable(INSTANT, _key(when, parts))


def _key(when: datetime, parts: re.Match[str]) -> list[int]:
    """The fraction is read apart, since Python's times end at microseconds."""
    fraction = parts["fraction"] or "0"
    return [(when - EPOCH) // timedelta(seconds=1), int(fraction) * NANOSECONDS // 10 ** len(fraction)]
