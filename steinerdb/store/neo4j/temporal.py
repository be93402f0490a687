"""Temporal values as keys that compare exactly, from Neo4j and from ISO 8601 text.

Neo4j compares no date with a datetime, and takes one instant in two zones for two. Here a date is its midnight,
and a value without a zone is in UTC.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from neo4j.time import Duration

INSTANT, TIME, DURATION = KINDS = "date", "time", "duration"
DAY = 86_400  # seconds
MONTH = 2_629_746  # seconds: the Gregorian mean, by which Neo4j sorts durations too
NANOSECONDS = 10**9  # in a second
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
PARAMETERS = {"epoch": EPOCH}

# Of each kind: its types, and its span from the kind's origin. Old servers of Neo4j 5 lack the test for types.
_SPANS = {
    INSTANT: ("DATE | LOCAL DATETIME | ZONED DATETIME", "duration.inSeconds($epoch, value)"),
    TIME: ("LOCAL TIME | ZONED TIME", "duration.inSeconds(time($epoch), value)"),
    DURATION: ("DURATION", "value"),
}

# Python's parser is laxer than ISO 8601, and reads no zone's name. Only seconds may have a fraction.
_DATE = r"\d{4}(?:-\d\d-\d\d|\d{4}|-?W\d\d(?:-?\d)?)"
_TIME = r"(?P<clock>\d\d(?::?\d\d){0,2})(?:(?:(?<=:\d\d:\d\d)|(?<=\d{6}))[.,](?P<fraction>\d{1,9}))?"
_OFFSET = r"(?P<offset>Z|[+-]\d\d(?::?\d\d){0,2})?"
_YEAR_OR_MONTH = re.compile(r"(?P<year>\d{4})(?:-(?P<month>\d\d))?", re.ASCII)
_INSTANT = re.compile(rf"(?P<date>{_DATE})(?:[T ]{_TIME}{_OFFSET}(?:\[(?P<zone>[\w/+-]+)\])?)?", re.ASCII)
_TIME_OF_DAY = re.compile(rf"(?:T|(?=\d\d:)){_TIME}{_OFFSET}", re.ASCII)


class Key(NamedTuple):
    """As a list it is like no property, whose entries are all of one type."""

    kind: str
    seconds: int
    nanoseconds: int


def keyed(expression: str, kinds: Sequence[str] = KINDS, among: str | None = None) -> str:
    """Cypher for a property's value, or for its `Key` if it is of one of `kinds`, and that is in the list `among`."""
    cases = []
    for kind in kinds:
        types, span = _SPANS[kind]
        seconds = f"span.months * {MONTH} + span.days * {DAY} + span.seconds" if kind == DURATION else "span.seconds"
        key = f"[span IN [{span}] | ['{kind}', {seconds}, span.nanosecondsOfSecond]][0]"
        is_wanted = f" AND '{kind}' IN {among}" if among else ""
        cases.append(f"WHEN value IS :: {types}{is_wanted} THEN {key}")
    return f"[value IN [{expression}] | CASE WHEN value IS NULL THEN null {' '.join(cases)} ELSE value END][0]"


def from_iso(text: str) -> Key | None:
    """The key of the temporal value that `text` spells, if it is ISO 8601."""
    with suppress(ValueError, KeyError, OSError):  # no such day, or no such zone
        if parts := _INSTANT.fullmatch(text):
            return _key(INSTANT, _instant(parts), parts["fraction"])
        if parts := _YEAR_OR_MONTH.fullmatch(text):
            return from_iso(f"{parts['year']}-{parts['month'] or '01'}-01")
        if parts := _TIME_OF_DAY.fullmatch(text):
            clock = time.fromisoformat(parts["clock"] + (parts["offset"] or "Z"))
            return _key(TIME, datetime.combine(EPOCH, clock), parts["fraction"])
        if text.startswith("P") and text != "P":
            months, days, seconds, nanoseconds = Duration.from_iso_format(text)
            whole = (months * MONTH + days * DAY + seconds) * NANOSECONDS + nanoseconds
            return Key(DURATION, *divmod(whole, NANOSECONDS))
    return None


def _instant(parts: re.Match[str]) -> datetime:
    when = datetime.fromisoformat(f"{parts['date']}T{parts['clock'] or '00'}{parts['offset'] or ''}")
    return when if when.tzinfo else when.replace(tzinfo=ZoneInfo(parts["zone"]) if parts["zone"] else UTC)


def _key(kind: str, when: datetime, fraction: str | None) -> Key:
    """The fraction is read apart, since Python's times end at microseconds."""
    nanoseconds = int(fraction) * NANOSECONDS // 10 ** len(fraction) if fraction else 0
    return Key(kind, (when - EPOCH) // timedelta(seconds=1), nanoseconds)
