"""Python values as cells, for the sources that are not text."""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from steinerdb.formats.reading.table import Table, named_columns, numbered


def cell(value: Any) -> str:
    """What a clean CSV file would hold. A whole number has no point, however it was stored."""
    match value:
        case str():
            return str(value)
        case bool() | np.bool_():
            return str(value).lower()
        case float() | np.floating() if value.is_integer() and abs(float(value)) <= 2**53:
            return str(int(value))
        case Decimal() if value.is_finite() and value == int(value):
            return str(int(value))
        case bytes():
            return value.decode("utf-8", "backslashreplace")
        case list() | np.ndarray():
            return ";".join(map(cell, value))
        case _ if value is None or value is pd.NA or value is pd.NaT:
            return ""
        case datetime.datetime():
            return value.isoformat().removesuffix("T00:00:00")
    return str(value)


def _kind(values: Iterable[Any]) -> str:
    types = set(map(type, values)) - {type(None)}
    if types and types <= {bool, np.bool_}:
        return "boolean"
    return "number" if types and all(issubclass(t, int | float | Decimal | np.number) for t in types) else "text"


def table_of_values(
    file: str, columns: Iterable[tuple[Any, Collection[Any]]], lines: Sequence[int], unit: str = "row"
) -> Table:
    cells, kinds = [], {}
    for place, (name, values) in enumerate(columns):
        header = str(name).strip()
        cells.append((header, [cell(value) for value in values]))
        kinds[header or numbered(place)] = _kind(values)
    return Table(file, named_columns(file, cells), lines, unit, kinds=kinds)


def attribute_header(name: str, taken: Collection[str]) -> str:
    while name.casefold() in map(str.casefold, taken):
        name += "_attribute"
    return name


def table_of_records(
    file: str,
    keys: Mapping[str, Collection[Any]],
    records: Sequence[Mapping[Any, Any]],
    lines: Sequence[int],
    unit: str = "line",
) -> Table:
    """Nodes or edges with attributes. `keys` has the columns of the key roles, which no attribute displaces."""
    columns = dict(keys)
    for name in dict.fromkeys(name for record in records for name in record):
        columns[attribute_header(str(name), columns)] = [record.get(name) for record in records]
    table = table_of_values(file, columns.items(), lines, unit)
    table.roles.update({role: role for role in keys})
    return table
