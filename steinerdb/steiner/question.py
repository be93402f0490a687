"""What a method is given, and where it leaves its trees."""

from dataclasses import dataclass, field

import numpy as np

from steinerdb.arrays import Ids
from steinerdb.index.sketches import Sketches
from steinerdb.search.subgraph import Subgraph
from steinerdb.steiner.trees import Subtree


@dataclass(frozen=True, slots=True)
class Options:
    top: int = 1
    as_printed: bool = False


@dataclass(slots=True)
class Question:
    """A method offers each tree as soon as it has it, since its budget may end at any read."""

    graph: Subgraph
    groups: list[Ids]  # a tree touches a node of each; a named terminal is a group of one
    index: Sketches | None
    options: Options
    trees: list[Subtree] = field(default_factory=list)  # the best `top` so far: distinct, cheapest first
    lower_bound: float = 0.0

    @property
    def terminals(self) -> Ids:
        return np.concatenate(self.groups)

    def offer(self, tree: Subtree | None) -> None:
        if tree and all(tree.shape != other.shape for other in self.trees):
            self.trees = sorted([*self.trees, tree], key=lambda found: found.cost)[: self.options.top]
