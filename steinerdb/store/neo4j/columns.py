"""What a statement gives for some relationships: lists of one length, by their names."""

from itertools import compress
from typing import Any

from steinerdb.arrays import Mask

Columns = dict[str, list[Any]]


def only(columns: Columns, kept: Mask | list[bool]) -> Columns:
    return {name: list(compress(column, kept)) for name, column in columns.items()}
