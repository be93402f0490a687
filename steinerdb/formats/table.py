"""A delimited text file as columns of exact strings, with the line that each row came from."""

import csv
import io
import os
from dataclasses import dataclass

from steinerdb.errors import SteinerDBError
from steinerdb.formats.text import file_fault, read_text
from steinerdb.progress import Progress

SEPARATORS = ",\t;|"


@dataclass(frozen=True, slots=True)
class Table:
    file: str
    columns: dict[str, list[str]]  # by header, without its surrounding spaces
    lines: list[int]
    separator: str = ","

    def fault(self, row: int, problem: str) -> SteinerDBError:
        return file_fault(self.file, self.lines[row], problem)


def read_table(path: str | os.PathLike[str], progress: Progress) -> Table:
    file, text = str(path), read_text(path)
    if len(text) > 2**20:
        progress(f"Reading {file}", 0, 0)
    top = text[:10_000].lstrip().splitlines()[:1]
    if not top:
        raise file_fault(file, None, "is empty. It needs a header row.")
    separator = max(SEPARATORS, key=top[0].count)
    # Spaces belong to the values, unless the header shows them to be part of the separator.
    spaced = top[0].count(separator + " ") == top[0].count(separator) > 0
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=spaced, strict=True)

    header: list[str] = []
    cells: list[str] = []
    lines: list[int] = []
    line = 1
    try:
        for row in reader:
            if not "".join(row).strip():
                pass
            elif not header:
                header = [name.strip() for name in row]
            else:
                cells += row if len(row) == len(header) else _fitted(row, header, file, line)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise file_fault(file, line, f"{error}. Check the quotes in this row.") from error
    return Table(file, _columns(header, cells, file), lines, separator)


def _fitted(row: list[str], header: list[str], file: str, line: int) -> list[str]:
    """Editors drop or add empty cells at the end of a row; nothing else is forgiven."""
    if "".join(row[len(header) :]).strip():
        problem = f"has {len(row)} cells, and the header {header} has {len(header)}."
        raise file_fault(file, line, f"{problem} Put the header first, and quote values that hold the separator.")
    return (row + [""] * len(header))[: len(header)]


def _columns(header: list[str], cells: list[str], file: str) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for place, name in enumerate(header):
        values = cells[place :: len(header)]
        if name.casefold() in map(str.casefold, columns):
            raise file_fault(file, None, f"has two columns named {name!r}. Rename one.")
        if name or any(values):
            columns[name or f"column{place + 1}"] = values
    return columns
