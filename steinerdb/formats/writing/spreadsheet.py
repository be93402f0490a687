"""CSV: a row for each edge, or for each match."""

import csv
import io
import re
from typing import Any

from steinerdb.formats.text import NUMBER
from steinerdb.formats.writing.contents import flat, trees_of
from steinerdb.formats.writing.summary import Json

EDGE_COLUMNS = ["source", "source_name", "type", "target", "target_name", "weight", "element_id"]
MATCH_COLUMNS = ["key", "name", "distance", "score", "confirmed", "labels", "element_id"]
# Some spreadsheets trim a cell first, and some read full-width signs as formulas too.
_FORMULA = re.compile(r"[\t\r\n]|[\s\x00-\x1f\ufeff]*[-=+@\uff0d\uff1d\uff0b\uff20]")


def table(answer: Json) -> tuple[list[str], list[Json]]:
    """The columns, and rows that also hold `properties`."""
    if "matches" in answer:
        return MATCH_COLUMNS, answer["matches"]
    rows = []
    for number, tree in enumerate(trees_of(answer), 1):
        names = {node["key"]: node["name"] for node in tree["nodes"]}
        for edge in tree["edges"]:
            rows.append(edge | {"tree": number} | {f"{end}_name": names[edge[end]] for end in ("source", "target")})
    columns = ["tree", *EDGE_COLUMNS] if "trees" in answer else EDGE_COLUMNS
    return columns, rows


def spreadsheet(answer: Json) -> str:
    columns, rows = table(answer)
    header = columns + sorted({f"properties.{name}" for row in rows for name in row["properties"]})
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    writer.writerows([_inert(row.get(name)) for name in header] for row in map(flat, rows))
    return text.getvalue()


def _inert(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and _FORMULA.match(cell) and not NUMBER.fullmatch(cell)
    return f"'{cell}" if is_formula else cell
