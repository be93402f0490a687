"""The table of methods, and what they all do alike."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from steinerdb.meter import BudgetExhausted
from steinerdb.search.meeting import meet
from steinerdb.steiner.auto import auto
from steinerdb.steiner.banks import banks1, banks2
from steinerdb.steiner.dnh import dnh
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
    "dnh": Method(dnh),
    "banks1": Method(banks1),
    "banks2": Method(banks2),
}


def run(method: Method, question: Question) -> bool:
    """False if the budget ran out. If it did not, and there is no tree, the live graph has none."""
    top, meter = question.options.top, question.graph.meter
    for node in functools.reduce(np.intersect1d, question.groups)[:top]:
        question.offer(single_node(node))
    if len(question.trees) == top or len(question.groups) == 1:
        return True
    try:
        method.search(question)
        if not question.trees and meet(question.graph, question.groups):  # the index was out of date
            question.offer_best_known()
    except BudgetExhausted:
        finished = False
    else:
        finished = meter.seconds_left > 0 or not question.trees
    if not (finished and method.bounds_itself):
        _conclude(question, finished)
    return finished


def _conclude(question: Question, finished: bool) -> None:
    """Make the most of what has been read. With no time left, that is one pass of each heuristic."""
    meter = question.graph.meter
    effort = 0 if meter.seconds_left <= 0 else EFFORT / 10 if finished else EFFORT
    with meter.unlimited():
        if not finished:
            question.offer_best_known(effort)
        if question.trees or not finished:
            question.raise_bound(effort)
