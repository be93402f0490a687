"""A Steiner problem, and the smaller ones that it is cut down to."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Ids, Mask, mask_of
from steinerdb.kernels.graphs import components, core, csr, induced, joining_nodes
from steinerdb.kernels.local_search import greedy_tree, improve


class Instance(NamedTuple):
    graph: Csr
    terminals: Ids
    origin: Ids  # each node's number in the graph that the caller gave

    @property
    def is_terminal(self) -> Mask:
        return mask_of(self.terminals, self.graph.size)

    def trimmed(self) -> "Instance | None":
        """Without other components and dead ends. None if the terminals are not connected."""
        component = components(self.graph)
        joined = component == component[self.terminals[0]]
        return self._on(joined & core(self.graph, self.is_terminal)) if joined[self.terminals].all() else None

    def with_nodes(self, keep: Mask) -> "Instance | None":
        return self._on(keep | self.is_terminal).trimmed()

    def with_arcs(self, keep: Mask) -> "Instance | None":
        """An edge stays if either of its arcs does."""
        graph = csr(self.graph.size, self.graph.tails()[keep], self.graph.head[keep], self.graph.weight[keep])
        return self._replace(graph=graph).trimmed()

    def greedy(self, first: int = 0) -> Mask:
        return greedy_tree(self.graph, self.terminals, first)

    def local_optimum(self, nodes: Mask, passes: int, has_time: Callable[[], bool]) -> tuple[float, Mask]:
        cost, is_terminal = np.inf, self.is_terminal
        for _ in range(passes):
            before, (cost, nodes) = (cost, nodes), improve(self.graph, is_terminal, nodes, has_time)
            if cost >= before[0] or np.array_equal(nodes, before[1]) or not has_time():
                break
        return cost, nodes

    def _on(self, keep: Mask) -> "Instance":
        graph, number = induced(self.graph, keep)
        return Instance(graph, number[self.terminals], self.origin[keep])


def relevant_part(graph: Csr, groups: Sequence[Ids]) -> tuple[Csr, list[Ids], Ids]:
    """The components that touch every group, without dead ends; the groups in them; their nodes' old numbers."""
    keep = joining_nodes(components(graph), groups) & core(graph, mask_of(np.concatenate(groups), graph.size))
    part, number = induced(graph, keep)
    return part, [number[group[keep[group]]] for group in groups], np.flatnonzero(keep)


def without_groups(graph: Csr, groups: Sequence[Ids], tie: float) -> tuple[Instance, float]:
    """Each group of several becomes a new terminal, tied to its members. Also returns what the ties add to a tree.

    `tie` must exceed the cost of some tree, so that no better one uses a group as a bridge.
    """
    several = [group for group in groups if len(group) > 1]
    added = graph.size + np.arange(len(several))
    terminals = np.unique(np.concatenate([*(group for group in groups if len(group) == 1), added]))
    if several:
        members = np.concatenate(several)
        graph = csr(
            graph.size + len(several),
            np.concatenate([graph.tails(), members]),
            np.concatenate([graph.head, np.repeat(added, [len(group) for group in several])]),
            np.concatenate([graph.weight, np.full(len(members), tie)]),
        )
    return Instance(graph, terminals, np.arange(graph.size)), tie * len(several)
