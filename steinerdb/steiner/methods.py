"""The table of methods, and what they all do alike."""

from collections.abc import Callable
from dataclasses import dataclass

from steinerdb.search.meeting import meet
from steinerdb.steiner.question import Question
from steinerdb.steiner.sketch import sketch
from steinerdb.steiner.sketchls import sketchls
from steinerdb.steiner.solver import best_tree
from steinerdb.steiner.star import star
from steinerdb.steiner.trees import single_node


@dataclass(frozen=True, slots=True)
class Method:
    search: Callable[[Question], None]
    needs_index: bool = False


METHODS = {
    "auto": Method(lambda question: (sketchls if question.index else star)(question)),
    "sketch": Method(sketch, needs_index=True),
    "sketchls": Method(sketchls, needs_index=True),
    "star": Method(star),
}


def run(method: Method, question: Question) -> None:
    """Leaves no tree only if the live graph has none."""
    graph, groups = question.graph, question.groups
    if len(groups) == 1:
        return question.offer(single_node(groups[0][0]))
    method.search(question)
    if not question.trees and meet(graph, groups):  # the index was out of date
        question.offer(best_tree(graph.csr, groups, graph.meter.require))
    return None
