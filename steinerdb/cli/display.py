"""Answers as text for people."""

from steinerdb.cli.output import note, say, warn
from steinerdb.results import Answer, ConnectAnswer, DistanceAnswer, NearestAnswer


def show_connect(answer: ConnectAnswer) -> None:
    if not _begin(answer, "tree"):
        return None
    if len(answer.parts) > 1:
        parts = " | ".join(", ".join(part.terminals) for part in answer.parts)
        return note(
            f"Not connected: no path leads between these parts: {parts}. Ask about one part, or widen the graph."
        )
    if not answer.trees:
        return note("Not connected: no one component has all that was asked for. Ask for less, or widen the graph.")
    return _end(answer)


def show_distance(answer: DistanceAnswer) -> None:
    if not _begin(answer, "path"):
        return None
    if answer.distance is None:
        return note("Not connected: no path leads between these nodes. Widen the graph, if it should.")
    return _end(answer)


def show_nearest(answer: NearestAnswer) -> None:
    if _begin(answer, "match"):
        _end(answer)


def _begin(answer: Answer, sought: str) -> bool:
    """False if there is nothing more to show."""
    warn(f"Skipped {entry.name!r}: {entry.reason.replace('_', ' ')}." for entry in answer.unresolved)
    warn(answer.warnings)
    if answer.status == "budget_exhausted":
        note(f"No {sought} was found within the budget. Raise --timeout or --max-arcs, or build an index.")
    return answer.status != "budget_exhausted"


def _end(answer: Answer) -> None:
    stats = answer.stats
    say(f"{answer.to_text()}; {stats.ms:,.0f} ms, {stats.round_trips:,} round trips, {stats.arcs_read:,} arcs read")
    if answer.index == "none" and not answer.warnings:
        note("No index was used. On a large graph, `steinerdb index build` gives better answers from fewer reads.")
