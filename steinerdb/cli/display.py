"""Answers as text for people."""

from steinerdb.cli.output import note, print_table, say, warn
from steinerdb.formats.tree_text import common_labels, node_text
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
    for number, tree in enumerate(answer.trees, 1):
        if len(answer.trees) > 1:
            say(f"Tree {number}, cost {tree.cost:.10g}{_scored(tree.cost, tree.score)}")
        say(tree.to_text() + "\n")
    cost = f"{'best cost' if len(answer.trees) > 1 else 'cost'} {answer.trees[0].cost:.10g}"
    score = _scored(answer.trees[0].cost, answer.trees[0].score)
    return _end(answer, cost + score + _worth(answer, f"no tree {'scores' if score else 'costs'} less than"))


def show_distance(answer: DistanceAnswer) -> None:
    if not _begin(answer, "path"):
        return None
    if answer.distance is None:
        return note("Not connected: no path leads between these nodes. Widen the graph, if it should.")
    if answer.path:
        say(answer.to_text() + "\n")
    source = "" if answer.confirmed else " by the index"
    score = _scored(answer.distance, answer.score)
    worth = _worth(answer, "no path scores less than" if score else "no path is shorter than")
    return _end(answer, f"distance {answer.distance:.10g}{source}{score}{worth}")


def show_nearest(answer: NearestAnswer) -> None:
    if not _begin(answer, "match"):
        return None
    matches, hidden = answer.matches, common_labels(answer.matches)
    print_table([[f"{' ' if m.confirmed else '~'}{m.distance:.10g}", node_text(m, hidden)] for m in matches])
    found = f"{len(matches) or 'no'} match{'es' * (len(matches) != 1)}"
    notes = [", optimal" * (answer.status == "optimal"), " (~ by the index)" * any(not m.confirmed for m in matches)]
    return _end(answer, "\n" * bool(matches) + found + "".join(notes))


def _begin(answer: Answer, sought: str) -> bool:
    """False if there is nothing more to show."""
    warn(f"Skipped {entry.name!r}: {entry.reason.replace('_', ' ')}." for entry in answer.unresolved)
    warn(answer.warnings)
    if answer.status == "budget_exhausted":
        note(f"No {sought} was found within the budget. Raise --timeout or --max-arcs, or build an index.")
    return answer.status != "budget_exhausted"


def _scored(cost: float, score: float | None) -> str:
    return "" if score == cost else f", score {score:.6g}"


def _worth(answer: ConnectAnswer | DistanceAnswer, bounded: str) -> str:
    if answer.status == "optimal":
        return ", optimal"
    return f", and {bounded} {answer.lower_bound:.6g}" if answer.lower_bound else ""


def _end(answer: Answer, summary: str) -> None:
    stats = answer.stats
    say(f"{summary}; {stats.ms:,.0f} ms, {stats.round_trips:,} round trips, {stats.arcs_read:,} arcs read")
