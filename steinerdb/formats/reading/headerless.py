"""The roles of columns that have no header, judged by their cells."""

import re
from itertools import islice

from steinerdb.errors import SteinerDBError
from steinerdb.formats.reading.headers import Wanted
from steinerdb.formats.reading.table import Table

NUMERIC = re.compile(r"\s*[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?\s*")
SAMPLE = 20_000  # rows


def with_roles(table: Table, wanted: Wanted, commented: bool) -> Table:
    """An edge list is `source target`, then a weight or a type; triples have the type in the middle."""
    if not table.lines or set(wanted.keys) <= wanted.chosen.keys():
        return table
    columns = [cells[:SAMPLE] for cells in table.columns.values()]
    first = [cells[0] for cells in columns]
    numeric = any(map(NUMERIC.fullmatch, first))
    if len(columns) < 2 or (not numeric and any(map(_heads_numbers, columns))):
        raise _unknown(table, first)
    like_the_rest = numeric or any(_recurs(cell, columns) for cell in first)
    if not (like_the_rest or commented or table.separator == " "):
        raise _unknown(table, first)
    if not like_the_rest or wanted.fits(first):
        table.warnings.append(f"{table.file}: {table.place(0)}, {first}, is read as data and not as a header.")
    roles, settled = _layout(columns, table.separator)
    if not roles:
        raise _unknown(table, first)
    table.roles.update(zip(roles, table.columns, strict=False))
    if not settled and not wanted.chosen:
        table.warnings.append(
            f"{table.file} has no header, and is read as {', '.join(roles)}: {table.place(0)} is {first}. "
            "If that is wrong, add a header, or name the columns as in --column weight=column3."
        )
    return table


def _layout(columns: list[list[str]], separator: str) -> tuple[tuple[str, ...], bool]:
    """The roles in order, and whether the cells settle them. Ends share keys; a type is none of them."""
    if len(columns) == 2:
        return ("source", "target"), True
    a, b, c = (set(cells) for cells in columns[:3])
    pair, triple = not a.isdisjoint(b), not a.isdisjoint(c)
    if len(columns) > 3:
        return ("source", "target") if pair else (), False
    if triple and not pair and not are_numbers(columns[1]):
        return ("source", "type", "target"), True
    if are_numbers(columns[2]):  # it could as well be a time, or a numbered relation
        return ("source", "target", "weight"), False
    if pair and not triple:
        return ("source", "target", "type"), True
    return ("source", "type", "target") if separator != "," and len(b) <= len(c) else (), False


def are_numbers(cells: list[str]) -> bool:
    """Most are, so that one bad weight is reported as such."""
    given = [cell for cell in cells[:200] if cell]
    return 2 * sum(1 for cell in given if NUMERIC.fullmatch(cell)) >= len(given) > 0


def _heads_numbers(cells: list[str]) -> bool:
    below = [cell for cell in cells[1:] if cell]
    return bool(cells[0] and below) and all(map(NUMERIC.fullmatch, below))


def _recurs(cell: str, columns: list[list[str]]) -> bool:
    """The cell is found again below, or one that differs only in its digits is."""
    shape = re.compile(re.sub(r"\d+", r"\\d+", re.escape(cell)))
    return bool(cell) and any(any(map(shape.fullmatch, islice(cells, 1, None))) for cells in columns)


def _unknown(table: Table, first: list[str]) -> SteinerDBError:
    return table.fault(
        0,
        f"cannot tell the source and the target from {first}. If that is the header, name them with "
        "--column source=HEADER --column target=HEADER; if it is data, with --column source=column1 "
        "--column target=column2.",
    )
