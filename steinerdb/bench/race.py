"""Running the contenders in turn on each question, so that a noisy machine slows them alike."""

import math
from contextlib import ExitStack, closing

import pandas as pd

from steinerdb.bench.contenders import PEERS
from steinerdb.bench.questions import Question
from steinerdb.bench.runner import Entrant, Runner
from steinerdb.progress import Progress


def race(
    entrants: dict[str, Entrant],
    questions: list[Question],
    warm_up: list[Question],
    judge: Entrant | None,
    progress: Progress,
) -> pd.DataFrame:
    """A row for each question and contender. With no optimum and no `judge`, the best answer stands in."""
    rows = []
    with ExitStack() as stack:
        progress("Setting the contenders up", 0, 0)
        runners = {name: stack.enter_context(closing(Runner(entrant))) for name, entrant in entrants.items()}
        for done, question in enumerate(warm_up, 1):
            for name, runner in runners.items():
                if entrants[name].name not in PEERS or done <= 2:  # a peer is warm sooner, and slow
                    runner.ask(question)
            progress("Warming up", done, len(warm_up))
        for number, question in enumerate(questions):
            for name, runner in runners.items():
                rows.append({"question": number, "name": name, **runner.ask(question), "setup_s": runner.setup_seconds})
            progress("Asking", number + 1, len(questions))

        runs = pd.DataFrame(rows).reindex(columns=[*rows[0].keys() | {"arcs"}])
        best = [[] if one.optimum is None else [one.optimum] for one in questions]
        if judge and not all(best):  # last, so that it warms no cache for the others
            exact = stack.enter_context(closing(Runner(judge)))
            for number, question in enumerate(questions):
                best[number] = best[number] or exact.ask(question)["values"]
                progress("Finding the optima", number + 1, len(questions))
    for number, found in enumerate(runs.groupby("question")["values"].agg(list)):
        best[number] = best[number] or min(found, key=lambda values: (-len(values), sum(values)))
    errors = [
        _error(values, best[number], questions[number].request["op"])
        for number, values in zip(runs.question, runs["values"], strict=True)
    ]
    columns = ["question", "name", "results", "error", "ms", "waiting_ms", "floor_ms", "round_trips", "arcs"]
    return runs.assign(results=runs["values"].map(len), error=errors)[[*columns, "setup_s", "peak_mb"]]


def _error(values: list[float], best: list[float], verb: str) -> float:
    """The mean percent above the optimum. Matches are compared rank by rank, and a missing one errs by 100."""
    if verb == "nearest":
        pairs = list(zip([*values, *[math.inf] * len(best)], best, strict=False))
    else:
        pairs = [(value, best[0]) for value in values if best]
    excess = [0 if math.isclose(a, b) else 100 * (a / b - 1) if b and a < math.inf else 100 for a, b in pairs]
    return sum(excess) / len(excess) if excess else math.nan
