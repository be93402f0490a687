"""Answers as text for people."""

from steinerdb.cli.output import note, say, warn
from steinerdb.formats.writing.summary import FILTERS_IN_FORCE, filters_text
from steinerdb.results import Answer, ConnectAnswer, DistanceAnswer, NearestAnswer

SOUGHT = {ConnectAnswer: "tree", DistanceAnswer: "path", NearestAnswer: "match"}


def show(answer: Answer) -> None:
    warn(f"Skipped {entry.name!r}: {entry.reason.replace('_', ' ')}." for entry in answer.unresolved)
    warn(warning for warning in answer.warnings if not warning.startswith(FILTERS_IN_FORCE))  # the answer tells them
    if answer.status == "budget_exhausted":
        sought = SOUGHT[type(answer)]
        note(f"No {sought} was found within the budget. Raise --timeout or --max-arcs, or build an index.")
    elif answer.status == "disconnected":
        note(f"Not connected{filters_text(answer.warnings)}: {_why_not_connected(answer)}")
    else:
        stats = answer.stats
        say(f"{answer.to_text()}; {stats.ms:,.0f} ms, {stats.round_trips:,} round trips, {stats.arcs_read:,} arcs read")
        if answer.index == "none" and not answer.warnings:
            note("No index was used. On a large graph, `steinerdb index build` gives better answers from fewer reads.")


def _why_not_connected(answer: Answer) -> str:
    if not isinstance(answer, ConnectAnswer):
        return "no path leads between these nodes. Widen the graph, if it should."
    if len(answer.parts) > 1:
        parts = " | ".join(", ".join(part.terminals) for part in answer.parts)
        return f"no path leads between these parts: {parts}. Ask about one part, or widen the graph."
    return "no one component has all that was asked for. Ask for less, or widen the graph."
