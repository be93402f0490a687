"""Parquet files and workbooks, whose libraries are extras."""

import datetime
import importlib
import io
from typing import Any

from steinerdb.formats.reading.headers import EDGE_ROLES, Wanted
from steinerdb.formats.reading.rows import find_header, table_of, top_rows
from steinerdb.formats.reading.table import Table
from steinerdb.formats.reading.values import cell, table_of_values
from steinerdb.formats.text import file_fault


def _library(module: str, extra: str, file: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise file_fault(file, None, f"needs the extra `{extra}`: pip install {package}.") from error


def read_parquet(file: str, content: bytes) -> Table:
    arrow, parquet = _library("pyarrow", "parquet", file), _library("pyarrow.parquet", "parquet", file)
    try:
        stored = parquet.ParquetFile(arrow.BufferReader(content)).read()
    except (arrow.ArrowException, OSError) as error:
        raise file_fault(file, None, f"is not a whole Parquet file ({error}). Write it again.") from error
    named = zip(stored.column_names, stored.columns, strict=True)
    columns = ((name, column.to_pylist()) for name, column in named if not name.startswith("__index_level_"))
    return table_of_values(file, columns, range(1, stored.num_rows + 1))


def read_workbook(file: str, content: bytes, wanted: Wanted) -> Table:
    calamine = _library("python_calamine", "xlsx", file)
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        values = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except calamine.CalamineError as error:
        raise file_fault(file, None, f"is not a workbook that can be read ({error}). Save it as xlsx.") from error
    sheets = {name: [(line, list(map(cell, row))) for line, row in enumerate(rows, 1)] for name, rows in values.items()}
    tops = {name: top for name, rows in sheets.items() if (top := top_rows(rows))}
    fitting = [name for name, top in tops.items() if find_header(top, wanted)] or list(tops)
    if wanted.roles != EDGE_ROLES:  # a sheet of edges may have an id too
        fitting = [name for name in fitting if not find_header(tops[name], Wanted(EDGE_ROLES, {}))] or fitting
    if not fitting:
        raise file_fault(file, None, "is empty. It needs a header row.")
    if len(fitting) > 1:
        remedy = "Save it on its own." if wanted.is_list else "Name its columns with --column, or save it on its own."
        raise file_fault(file, None, f"any of the sheets {fitting} could be meant. {remedy}")

    [name] = fitting
    table = table_of(f"{file} [{name}]" if len(tops) > 1 else file, iter(sheets[name]), wanted, unit="row")
    if wanted.roles == EDGE_ROLES and len(tops) > 1:
        table.warnings.append(f"{file}: of the sheets {list(tops)}, the relationships come from {name!r} alone.")
    dates = {cell(value) for row in values[name] for value in row if isinstance(value, datetime.date)}
    headers = wanted.found(table.columns, table.roles)
    keys = [table.columns[headers[role]] for role in wanted.keys if role in headers]
    for row, key in [(row, key) for cells in keys for row, key in enumerate(cells) if key in dates][:1]:
        table.warnings.append(
            f"{file}, {table.place(row)}: the key {key!r} is a date. Spreadsheets turn names like SEPT2 into dates: "
            "if it was a name, format the column as text and type it again."
        )
    return table
