"""The table of methods, and what they all do alike."""

from collections.abc import Callable
from dataclasses import dataclass

from steinerdb.index.layout import BOUNDK, PIVOT, PMI
from steinerdb.meter import BudgetExhausted
from steinerdb.nearest.auto import auto
from steinerdb.nearest.estimates import boundk, pivot, pmi
from steinerdb.nearest.exact import exact
from steinerdb.nearest.question import Question


@dataclass(frozen=True, slots=True)
class Method:
    search: Callable[[Question], None]
    lists: str | None = None  # the kind that it needs the index to have


METHODS = {
    "auto": Method(auto),
    "boundk": Method(boundk, BOUNDK),
    "pivot": Method(pivot, PIVOT),
    "pmi": Method(pmi, PMI),
    "exact": Method(exact),
}


def run(method: Method, question: Question) -> bool:
    """False if the budget ran out."""
    index = question.index
    try:
        if question.wanted and not (method.lists and index and not index.is_credible):
            method.search(question)
        if method.lists and index and not (index.is_credible and len(question.estimates.ids)):
            auto(question)  # the index is out of date, or knows no way to a carrier
    except BudgetExhausted:
        return False
    return True
