"""The nodes that a request's names may stand for, and the error if one stands for none."""

from contextlib import suppress
from typing import NamedTuple

import regex

from steinerdb import tuning
from steinerdb.definition import Name
from steinerdb.errors import SteinerDBError, Unresolved, listed
from steinerdb.ledger import BudgetExhausted
from steinerdb.query.advice import advise_filters
from steinerdb.query.likest import Guess, guesses_for, too_large_a_scan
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


def fits_of_names(graph: OpenGraph, match: str) -> list[list[Fit]]:
    """For each of the names that the graph was opened with, the likest first. Under `exact` there is one at most.

    The ledger learns of each name that has none.
    """
    named = graph.find_named()
    fits = [[Fit(node.id, node.key, 1.0) for node in nodes[: tuning.MOST_CHOICES]] for nodes in named]
    missing = [place for place, nodes in enumerate(named) if not nodes]
    names = [graph.names[place] for place in missing]
    found = _all_guesses(graph, names) if match == "closest" else _some_guesses(graph, names)
    guesses = dict(zip(missing, found, strict=False))

    for place, name in enumerate(graph.names):
        if match == "exact" and len(named[place]) > 1:
            fits[place] = []
            twins = tuple(node.element_id for node in named[place][:MOST_CANDIDATES])
            graph.ledger.unresolved.append(Unresolved(name, "ambiguous", twins))
        elif match == "closest" and not named[place]:
            fits[place] = _good_enough(name, guesses[place])
        if not (named[place] or fits[place]):
            near = dict.fromkeys(guess.name for guess in guesses.get(place, []))
            graph.ledger.unresolved.append(Unresolved(name, "not_found", tuple(near)[:MOST_SUGGESTED]))
    return fits


def _all_guesses(graph: OpenGraph, names: list[Name]) -> list[list[Guess]]:
    guesses = list(guesses_for(graph, names))
    if len(guesses) < len(names):
        raise too_large_a_scan(graph)
    return guesses


def _some_guesses(graph: OpenGraph, names: list[Name]) -> list[list[Guess]]:
    """For the first names. They are only candidates, so they must leave the search its time."""
    guesses: list[list[Guess]] = []
    ledger = graph.ledger
    with suppress(BudgetExhausted), ledger.with_share(tuning.SUGGESTING_SHARE):
        guesses.extend(guesses_for(graph, names[: tuning.MOST_NAMES_WITH_CANDIDATES]))
    if len(guesses) < len(names):
        ledger.warn(NO_CANDIDATES)
    return guesses


def _good_enough(name: Name, guesses: list[Guess]) -> list[Fit]:
    """The best, and those about as good. Another number is another thing, however like it looks."""
    numbers = set(_numbers(name.get("value", name.get("key")) if isinstance(name, dict) else name))
    good = [one for one in guesses if one.similarity >= tuning.GOOD_ENOUGH and numbers <= set(_numbers(one.name))]
    if not good:
        return []
    best = good[0].similarity
    least = best if best == 1 else best - tuning.ABOUT_AS_GOOD
    return [
        Fit(one.node.id, one.node.key, one.similarity) for one in good[: tuning.MOST_CHOICES] if one.similarity >= least
    ]


def _numbers(text: object) -> list[str]:
    return list(regex.findall(r"\d+", str(text)))


def unresolved_error(graph: OpenGraph) -> SteinerDBError:
    """It tells of the first name that failed, and of those that failed alike."""
    unresolved, definition = graph.ledger.unresolved, graph.entry.definition
    first = unresolved[0]
    if first.reason == "ambiguous":
        problem = f"{first.name!r} fits several nodes. Name one by its element id: {', '.join(first.candidates)}."
        return SteinerDBError("ambiguous_name", problem, unresolved)

    missing = listed([repr(entry.name) for entry in unresolved if entry.reason == first.reason], "or")
    where = f"graph {graph.entry.name!r}" if graph.entry.name else "the graph"
    if first.reason == "no_carrier":
        text = ", ".join(map(repr, definition.text_properties))
        problem = f"No node of {where} matches the keyword {missing}. Give whole words of {text}, or a :Label."
        advise_filters(graph)
        causes = graph.ledger.accounts()["warnings"]  # an exception has no other place for them
        return SteinerDBError("unknown_keyword", " ".join([problem, *causes]), unresolved)

    if first.candidates:
        remedy = f"For {first.name!r}, did you mean {' or '.join(map(repr, first.candidates))}?"
    elif isinstance(definition.key, str):
        remedy = f"Give a node's exact {definition.key!r}, or Label:property=value."
    else:
        remedy = "Give Label:property=value or an element id, or choose a graph that has keys (--graph)."
    return SteinerDBError("unknown_name", f"No node of {where} is named {missing}. {remedy}", unresolved)
