"""What the directed solver is asked, and what it answers."""

from dataclasses import dataclass
from typing import NamedTuple

from steinerdb.arrays import Digraph, Floats, Ids, Mask
from steinerdb.solver.solve import Bound


@dataclass(frozen=True, slots=True)
class Problem:
    """Find the tree, led away from its root, whose arcs plus the prizes that it leaves out are the least.

    It has one node at least. An undirected problem has each arc both ways.
    """

    graph: Digraph
    prizes: Floats  # of each node. inf makes it a terminal.
    may_root: Mask
    tree_cost: float | None = None  # if given, there may be several trees, and each adds this
    max_nodes: int | None = None  # in all the trees
    is_free: Mask | None = None  # the nodes that `max_nodes` does not count


class Forest(NamedTuple):
    """Each leaf has a prize above 0, or is a tree by itself."""

    nodes: Ids  # parents before their children
    parents: Ids  # of those nodes; -1 for a root
    score: float  # by `sums.total`


class Solution(NamedTuple):
    forest: Forest | None  # None: the effort or the time ended first, which only `max_nodes` can bring about
    bound: Bound  # for all forests
