"""How mappings and conditions are typed on a command line. The request checks what comes of them."""

import json
import re
import shlex
from collections.abc import Iterable
from typing import Any

import typer

from steinerdb.formats.text import NUMBER

JSON_CONDITIONS = re.compile(r"\s*(\{|\[\s*(\{|\]\s*$))")
SHORT_CONDITION = re.compile(
    r"""\s* (?: \[ :? (?P<type>[^\]]+) \] | : (?P<label>`[^`]+`|[^.`]+) )
    \. (?P<property>`[^`]+`|[^\s<>=!`]+)
    \s* (?P<op> [<>=!]+ | (?<=\s) (?:not\s+)? [a-z]+ (?:\s+with)? \b )
    \s* (?P<value>\S.*?) \s*""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
SECOND_CONDITION = re.compile(r"\s(and|or)\s+(\[:?\w+\]|:\w+)\.\w", re.IGNORECASE)


def numbers_by_name(words: list[str]) -> dict[str, float]:
    """A name may hold a `=`, as in Account:number=3, and a number cannot."""
    numbers = _by_name(word.rpartition("=") for word in words)
    for name, number in numbers.items():
        if not NUMBER.fullmatch(number.strip()):
            raise typer.BadParameter(f"{number!r}, given for {name!r}, is not a number written like 1234.5.")
    return {name: float(number) for name, number in numbers.items()}


def word_or_words_by_name(words: list[str]) -> str | dict[str, str]:
    for_all = [word for word in words if "=" not in word]
    if not for_all:
        return _by_name(word.rpartition("=") for word in words)
    if len(set(words)) > 1:
        raise typer.BadParameter(f"{for_all[0]!r} holds for all, so give it alone, or give only NAME=VALUE.")
    return for_all[0]


def json_by_name(words: list[str]) -> dict[str, Any]:
    """Here it is the value that may hold a `=`."""
    texts = _by_name(word.partition("=") for word in words)
    return {name: _json(text, after=f"{name}=") for name, text in texts.items()}


def conditions(words: list[str]) -> list[Any]:
    found: list[Any] = []
    for word in words:
        given = _json_conditions(word) if JSON_CONDITIONS.match(word) else _short_condition(word)
        found += given if isinstance(given, list) else [given]
    return found


def _by_name(splits: Iterable[tuple[str, str, str]]) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, sign, value in splits:
        if not (name and sign):
            raise typer.BadParameter(f"{name + sign + value!r} should look like NAME=VALUE.")
        if name in values:
            raise typer.BadParameter(f"{name!r} is given twice. Keep one.")
        values[name] = value
    return values


def _json_conditions(word: str) -> Any:
    try:
        return json.loads(word)
    except (ValueError, RecursionError) as error:
        example = '{"type": "PAID", "property": "amount", "op": ">=", "value": 1000}'
        raise typer.BadParameter(f"This is not JSON ({error}). A condition looks like '{example}'.") from error


def _short_condition(word: str) -> dict[str, Any]:
    found = SHORT_CONDITION.fullmatch(word)
    if not found:
        examples = """'[PAID].amount >= 1000' for a type, or ':Account.country = "NL"' for a label"""
        raise typer.BadParameter(f"{word!r} is not a condition. Write {examples}.")
    if SECOND_CONDITION.search(found["value"]):
        raise typer.BadParameter(f"{word!r} is more than one condition. Repeat the flag: all of them must hold.")
    names = {part: found[part].strip("`") for part in ("type", "label", "property") if found[part]}
    return names | {"op": found["op"].lower(), "value": _json(found["value"], after=word[: found.start("value")])}


def _json(text: str, after: str) -> Any:
    """`after` is what was typed before it, for the message."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        as_text = shlex.quote(after + json.dumps(text.strip("'"), ensure_ascii=False))
        raise typer.BadParameter(f"{text!r} is not JSON. Text needs double quotes, as in {as_text}") from error
