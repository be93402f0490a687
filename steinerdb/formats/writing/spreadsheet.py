"""CSV: a row for each edge, or for each match that has no path."""

import csv
import io
import re
from typing import Any

from steinerdb.formats.text import NUMBER
from steinerdb.formats.writing.contents import edges_of, flat, has_other_edges, has_paths, trees_of
from steinerdb.formats.writing.numbers import GIVEN_AS
from steinerdb.formats.writing.summary import Json

EDGE_COLUMNS = ["source", "source_name", "type", "target", "target_name", "weight", "element_id"]
MATCH_COLUMNS = ["key", "name", "distance", "score", "confirmed", "labels", "element_id"]
FOUND_COLUMNS = ["key", "name", "similarity", "labels", "element_id"]
# Some spreadsheets trim a cell first, and some read full-width signs as formulas too.
_FORMULA = re.compile(r"[\t\r\n]|[\s\x00-\x1f\ufeff]*[-=+@\uff0d\uff1d\uff0b\uff20]")


def table(answer: Json) -> tuple[list[str], list[Json]]:
    """The columns, and rows that also hold `properties`."""
    if "matches" in answer and not has_paths(answer):
        is_of_find = any("similarity" in match for match in answer["matches"])
        return FOUND_COLUMNS if is_of_find else MATCH_COLUMNS, answer["matches"]
    trees = trees_of(answer)
    if has_paths(answer):
        leads = [_match_cells(match) for match in answer["matches"]]
        columns = [*leads[0], *EDGE_COLUMNS]
    else:
        leads = [{"tree": number} for number in range(1, len(trees) + 1)]
        columns = ["tree", *EDGE_COLUMNS] if "trees" in answer else [*EDGE_COLUMNS]
    has_lone_rows = has_paths(answer) or "prizes" in answer  # there a lone node is a finding
    rows = [lead | row for lead, tree in zip(leads, trees, strict=True) for row in _rows(tree, has_lone_rows)]
    columns += [name for name in GIVEN_AS if any(name in row for row in rows)]
    if "prizes" in answer:
        columns += ["source_prize", "target_prize"]
    if has_other_edges(answer):
        columns.append("other")
    return columns, rows


def _match_cells(match: Json) -> Json:
    return {"match": match["key"], "match_name": match["name"], "distance": match["distance"], "score": match["score"]}


def _rows(tree: Json, has_lone_rows: bool) -> list[Json]:
    nodes = {node["key"]: node for node in tree["nodes"]}
    rows = [
        edge | _end_cells("source", nodes[edge["source"]]) | _end_cells("target", nodes[edge["target"]])
        for edge in edges_of(tree)
    ]
    if has_lone_rows and not tree["edges"]:
        return [_end_cells("source", tree["nodes"][0]) | {"other": False, "properties": {}}, *rows]
    return rows


def _end_cells(end: str, node: Json) -> Json:
    return {end: node["key"], f"{end}_name": node["name"], f"{end}_prize": node.get("prize")}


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
