"""The answers of `distances` and `distance_matrix`, as DataFrames."""

import math
from typing import Any

import pandas as pd

from steinerdb.query.distances import DistanceRows, Row
from steinerdb.requests.verbs import DistancesRequest
from steinerdb.results import as_json

COLUMNS = {"status": "str", "distance": "float", "score": "float", "lower_bound": "float", "confirmed": "bool"}
SKIPPED = ("error", None, None, None, False)


def pair_table(request: DistancesRequest, rows: DistanceRows) -> pd.DataFrame:
    found = pd.DataFrame(list(map(_cells, rows.rows)), columns=list(COLUMNS)).astype(COLUMNS)
    found.loc[found.status == "disconnected", ["distance", "score", "lower_bound"]] = math.inf
    if not request.is_priced:
        del found["score"]
    table = pd.concat([pd.DataFrame(list(request.pairs), columns=["source", "target"]), found], axis=1)
    table.attrs = {name: as_json(value) for name, value in rows.accounts.items()}
    return table


def _cells(row: Row | None) -> tuple[Any, ...]:
    if row is None:
        return SKIPPED
    status, score, lower_bound, confirmed = row.outcome
    return status, row.distance, score, lower_bound, confirmed


def matrix(table: pd.DataFrame, sources: list[Any], targets: list[Any]) -> pd.DataFrame:
    """`table` has the pairs source by source."""
    cells = pd.DataFrame(table.distance.to_numpy().reshape(len(sources), len(targets)), sources, targets)
    cells.attrs = table.attrs
    return cells
