"""The nodes that a request's names may stand for, and the error if one stands for none."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from steinerdb import tuning
from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError, Unresolved, listed
from steinerdb.ledger import BudgetExhausted
from steinerdb.query.advice import report_absence
from steinerdb.query.likest import Guess, about_as_good, guesses_for, too_large_a_scan
from steinerdb.query.opening import OpenGraph

# So that an error stays one line:
MOST_CANDIDATES = 10  # nodes of an ambiguous name
MOST_SUGGESTED = 3  # near misses of a name
NO_CANDIDATES = "Not every name that was not found has its `candidates`, as looking for them would take too long."


class Fit(NamedTuple):
    """A node that a name may stand for."""

    id: int
    key: str
    similarity: float


def chosen(fits: Sequence[Fit], preferred: Sequence[int]) -> Fit:
    """The one that comes first among `preferred`, or if none does, the likest."""
    if len(fits) == 1:
        return fits[0]
    by_id = {fit.id: fit for fit in fits}
    return next((by_id[node] for node in preferred if node in by_id), fits[0])


def fits_of_names(graph: OpenGraph, match: str) -> list[list[Fit]]:
    """For each of the names that the graph was opened with, the likest first. Under `exact` there is one at most.

    The ledger learns of each name that has none.
    """
    named = graph.find_named()
    missing = [place for place, nodes in enumerate(named) if not nodes]
    guess = _all_guesses if match == "closest" else _some_guesses
    guessed = dict(
        zip(missing, guess(graph, [graph.names[place] for place in missing]) if missing else (), strict=False)
    )

    every = []
    for place, name in enumerate(graph.names):
        text, guesses = guessed.get(place, ("", []))
        fits = [Fit(node.id, node.key, 1.0) for node in named[place]]
        if match == "closest" and not fits:
            fits = [Fit(one.node.id, one.node.key, one.similarity) for one in about_as_good(text, guesses)]
        if not fits:
            near = dict.fromkeys(one.name for one in guesses)
            graph.ledger.unresolved.append(Unresolved(name, "not_found", tuple(near)[:MOST_SUGGESTED]))
        elif len(fits) > (tuning.MOST_CHOICES if match == "closest" else 1):
            twins = [node.element_id for node in named[place]] or [fit.key for fit in fits]
            graph.ledger.unresolved.append(Unresolved(name, "ambiguous", tuple(twins[:MOST_CANDIDATES])))
            fits = []
        every.append(fits)
    return every


def _all_guesses(graph: OpenGraph, names: list[Name]) -> list[tuple[str, list[Guess]]]:
    """More than a name may have choices, so that too many show."""
    guesses = list(guesses_for(graph, names, tuning.MOST_CHOICES + tuning.LOOKALIKES))
    if len(guesses) < len(names):
        raise too_large_a_scan(graph)
    return guesses


def _some_guesses(graph: OpenGraph, names: list[Name]) -> list[tuple[str, list[Guess]]]:
    """For the first names. They are only candidates, so they must leave the search its time."""
    guesses: list[tuple[str, list[Guess]]] = []
    with suppress(BudgetExhausted), graph.ledger.with_share(tuning.SUGGESTING_SHARE):
        guesses.extend(guesses_for(graph, names[: tuning.MOST_NAMES_WITH_CANDIDATES], tuning.LOOKALIKES))
    if len(guesses) < len(names):
        graph.ledger.warn(NO_CANDIDATES)
    return guesses


def unresolved_error(graph: OpenGraph) -> SteinerDBError:
    """It tells of the first name that failed, and of those that failed alike."""
    unresolved, definition = graph.ledger.unresolved, graph.entry.definition
    first = unresolved[0]
    if first.reason == "ambiguous":
        problem = f"{first.name!r} fits several nodes. Name one of them: {', '.join(first.candidates)}."
        return SteinerDBError("ambiguous_name", problem, unresolved)

    missing = listed([repr(entry.name) for entry in unresolved if entry.reason == first.reason], "or")
    where = f"graph {graph.entry.name!r}" if graph.entry.name else "the graph"
    if first.reason == "no_carrier":
        text = ", ".join(map(repr, definition.text_properties))
        problem = f"No node of {where} matches the keyword {missing}. Give whole words of {text}, or a :Label."
        report_absence(graph)
        causes = graph.ledger.accounts()["warnings"]  # an exception has no other place for them
        return SteinerDBError("unknown_keyword", " ".join([problem, *causes]), unresolved)

    if first.candidates:
        remedy = f"For {first.name!r}, did you mean {' or '.join(map(repr, first.candidates))}?"
    elif isinstance(definition.key, str):
        remedy = f"Give a node's exact {definition.key!r}, or Label:property=value."
    else:
        remedy = "Give Label:property=value or an element id, or choose a graph that has keys (--graph)."
    return SteinerDBError("unknown_name", f"No node of {where} is named {missing}. {remedy}", unresolved)
