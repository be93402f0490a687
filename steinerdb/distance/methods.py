"""The table of methods, and what they all do alike."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from steinerdb.distance.auto import auto, meet_all
from steinerdb.distance.exact import exact
from steinerdb.distance.landmarks import along_forks, gls, lls, ls
from steinerdb.distance.question import Question
from steinerdb.distance.treesketch import treesketch
from steinerdb.meter import BudgetExhausted


@dataclass(frozen=True, slots=True)
class Method:
    search: Callable[[Question], None]
    needs_index: bool = True
    estimates: bool = False  # its distances are the index's alone


METHODS = {
    "auto": Method(auto, needs_index=False),
    "gls": Method(gls, estimates=True),
    "lls": Method(lls, estimates=True),
    "ls": Method(ls),
    "treesketch": Method(treesketch),
    "exact": Method(exact, needs_index=False),
}


def run(method: Method, question: Question) -> bool:
    """False if the budget ran out. If it did not, a route without a distance has none in the live graph."""
    try:
        method.search(question)
        if method.estimates and not (question.index and question.index.is_credible):
            _forget_estimates(question)
            along_forks(question)
        if any(route.distance == inf for route in question.open_routes):  # the index was out of date, or has no way
            meet_all(question)
    except BudgetExhausted:
        _forget_estimates(question)
        question.offer_known()
        return False
    return True


def _forget_estimates(question: Question) -> None:
    for route in question.routes:
        if not route.path:
            route.distance = inf
