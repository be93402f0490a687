"""Where the header and the names are in a list of names or prizes, whose headers may be any words."""

import re
from collections.abc import Sequence

from steinerdb.formats.reading.headerless import NUMERIC, are_numbers
from steinerdb.formats.reading.headers import LISTED, PRIZE_ROLES, Wanted
from steinerdb.formats.reading.table import Table, numbered

# What programs write for a missing number, a number with a unit, and a decimal among words. None is a header.
BAD_NUMBER = re.compile(r"(?i)n/?a|nan|null|none|[+-]?inf(inity)?|#.*|[\W_]*(\d.*)?|.*\d[.,]\d.*")


def header_over_numbers(rows: Sequence[list[str]]) -> int | None:
    """The place of the first row that has a word where the rows below it have numbers."""
    for place, cells in enumerate(rows):
        if any(NUMERIC.fullmatch(cell) for cell in cells[1:]):
            return None
        for column, cell in enumerate(cells[1:], 1):
            below = [row[column] for row in rows[place + 1 :] if column < len(row)]
            if are_numbers(below) and not BAD_NUMBER.fullmatch(cell.strip()):
                return place
    return None


def with_list_roles(table: Table, wanted: Wanted) -> Table:
    """The names are in the first column, unless that is a row index or holds the prizes."""
    found = wanted.found(table.columns)
    candidates = [header for header in table.columns if header != found.get("prize")] or list(table.columns)
    if not candidates:
        return table
    first = candidates[0]
    numeric = [header for header, cells in table.columns.items() if are_numbers(cells)]
    is_no_name = first == numbered(0) or (wanted.roles == PRIZE_ROLES and numeric == [first])
    table.roles.update(found | {LISTED: found.get(LISTED, first) if is_no_name else first})
    return table
