"""Answers as text for people."""

from steinerdb.cli.output import note, say, warn
from steinerdb.results import ConnectAnswer, Tree


def show_connect(answer: ConnectAnswer) -> None:
    warn(f"Skipped {entry.name!r}: {entry.reason.replace('_', ' ')}." for entry in answer.unresolved)
    warn(answer.warnings)
    if not answer.trees:
        return note(_why_not(answer))
    for number, tree in enumerate(answer.trees, 1):
        if len(answer.trees) > 1:
            say(f"Tree {number}, cost {tree.cost:.10g}")
        say(tree.to_text() + "\n")
    stats = answer.stats
    return say(
        f"{_worth(answer, answer.trees[0])}; "
        f"{stats.ms:,.0f} ms, {stats.round_trips:,} round trips, {stats.arcs_read:,} arcs read"
    )


def _why_not(answer: ConnectAnswer) -> str:
    if answer.status == "budget_exhausted":
        return "No tree was found within the budget. Raise --timeout or --max-arcs, or build an index."
    if len(answer.parts) < 2:
        return "Not connected: no one component has all that was asked for. Ask for less, or widen the graph."
    parts = " | ".join(", ".join(part.terminals) for part in answer.parts)
    return f"Not connected: no path leads between these parts: {parts}. Ask about one part, or widen the graph."


def _worth(answer: ConnectAnswer, best: Tree) -> str:
    cost = f"{'best cost' if len(answer.trees) > 1 else 'cost'} {best.cost:.10g}"
    if answer.status == "optimal":
        return f"{cost}, optimal"
    return f"{cost}, and no tree costs less than {answer.lower_bound:.6g}" if answer.lower_bound else cost
