"""What a search for forests is after, as a problem for the directed solver."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from steinerdb.arrays import Floats, Ids, as_floats, as_ids
from steinerdb.kernels.graphs import digraph
from steinerdb.solver.directed.problem import Problem
from steinerdb.store.adjacency import Arcs


@dataclass(frozen=True, slots=True)
class Goal:
    groups: Sequence[Ids]  # the forest touches a node of each; a terminal, and so the root, is a group of one
    root: int | None = None
    prized: Ids = field(default_factory=lambda: as_ids([]))  # each once, and no terminal
    prizes: Floats = field(default_factory=lambda: as_floats([]))  # theirs, all above 0
    tree_cost: float | None = None
    max_nodes: int | None = None

    @property
    def centres(self) -> list[Ids]:
        """All that it may want to reach."""
        return [*self.groups, *self.prized[:, None]]

    def problem(self, arcs: Arcs, size: int) -> Problem:
        """On a subgraph of `size` nodes. Node `size` stands for what is unread, whether or not it has arcs.

        After it comes a terminal for each group of several, to which its members lead for free.
        """
        several = [group for group in self.groups if len(group) > 1]
        sinks, members = size + 1 + np.arange(len(several)), np.concatenate([as_ids([]), *several])
        to_sinks = Arcs(members, np.repeat(sinks, list(map(len, several))), np.zeros(len(members)))
        if self.root is not None and self.tree_cost is not None:  # or another tree's root might reach it
            arcs = arcs.only(arcs.heads != self.root)
        tails, heads, weights, _ = Arcs.joined([arcs, to_sinks])

        nodes = np.arange(size + 1 + len(several))
        prizes = np.zeros(len(nodes))
        prizes[self.prized] = self.prizes
        prizes[np.concatenate([sinks, *(group for group in self.groups if len(group) == 1)])] = np.inf
        may_root = nodes <= size if self.root is None or self.tree_cost is not None else nodes == self.root
        graph = digraph(len(nodes), tails, heads, weights)
        return Problem(graph, prizes, may_root, self.tree_cost, self.max_nodes, is_free=nodes >= size)
