"""One line on what an answer found and what that is worth, from its JSON."""

from collections.abc import Iterable
from typing import Any

from steinerdb.formats.writing.numbers import bound_text, number_text

Json = dict[str, Any]
FILTERS_IN_FORCE = "Filters in force:"  # begins the warning that lists them


def summary(answer: Json) -> str:
    """`answer` may also be one tree."""
    if "status" not in answer:
        return cost_text(answer)
    if answer["status"] == "budget_exhausted":
        return "nothing was found within the budget"
    if answer["status"] == "disconnected":
        return "not connected" + filters_text(answer["warnings"])
    if "matches" in answer:
        return _of_matches(answer)
    return _of_trees(answer) if "trees" in answer else _of_distance(answer)


def _of_matches(answer: Json) -> str:
    matches = answer["matches"]
    counted = {0: "no matches", 1: "1 match"}.get(len(matches), f"{len(matches)} matches")
    legend = "" if all(match["confirmed"] for match in matches) else " (~ by the index)"
    return counted + _worth(answer, "") + legend + filters_text(answer["warnings"])


def _of_trees(answer: Json) -> str:
    best, *others = answer["trees"]
    cost = f"best {cost_text(best)}" if others else cost_text(best)
    bounded = "no tree costs less than" if best["score"] == best["cost"] else "no tree scores less than"
    return cost + _worth(answer, bounded)


def _of_distance(answer: Json) -> str:
    source = "" if answer["confirmed"] else " by the index"
    score = _scored(answer["distance"], answer["score"])
    worth = _worth(answer, "no path scores less than" if score else "no path is shorter than")
    return f"distance {number_text(answer['distance'])}{source}{score}{worth}"


def filters_text(warnings: Iterable[str]) -> str:
    lists = [warning.removeprefix(FILTERS_IN_FORCE) for warning in warnings if warning.startswith(FILTERS_IN_FORCE)]
    return f" under the filters{lists[0].removesuffix('.')}" if lists else ""


def cost_text(tree: Json) -> str:
    return f"cost {number_text(tree['cost'])}{_scored(tree['cost'], tree['score'])}"


def distance_text(match: Json) -> str:
    return f"{'' if match['confirmed'] else '~'}{number_text(match['distance'])}"


def _scored(cost: float, score: float) -> str:
    return "" if score == cost else f", score {number_text(score, digits=6)}"


def _worth(answer: Json, bounded: str) -> str:
    if answer["status"] == "optimal":
        return ", optimal"
    return f", and {bounded} {bound_text(answer['lower_bound'])}" if answer.get("lower_bound") else ""
