"""Rows of cells as a table: titles, comments and empty rows go, and the header is found."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from steinerdb.formats.reading.headerless import with_roles
from steinerdb.formats.reading.headers import EDGE_ROLES, Wanted
from steinerdb.formats.reading.list_layout import header_over_numbers, with_list_roles
from steinerdb.formats.reading.table import Table, named_columns, numbered
from steinerdb.formats.text import file_fault

Row = tuple[int, list[str]]  # its line, and its cells
TOP_ROWS = 50  # the header is among these
COMMENT_MARKS = ("#", "%", "//")


def top_rows(rows: Iterable[Row]) -> list[Row]:
    return list(islice((row for row in rows if filled(row[1])), TOP_ROWS))


def filled(cells: list[str]) -> int:
    return sum(1 for cell in cells if cell.strip())


def is_comment(cells: list[str]) -> bool:
    return cells[0].lstrip().startswith(COMMENT_MARKS)


def find_header(top: Sequence[Row], wanted: Wanted, spaced: bool = False) -> tuple[int, list[str]] | None:
    """The place in `top` and the names of the row that names the keys."""
    found = []
    for place, (_, cells) in enumerate(top):
        names = [cell.strip() for cell in cells]
        below = [row for _, row in top[place + 1 :] if not is_comment(row)]
        if is_comment(cells) and names[0] != "#":
            names[0] = names[0].lstrip("#%/ ")
        elif spaced and names[0] == "#":
            del names[0]
        # Prose may hold "from" and "to", but is seldom as wide as the data.
        as_wide = not below or any(filled(names) == filled(row) or len(names) == len(row) for row in below[:5])
        if (as_wide or not (spaced or is_comment(cells))) and wanted.fits(_with_numbers(names)):
            if not _is_data(names, [row for _, row in top[:place] if not is_comment(row)], below, wanted):
                found.append((is_comment(cells), not as_wide, place, names))
            if found and not any(found[-1][:2]):
                break
    return min(found)[2:] if found else None


def _with_numbers(names: list[str]) -> list[str]:
    return [name or numbered(place) for place, name in enumerate(names)]


def _is_data(names: list[str], above: list[list[str]], below: list[list[str]], wanted: Wanted) -> bool:
    """Keys such as node1 and node2 read like a header, until the other rows are seen."""
    roles = wanted.found(_with_numbers(names))
    keys = {roles[role] for role in wanted.keys if role not in wanted.chosen and roles[role].casefold() != role}
    stems = {key.rstrip("0123456789") for key in keys if key[-1].isdigit() or len(key) == 1}
    alike = any(cell.rstrip("0123456789") in stems for row in above + below if row != names for cell in row[:3])
    titles = 2 if wanted.roles == EDGE_ROLES else 0  # one word, such as "key", is weaker evidence than a pair
    return bool(keys) and (alike or sum(filled(row) == filled(names) for row in above) > titles)


def table_of(file: str, rows: Iterator[Row], wanted: Wanted, separator: str = "", unit: str = "line") -> Table:
    top = top_rows(rows)
    while top and all(is_comment(cells) for _, cells in top[-TOP_ROWS:]) and (more := top_rows(rows)):
        top = top[-1:] + more  # a long preamble, whose last line may be the header
    if not top:
        raise file_fault(file, None, "is empty." if wanted.is_list else "is empty. It needs a header row.")
    if wanted.is_list:
        return _list_of(Table(file, {}, array("q"), unit, separator), top, rows, wanted)
    by_number = [bool(re.fullmatch(r"column\d+", name.strip().lower())) for name in wanted.chosen.values()]
    if found := find_header(top, wanted, separator == " "):
        start, header = found[0] + 1, found[1]
        titles, headed = top[: start - 1], True
    else:
        data = [place for place, (_, cells) in enumerate(top) if not is_comment(cells)] or [0]
        start = next((place for place in data if filled(top[place][1]) > 1), data[0])
        titles = top[:start]
        # With a header that does not fit, the error comes later and can suggest a name.
        if headed := not all(by_number) or (wanted.roles != EDGE_ROLES and not by_number):
            header, start = [cell.strip() for cell in top[start][1]], start + 1
        else:
            header = [""] * max(len(top[place][1]) for place in data)

    table = Table(file, {}, array("q"), unit, separator)
    _warn_of_titles(table, titles)
    _fill(table, chain(top[start:], rows), header, wanted)
    return table if headed else with_roles(table, wanted, commented=is_comment(top[0][1]))


def _list_of(table: Table, top: list[Row], rows: Iterator[Row], wanted: Wanted) -> Table:
    """Any row could be a name, so a header that is in doubt gets a warning, and only a header has titles above it."""
    data = [row for row in top if not is_comment(row[1])] or top
    named = find_header(top, wanted, table.separator == " ")
    over_numbers = header_over_numbers([cells for _, cells in data])
    if named:
        start, header = named[0] + 1, named[1]
    elif over_numbers is not None:
        start, header = top.index(data[over_numbers]) + 1, [cell.strip() for cell in data[over_numbers][1]]
    else:
        start, header = 0, [""] * max(len(cells) for _, cells in data)
    if start:
        _warn_of_titles(table, top[: start - 1])
    if start and (not named or filled(header) == 1):
        table.warnings.append(f"{table.file}: {table.unit} {top[start - 1][0]}, {header}, is read as a header.")
    _fill(table, chain(top[start:], rows), header, wanted)
    return with_list_roles(table, wanted)


def _warn_of_titles(table: Table, titles: list[Row]) -> None:
    for line, cells in [row for row in titles if not is_comment(row[1]) and filled(row[1]) > 1][:1]:
        left_out = f"the rows above the header are left out, such as {table.unit} {line}: {cells}"
        table.warnings.append(f"{table.file}: {left_out}.")


def _fill(table: Table, rows: Iterable[Row], header: list[str], wanted: Wanted) -> None:
    assert isinstance(table.lines, array)
    cells: list[str] = []
    width, headed, doubts = len(header), any(header), {}
    for line, row in rows:
        if len(row) != width or row[0][:1] in "#%/ \t\xa0" or row == header:
            if not "".join(row).strip():
                continue
            if row == header:
                doubts["repeat the header"] = line
                continue
            if is_comment(row) and _is_remark(row, width, headed, wanted):
                if filled(row) == width >= len(wanted.keys) and row[0].lstrip("#%/")[:1].strip():
                    doubts[f"begin with {row[0][0]} (under a header they would be data)"] = line
                continue
            if headed and row[0].startswith("# "):
                doubts[""] = line
            row = _fitted(table, line, row, header)
        cells += row
        table.lines.append(line)
    for doubt, line in doubts.items():
        what = f"rows that {doubt} are left out" if doubt else "full rows that begin with # are data, not comments"
        table.warnings.append(f"{table.file}: {what}, as on {table.unit} {line}.")
    table.columns.update(named_columns(table.file, ((name, cells[place::width]) for place, name in enumerate(header))))


def _is_remark(row: list[str], width: int, headed: bool, wanted: Wanted) -> bool:
    """Under a header, #tag is a key like any other, if its row can be data."""
    if not headed or filled(row) < len(wanted.keys):
        return True
    return bool(re.match(r"\s*#+(\s|$)", row[0])) and len(row) != width


def _fitted(table: Table, line: int, row: list[str], header: list[str]) -> list[str]:
    """Editors drop or add empty cells at the end of a row; nothing else is forgiven."""
    if "".join(row[len(header) :]).strip():
        problem = f"has {len(row)} cells, and the header {_with_numbers(header)} has {len(header)}."
        raise file_fault(table.file, line, f"{problem} Quote values that hold the separator.", table.unit)
    return (row + [""] * len(header))[: len(header)]
