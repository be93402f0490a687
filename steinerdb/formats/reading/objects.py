"""DataFrames, and NetworkX graphs with the edge lists that it writes."""

import ast
import io
import re
from typing import Any

import pandas as pd

from steinerdb.formats.reading.headers import Wanted
from steinerdb.formats.reading.table import Table
from steinerdb.formats.reading.values import table_of_records, table_of_values
from steinerdb.formats.text import file_fault

ATTRIBUTED_EDGE = re.compile(r"(\S+)[ \t](\S+)[ \t](\{(?:'.*)?\})\s*")


def read_frame(file: str, frame: pd.DataFrame, wanted: Wanted) -> Table:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [str(name) for name in frame.columns]
    if not wanted.chosen and isinstance(frame.columns, pd.RangeIndex):
        names = list(wanted.keys) if len(names) == len(wanted.keys) else names
    used = frame.notna().any(axis=1).to_numpy()
    frame = frame[used]
    columns = (column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items())
    return table_of_values(file, zip(names, columns, strict=True), (used.nonzero()[0] + 1).tolist())


def read_networkx(graph: Any) -> tuple[Table, Table]:
    file, edges, nodes = "the NetworkX graph", list(graph.edges(data=True)), dict(graph.nodes(data=True))
    ends = {"source": [edge[0] for edge in edges], "target": [edge[1] for edge in edges]}
    return (
        table_of_records(file, ends, [edge[2] for edge in edges], range(1, len(edges) + 1), "edge"),
        table_of_records(file, {"id": list(nodes)}, list(nodes.values()), range(1, len(nodes) + 1), "node"),
    )


def read_attributed_edges(file: str, text: str) -> Table:
    """Lines such as `a b {'weight': 2}`."""
    ends: dict[str, list[str]] = {"source": [], "target": []}
    records, lines = [], []
    for line, row in enumerate(io.StringIO(text, newline=None), 1):
        if not row.strip() or row.startswith("#"):
            continue
        match = ATTRIBUTED_EDGE.fullmatch(row)
        try:
            records.append(dict(ast.literal_eval(match[3] if match else "")))
        except (SyntaxError, TypeError, ValueError) as error:
            problem = f"{row.strip()!r} is not two keys and a dictionary of plain values. Save the graph as GraphML."
            raise file_fault(file, line, problem) from error
        for cells, key in zip(ends.values(), row.split(maxsplit=2), strict=False):
            cells.append(key)
        lines.append(line)
    return table_of_records(file, ends, records, lines)
