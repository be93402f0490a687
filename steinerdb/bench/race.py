"""Running the contenders in turn on each question, so that a noisy machine slows them alike."""

import math
import statistics
from collections.abc import Callable
from contextlib import ExitStack, closing

import pandas as pd

from steinerdb.bench.contenders import PEERS
from steinerdb.bench.measured import Measured, tree_score
from steinerdb.bench.questions import Question, WholeGraph
from steinerdb.bench.runner import Entrant, Runner
from steinerdb.progress import Progress

PEER_WARM_UP_MS = 20_000  # after so much work a peer is warm, and a slow one would take an hour for all questions


def race(
    entrants: dict[str, Entrant],
    questions: list[Question],
    warm_up: list[Question],
    judge: Entrant | None,
    read_whole: Callable[[], WholeGraph],
    progress: Progress,
) -> pd.DataFrame:
    """A row for each question and contender. With no optimum and no `judge`, the best answer stands in."""
    rows: list[Measured] = []
    with ExitStack() as stack:
        progress("Setting the contenders up", 0, 0)
        runners = {name: stack.enter_context(closing(Runner(entrant))) for name, entrant in entrants.items()}
        spent = dict.fromkeys(runners, 0.0)
        for done, question in enumerate(warm_up, 1):
            for name, runner in runners.items():
                if entrants[name].name not in PEERS or spent[name] < PEER_WARM_UP_MS:
                    spent[name] += runner.ask(question)["ms"]
            progress("Warming up", done, len(warm_up))
        for number, question in enumerate(questions):
            for name, runner in runners.items():
                rows.append({"question": number, "name": name, **runner.ask(question)})
            progress("Asking", number + 1, len(questions))

        if unscored := [row for row in rows if "links" in row]:
            progress("Scoring the peers' trees", 0, 0)
            whole = read_whole()
            for row in unscored:
                row["values"] = tree_score(whole, questions[row["question"]], row.pop("links"))
        runs = pd.DataFrame(rows).reindex(columns=[*rows[0].keys() | {"arcs", "arcs_used"}])
        best = [[] if one.optimum is None else [one.optimum] for one in questions]
        if judge and not all(best):  # last, so that it warms no cache for the others
            exact = stack.enter_context(closing(Runner(judge)))
            for number, question in enumerate(questions):
                best[number] = best[number] or exact.ask(question)["values"]
                progress("Finding the optima", number + 1, len(questions))
    for number, found in enumerate(runs.groupby("question")["values"].agg(list)):
        best[number] = best[number] or min(found, key=lambda values: (-len(values), sum(values)))
    errors = [
        mean_error(values, best[number], questions[number].request["op"])
        for number, values in zip(runs.question, runs["values"], strict=True)
    ]
    columns = ["question", "name", "results", "error", "ms", "waiting_ms", "floor_ms", "round_trips", "arcs"]
    columns += ["setup_s", "peak_mb", "arcs_used"]
    return runs.assign(results=runs["values"].map(len), error=errors)[columns]


def mean_error(values: list[float], best: list[float], verb: str) -> float:
    """The mean percent above the optimum. Matches are compared rank by rank, and a missing one errs by 100."""
    if verb == "nearest":
        pairs = list(zip([*values, *[math.inf] * len(best)], best, strict=False))
    else:
        pairs = [(value, best[0]) for value in values if best]
    return statistics.fmean(_percent_above(value, least) for value, least in pairs) if pairs else math.nan


def _percent_above(value: float, least: float) -> float:
    if math.isclose(value, least):
        return 0
    return 100 * (value / least - 1) if least and value < math.inf else 100
