"""CSV and its kin, whose separator is found from the top rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from steinerdb.errors import SteinerDBError
from steinerdb.formats.reading.headers import NAME_ROLES, Wanted
from steinerdb.formats.reading.list_layout import header_over_numbers
from steinerdb.formats.reading.rows import Row, filled, find_header, is_comment, table_of, top_rows
from steinerdb.formats.reading.table import Table
from steinerdb.formats.text import file_fault

SEPARATORS = "\t;|, "  # of two that fit equally well, the first is less likely to be part of a value
COMMENT_LINE = re.compile(r"(?<![^\r\n])[#%][^\r\n]*")


def read_delimited(file: str, text: str, wanted: Wanted) -> Table:
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    top = text[:200_000]
    if hint := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', top, re.IGNORECASE):  # Excel's
        separator, text = hint[1], text[hint.end() :]
    elif wanted.roles == NAME_ROLES:
        separator = _separator_among_names(top, wanted)
    else:
        separator = max(SEPARATORS, key=lambda separator: _fit(top, separator, wanted))
    # Spaces belong to the values, unless the header shows them to be part of the separator.
    rows = _top(top, separator)
    header = find_header(rows, wanted)
    cells = rows[header[0]][1] if header else next((cells for _, cells in rows if not is_comment(cells)), [])
    padded = len(cells) > 1 and all(cell.startswith(" ") for cell in cells[1:] if cell)
    aligned = padded and cells[0].endswith(" ")
    try:
        return table_of(file, _rows(file, text, separator, padded, aligned), wanted, separator)
    except SteinerDBError as error:
        if separator != "\t" or not isinstance(error.__cause__, csv.Error):
            raise
    # Many programs write TSV with no quoting at all.
    table = table_of(file, _rows(file, text, separator, padded, aligned, quote=None), wanted, separator)
    table.warnings.append(f"{file}: its quotes do not pair up, so they are kept as part of the values.")
    return table


def _separator_among_names(top: str, wanted: Wanted) -> str:
    """A name may hold spaces and commas. So a mark separates only if a header or every row has it, and else a tab."""
    separator = max(SEPARATORS.replace(" ", ""), key=lambda separator: _fit(top, separator, wanted))
    rows = _top(top, separator)
    data = [cells for _, cells in rows if not is_comment(cells)]
    is_headed = find_header(rows, wanted) or header_over_numbers(data) is not None
    return separator if is_headed or all(len(cells) > 1 for cells in data) else "\t"


def _fit(top: str, separator: str, wanted: Wanted) -> tuple[int, int]:
    """The width of the header that this separator reveals, and how many rows it gives one width."""
    rows = _top(top, separator)
    header = find_header(rows, wanted) if separator != " " else None
    if not header:
        rows = _top(COMMENT_LINE.sub("", top), separator)
    widths = Counter(filled(cells) if separator == " " else len(cells) for _, cells in rows if filled(cells) > 1)
    even = max(widths.values(), default=0)
    if header and len(header[1]) == 1:  # a list of ids, in which other marks are text
        return 1, separator == ","
    if separator == " " and rows:
        first = " ".join(rows[0][1]).strip()
        if re.fullmatch(r"[^ ,]+ [^ ,]+ \d+,\d+", first):  # its comma is a decimal one
            even += 1
        elif re.search("[,;|]", first):
            even -= len(rows) // 2
    return len(header[1]) if header else 0, even


def _top(top: str, separator: str) -> list[Row]:
    with suppress(SteinerDBError):
        return top_rows(_rows("", top, separator, strict=False))
    return []


def _rows(
    file: str,
    text: str,
    separator: str,
    padded: bool = False,
    aligned: bool = False,
    quote: str | None = '"',
    strict: bool = True,
) -> Iterator[Row]:
    if separator == " ":
        text, padded = re.sub(r" # [^\r\n]*", "", text.replace("\t", " ")), True
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=padded,
        quotechar=quote,
        quoting=csv.QUOTE_MINIMAL if quote else csv.QUOTE_NONE,
        strict=strict and not aligned,
    )
    line = 1
    try:
        for row in reader:
            yield line, [cell.rstrip(" ") for cell in row] if aligned else row
            line = reader.line_num + 1
    except csv.Error as error:
        raise file_fault(file, line, f"{error}. Check the quotes in this row.") from error
