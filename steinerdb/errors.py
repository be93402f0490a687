"""The one exception that steinerdb raises."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MOST_LISTED = 5  # so that a message stays one line


@dataclass(frozen=True, slots=True)
class Unresolved:
    """A name in a request that does not stand for exactly one node."""

    name: object  # as the request gave it
    reason: str  # "not_found", "ambiguous", "unreachable", or for a keyword "no_carrier"
    candidates: tuple[str, ...] = ()  # names that each fit one node, or near misses


class SteinerDBError(Exception):
    """One line that names the cause and the remedy. `code` is stable; the text may change."""

    def __init__(self, code: str, message: str, unresolved: Sequence[Unresolved] = ()) -> None:
        super().__init__(code, message, unresolved)  # all three, so that it pickles
        self.code = code
        self.unresolved = tuple(unresolved)

    def __str__(self) -> str:
        return str(self.args[1])


def suggestion(name: str, known: Iterable[str]) -> str:
    """A remedy for a name that is not among the known ones."""
    folded = {other.casefold(): other for other in known}
    close = difflib.get_close_matches(name := name.casefold(), folded)
    close.sort(key=lambda other: sorted(other) != sorted(name))  # difflib counts swapped letters as two slips
    return f"Did you mean {folded[close[0]]!r}?" if close else "Check the spelling."


def listed(names: Sequence[str], conjunction: str = "and") -> str:
    more = f" {conjunction} {len(names) - MOST_LISTED} more" if len(names) > MOST_LISTED else ""
    return ", ".join(names[:MOST_LISTED]) + more
