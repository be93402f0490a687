"""A run as a table, and as plots."""

from pathlib import Path

import pandas as pd


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    """Errors and results are means, the set-up and the memory maxima, and all else medians."""
    table = runs.groupby("name", sort=False).agg(
        results=("results", "mean"),
        error=("error", "mean"),
        ms=("ms", "median"),
        p95_ms=("ms", lambda ms: ms.quantile(0.95)),
        waiting_ms=("waiting_ms", "median"),
        floor_ms=("floor_ms", "median"),
        round_trips=("round_trips", "median"),
        arcs=("arcs", "median"),
        setup_s=("setup_s", "max"),
        peak_mb=("peak_mb", "max"),
        arcs_used=("arcs_used", "median"),
    )
    table.insert(3, "times_first", table.ms / table.ms.iloc[0])
    return table


def plot(runs: pd.DataFrame, file: Path) -> None:
    from matplotlib.figure import Figure  # noqa: PLC0415 (an extra)

    figure, table = Figure(figsize=(11, 4), layout="constrained"), summary(runs)
    trade, spread = figure.subplots(1, 2)
    for name, its_runs in runs.groupby("name", sort=False):
        trade.scatter(table.ms[str(name)], table.error[str(name)], label=name)
        spread.ecdf(its_runs.ms)
    trade.set(xscale="log", xlabel="median ms", ylabel="percent above the optimum")
    spread.set(xscale="log", xlabel="ms", ylabel="share of the questions answered")
    figure.legend(loc="outside right upper")
    figure.savefig(file)
