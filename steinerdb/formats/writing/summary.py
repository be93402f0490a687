"""One line on what an answer found and what that is worth, from its JSON."""

import math
from collections.abc import Iterable, Sized
from typing import Any

from steinerdb.formats.writing.numbers import bound_text, number_text

Json = dict[str, Any]
FILTERS_IN_FORCE = "Filters in force:"  # begins the warning that lists them
SCORE_DIGITS = 6  # as many as a bound has, so that the two can be compared


def summary(answer: Json) -> str:
    """`answer` may also be one tree."""
    if "status" not in answer:
        return cost_text(answer)
    if answer["status"] == "budget_exhausted":
        return "nothing was found within the budget"
    if answer["status"] == "disconnected":
        return "not connected" + filters_text(answer["warnings"])
    if is_context(answer):
        return f"{counted(answer['edges'], 'fact', 'facts')} on {counted(answer['nodes'], 'node', 'nodes')}"
    if "matches" in answer:
        return _of_matches(answer)
    if "prizes" in answer:
        return _of_prizes(answer)
    return _of_trees(answer) if "trees" in answer else _of_distance(answer)


def is_context(answer: Json) -> bool:
    return "text" in answer


def counted(things: Sized, one: str, several: str) -> str:
    return f"{len(things) or 'no'} {one if len(things) == 1 else several}"


def _of_matches(answer: Json) -> str:
    matches = answer["matches"]
    legend = "" if all(match.get("confirmed", True) for match in matches) else " (~ by the index)"
    return counted(matches, "match", "matches") + _worth(answer, "") + legend + filters_text(answer["warnings"])


def _of_trees(answer: Json) -> str:
    best, *others = answer["trees"]
    cost = f"best {cost_text(best)}" if others else cost_text(best)
    bounded = "no tree costs less than" if best["score"] == best["cost"] else "no tree scores less than"
    return cost + _worth(answer, bounded)


def _of_prizes(answer: Json) -> str:
    """The score, and the terms whose sum it is."""
    trees, score = answer["trees"], number_text(answer["score"], SCORE_DIGITS)
    cost, edges = (math.fsum(tree[name] for tree in trees) for name in ("cost", "score"))
    forgone = math.fsum(answer["prizes"][key] for key in answer["left_out"])
    priced = "" if edges == cost else f" priced at {number_text(edges, SCORE_DIGITS)}"
    terms = [
        f"cost {number_text(cost, SCORE_DIGITS)}{priced}",
        f"prizes left out {number_text(forgone, SCORE_DIGITS)}",
    ]
    if not math.isclose(edges + forgone, answer["score"]):  # the rest is the request's `tree_cost`
        terms.append(f"tree costs {number_text(answer['score'] - edges - forgone, SCORE_DIGITS)}")
    return f"score {score} ({' + '.join(terms)}){_worth(answer, 'no answer scores less than')}"


def _of_distance(answer: Json) -> str:
    source = "" if answer["confirmed"] else " by the index"
    score = score_text(answer["distance"], answer["score"])
    worth = _worth(answer, "no path scores less than" if score else "no path is shorter than")
    return f"distance {number_text(answer['distance'])}{source}{_joint_confidence(answer['edges'])}{score}{worth}"


def filters_text(warnings: Iterable[str]) -> str:
    lists = [warning.removeprefix(FILTERS_IN_FORCE) for warning in warnings if warning.startswith(FILTERS_IN_FORCE)]
    return f" under the filters{lists[0].removesuffix('.')}" if lists else ""


def cost_text(tree: Json) -> str:
    return (
        f"cost {number_text(tree['cost'])}{_joint_confidence(tree['edges'])}{score_text(tree['cost'], tree['score'])}"
    )


def distance_text(match: Json) -> str:
    return f"{'' if match['confirmed'] else '~'}{number_text(match['distance'])}"


def _joint_confidence(edges: list[Json]) -> str:
    """A sum of logarithms tells people little. This is what it stands for."""
    if not edges or not all("confidence" in edge for edge in edges):
        return ""
    return f" (joint confidence {number_text(math.prod(edge['confidence'] for edge in edges), digits=3)})"


def score_text(cost: float, score: float) -> str:
    """Nothing, unless prices set the two apart."""
    return "" if score == cost else f", score {number_text(score, SCORE_DIGITS)}"


def _worth(answer: Json, bounded: str) -> str:
    if answer["status"] == "optimal":
        return ", optimal"
    return f", and {bounded} {bound_text(answer['lower_bound'])}" if answer.get("lower_bound") else ""
