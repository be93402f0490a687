"""Answers as text for people."""

from collections import defaultdict

from steinerdb.cli.output import note, say, warn
from steinerdb.errors import MOST_LISTED, Unresolved, listed
from steinerdb.formats.writing.answer_text import UNREACHABLE, abridged
from steinerdb.formats.writing.summary import FILTERS_IN_FORCE, filters_text
from steinerdb.results import Answer, CollectAnswer, ConnectAnswer, ContextAnswer, DistanceAnswer, NearestAnswer

SOUGHT = {ConnectAnswer: "tree", CollectAnswer: "tree", DistanceAnswer: "path", NearestAnswer: "match"}


def show(answer: Answer) -> None:
    for one in answer.resolved:
        if one.name != one.key:
            note(f"Took {one.name!r} for {one.key!r}.")
    warn(_skipped(answer))
    warn(warning for warning in answer.warnings if not warning.startswith(FILTERS_IN_FORCE))  # the answer tells them
    if answer.status == "budget_exhausted":
        sought = SOUGHT[type(answer)]
        note(f"No {sought} was found within the budget. Raise --timeout or --max-arcs, or build an index.")
    elif answer.status == "disconnected":
        if isinstance(answer, ConnectAnswer | CollectAnswer) and len(answer.parts) > 1:
            _draw(answer)
        note(f"Not connected{filters_text(answer.warnings)}: {_why_not_connected(answer)}")
    else:
        _draw(answer)
        if answer.index == "none" and not answer.warnings and not isinstance(answer, ContextAnswer):
            note("No index was used. On a large graph, `steinerdb index build` gives better answers from fewer reads.")


def _draw(answer: Answer) -> None:
    stats = answer.stats
    say(f"{answer.to_text()}; {stats.ms:,.0f} ms, {stats.round_trips:,} round trips, {stats.arcs_read:,} arcs read")


def _skipped(answer: Answer) -> list[str]:
    """One warning for each reason, as a file may have hundreds of names that the graph lacks."""
    names = defaultdict(list)
    for entry in answer.unresolved:
        if entry.reason != UNREACHABLE:  # the answer tells those
            names[entry.reason].append(_with_near_miss(entry))
    return [f"Skipped {abridged(its_names)}: {reason.replace('_', ' ')}." for reason, its_names in names.items()]


def _with_near_miss(entry: Unresolved) -> str:
    has_one = entry.reason == "not_found" and entry.candidates
    return f"{entry.name!r} (like {entry.candidates[0]!r})" if has_one else repr(entry.name)


def _why_not_connected(answer: Answer) -> str:
    if not isinstance(answer, ConnectAnswer | CollectAnswer):
        return "no path leads between these nodes. Widen the graph, if it should."
    if len(answer.parts) < 2:
        return "no one component has all that was asked for. Ask for less, or widen the graph."
    parts = [listed(part.terminals) for part in answer.parts[:MOST_LISTED]]
    if len(answer.parts) > MOST_LISTED:
        parts.append(f"{len(answer.parts) - MOST_LISTED:,} more parts")
    if isinstance(answer, CollectAnswer):
        remedy = "Give a prize to the terminals that may be left out"
    else:
        remedy = "Ask about one part, as --on-unreachable skip does"
    return f"no tree joins these parts: {' | '.join(parts)}. {remedy}, or widen the graph."
