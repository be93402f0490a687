"""One line on what an answer found and what that is worth, from its JSON."""

from typing import Any

Json = dict[str, Any]


def summary(answer: Json) -> str:
    """`answer` may also be one tree."""
    if "status" not in answer:
        return cost_text(answer)
    if answer["status"] == "budget_exhausted":
        return "nothing was found within the budget"
    if answer["status"] == "disconnected":
        return "not connected"
    if "matches" in answer:
        return _of_matches(answer)
    return _of_trees(answer) if "trees" in answer else _of_distance(answer)


def _of_matches(answer: Json) -> str:
    matches = answer["matches"]
    counted = {0: "no matches", 1: "1 match"}.get(len(matches), f"{len(matches)} matches")
    legend = "" if all(match["confirmed"] for match in matches) else " (~ by the index)"
    return counted + _worth(answer, "") + legend


def _of_trees(answer: Json) -> str:
    best, *others = answer["trees"]
    cost = f"best {cost_text(best)}" if others else cost_text(best)
    bounded = "no tree costs less than" if best["score"] == best["cost"] else "no tree scores less than"
    return cost + _worth(answer, bounded)


def _of_distance(answer: Json) -> str:
    source = "" if answer["confirmed"] else " by the index"
    score = _scored(answer["distance"], answer["score"])
    worth = _worth(answer, "no path scores less than" if score else "no path is shorter than")
    return f"distance {answer['distance']:.10g}{source}{score}{worth}"


def cost_text(tree: Json) -> str:
    return f"cost {tree['cost']:.10g}{_scored(tree['cost'], tree['score'])}"


def distance_text(match: Json) -> str:
    return f"{'' if match['confirmed'] else '~'}{match['distance']:.10g}"


def _scored(cost: float, score: float) -> str:
    return "" if score == cost else f", score {score:.6g}"


def _worth(answer: Json, bounded: str) -> str:
    if answer["status"] == "optimal":
        return ", optimal"
    return f", and {bounded} {answer['lower_bound']:.6g}" if answer.get("lower_bound") else ""
