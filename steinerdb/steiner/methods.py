"""The table of methods, and what they all do alike."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from steinerdb.meter import BudgetExhausted
from steinerdb.search.meeting import meet
from steinerdb.steiner.auto import auto
from steinerdb.steiner.exact import exact
from steinerdb.steiner.question import EFFORT, Question
from steinerdb.steiner.sketch import sketch
from steinerdb.steiner.sketchls import sketchls
from steinerdb.steiner.star import star
from steinerdb.steiner.trees import single_node


@dataclass(frozen=True, slots=True)
class Method:
    search: Callable[[Question], None]
    needs_index: bool = False
    bounds_itself: bool = False


METHODS = {
    "auto": Method(auto, bounds_itself=True),
    "sketch": Method(sketch, needs_index=True),
    "sketchls": Method(sketchls, needs_index=True),
    "star": Method(star),
    "exact": Method(exact, bounds_itself=True),
}


def run(method: Method, question: Question) -> bool:
    """False if the budget ran out. If it did not, and there is no tree, the live graph has none."""
    top = question.options.top
    for node in functools.reduce(np.intersect1d, question.groups)[:top]:
        question.offer(single_node(node))
    if len(question.trees) == top or len(question.groups) == 1:
        return True
    try:
        method.search(question)
        if not question.trees and meet(question.graph, question.groups):  # the index was out of date
            question.offer_best_known()
    except BudgetExhausted:
        effort = EFFORT if question.graph.meter.seconds_left > 0 else 0
        question.offer_best_known(effort)
        question.raise_bound(effort)
        return False
    if question.trees and not method.bounds_itself:
        question.raise_bound(EFFORT / 10)
    return True
