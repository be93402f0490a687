"""The JSON of an answer or an error as text for a language model: bounded, and with all it needs to ask better."""

import math
from collections.abc import Sequence
from itertools import accumulate

from steinerdb.formats.plain import as_literal, printable
from steinerdb.formats.writing.answer_text import MOST_NAMED, UNREACHABLE, answer_text
from steinerdb.formats.writing.summary import Json

MOST_CHARACTERS = 12_000  # about 3,000 tokens, which hold a context of 100 nodes
LONGEST_LINE = 1_000  # so that one node's long property does not push out all others
REASONS = {"not_found": "no node has this name", "ambiguous": "it fits several nodes", "no_carrier": "no node has it"}
# Errors are worded for the command line too.
AS_FIELDS = {"add --allow-scan": "set `allow_scan`", "(--graph)": "(`graph`)"}


def prompt_text(answer: Json, shrinking: Sequence[str] = (), max_chars: int | None = None) -> str:
    """`shrinking` names the fields by which a request asks for less. One that has `max_chars` has set its own bound."""
    if answer["status"] == "error":
        return "\n".join([_error(answer), *_notes(answer)])
    lines = list(map(_clipped, answer_text(answer).split("\n")))
    most = MOST_CHARACTERS if max_chars is None else math.inf
    fitting = sum(length <= most for length in accumulate(len(line) + 1 for line in lines))
    if fitting < len(lines) - 1:  # the last is the summary
        remedy = f" To ask for less, change {', '.join(f'`{name}`' for name in shrinking)}." if shrinking else ""
        remedy += " A larger `max_chars` shows more." if "max_chars" in shrinking else ""
        lines[fitting:-1] = [f"[{len(lines) - 1 - fitting:,} more lines were cut, which the JSON has.{remedy}]"]
    return "\n".join([*lines, *_notes(answer)])


def _notes(answer: Json) -> list[str]:
    """What names were taken for, the names that failed, and the warnings."""
    taken = [
        f"Took {as_literal(entry['name'])} for {as_literal(entry['key'])} (similarity {entry['similarity']:.2f})."
        for entry in answer.get("resolved", ())
        if entry["name"] != entry["key"]
    ]
    verb = "Could not resolve" if answer["status"] == "error" else "Skipped"
    failed = [
        f"{verb} {as_literal(entry['name'])}: {REASONS.get(entry['reason'], entry['reason'])}."
        + (f" Candidates: {as_literal(entry['candidates'])}." if entry["candidates"] else "")
        for entry in answer["unresolved"]
        if entry["reason"] != UNREACHABLE  # the answer's own text lists those
    ]
    warnings = [f"Warning: {warning}" for warning in answer["warnings"]]
    return [_clipped(printable(line)) for lines in (taken, failed, warnings) for line in _first(lines)]


def _error(answer: Json) -> str:
    problem = answer["error"]
    for flag, field in AS_FIELDS.items():
        problem = problem.replace(flag, field)
    return printable(f"Error {answer['code']}: {problem}")


def _first(lines: list[str]) -> list[str]:
    more = [f"[And {len(lines) - MOST_NAMED:,} more of that kind.]"] if len(lines) > MOST_NAMED else []
    return lines[:MOST_NAMED] + more


def _clipped(line: str) -> str:
    excess = len(line) - LONGEST_LINE
    return f"{line[:LONGEST_LINE]} [{excess:,} more characters were cut]" if excess > 0 else line
