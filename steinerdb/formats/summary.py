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
        count, estimated = len(answer["matches"]), any(not match["confirmed"] for match in answer["matches"])
        return f"{count or 'no'} match{'es' * (count != 1)}{_worth(answer, '')}{' (~ by the index)' * estimated}"
    if "trees" in answer:
        best = answer["trees"][0]
        bounded = f"no tree {'costs' if best['score'] == best['cost'] else 'scores'} less than"
        return "best " * (len(answer["trees"]) > 1) + cost_text(best) + _worth(answer, bounded)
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
