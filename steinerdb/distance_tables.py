"""The answers of `distances` and `distance_matrix`, as DataFrames."""

import math
from typing import Any

import pandas as pd

from steinerdb.query.distances import DistanceRows
from steinerdb.requests.verbs import DistancesRequest
from steinerdb.results import as_json

COLUMNS = {"status": "str", "distance": "float", "lower_bound": "float", "confirmed": "bool"}
SKIPPED = ("error", None, None, False)


def pair_table(request: DistancesRequest, rows: DistanceRows) -> pd.DataFrame:
    outcomes = [SKIPPED if outcome is None else tuple(outcome) for outcome in rows.outcomes]
    found = pd.DataFrame(outcomes, columns=list(COLUMNS)).astype(COLUMNS)
    found.loc[found.status == "disconnected", ["distance", "lower_bound"]] = math.inf
    table = pd.concat([pd.DataFrame(list(request.pairs), columns=["source", "target"]), found], axis=1)
    table.attrs = {name: as_json(value) for name, value in rows.accounts.items()}
    return table


def matrix(table: pd.DataFrame, sources: list[Any], targets: list[Any]) -> pd.DataFrame:
    """`table` has the pairs source by source."""
    cells = pd.DataFrame(table.distance.to_numpy().reshape(len(sources), len(targets)), sources, targets)
    cells.attrs = table.attrs
    return cells
