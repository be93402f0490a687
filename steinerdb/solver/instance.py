"""A Steiner problem, and the smaller ones that it is cut down to."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from steinerdb.arrays import Csr, Ids, Mask, as_ids, ascending, mask_of
from steinerdb.kernels.contraction import Contraction, contracted, trimmed
from steinerdb.kernels.graphs import components, csr, induced, joining_nodes
from steinerdb.kernels.local_search import greedy_tree, improve, spanning_tree

SHAKEN_COST = 2.0**40  # fine enough for any noise, and far below where sums stop being exact


class Instance(NamedTuple):
    graph: Csr
    terminals: Ids
    origin: Ids  # each node's number in the graph that the caller gave
    cuts: tuple[Contraction, ...] = ()  # those that led here from that graph, the last first

    @property
    def is_terminal(self) -> Mask:
        return mask_of(self.terminals, self.graph.size)

    def contracted(self, keep: Mask | None = None) -> "Instance":
        """Without other components and dead ends, and with an edge for each chain. A terminal that is cut off is -1."""
        keep = np.ones(self.graph.size, np.bool_) if keep is None else keep | self.is_terminal
        cut = contracted(self.graph, keep, self.terminals)
        return Instance(cut.graph, cut.number[self.terminals], self.origin[cut.origin], (cut, *self.cuts))

    def with_nodes(self, keep: Mask | None) -> "Instance | None":
        """None if the terminals are not connected."""
        smaller = self.contracted(keep)
        return smaller if smaller.terminals.min() >= 0 else None

    def with_arcs(self, keep: Mask) -> "Instance | None":
        """An edge stays if either of its arcs does."""
        arcs = np.flatnonzero(keep)
        graph = csr(self.graph.size, self.graph.tails()[arcs], self.graph.head[arcs], self.graph.weight[arcs])
        return self._replace(graph=graph).with_nodes(None)

    def shaken(self, random: np.random.Generator, noise: float, cost: float) -> "Instance":
        """Each weight is raised by up to `noise` times itself, in whole units that suit trees of about `cost`."""
        graph = self.graph
        half = (1 + noise * random.random(graph.size)) * (SHAKEN_COST / 2 / cost)
        return self._replace(
            graph=graph._replace(weight=np.ceil(graph.weight * (half[graph.tails()] + half[graph.head])))
        )

    def middle_terminal(self, nodes: Mask) -> int:
        """The one with the least sum of distances to the others, within the tree of `nodes`."""
        is_terminal = self.is_terminal
        tree = spanning_tree(self.graph, is_terminal, nodes)
        root, *rest = order = tree.nodes.tolist()
        edges = list(zip(rest, tree.parents.tolist(), tree.weights.tolist(), strict=True))
        below = dict(zip(order, is_terminal[tree.nodes].tolist(), strict=True))
        for node, parent, _ in reversed(edges):
            below[parent] += below[node]
        further = {root: 0.0}  # than the root's sum
        for node, parent, weight in edges:
            further[node] = further[parent] + weight * (below[root] - 2 * below[node])
        return int(min(self.terminals.tolist(), key=further.__getitem__))

    def given_nodes(self, nodes: Mask) -> Mask:
        """Those of their tree in the graph that the caller gave, where they cost no more."""
        terminals = self.terminals
        for cut in self.cuts:
            tree = spanning_tree(cut.graph, mask_of(terminals, cut.graph.size), nodes)
            nodes, terminals = cut.expanded(tree.nodes[1:], tree.parents), cut.origin[terminals]
        return nodes

    def greedy(self, first: int = 0) -> Mask:
        return greedy_tree(self.graph, self.terminals, first)

    def joining(self, nodes: Mask) -> Mask:
        """A greedy tree through the terminals and `nodes`."""
        return greedy_tree(self.graph, np.flatnonzero(nodes | self.is_terminal), 0)

    def local_optimum(self, nodes: Mask, passes: int, has_time: Callable[[], bool]) -> tuple[float, Mask]:
        cost, is_terminal = np.inf, self.is_terminal
        for _ in range(passes):
            before, (cost, nodes) = (cost, nodes), improve(self.graph, is_terminal, nodes, has_time)
            if cost >= before[0] or np.array_equal(nodes, before[1]) or not has_time():
                break
        return cost, nodes


def relevant_part(graph: Csr, groups: Sequence[Ids]) -> tuple[Csr, list[Ids], Ids]:
    """The components that touch every group, without dead ends; the groups in them; their nodes' old numbers."""
    graph, number, origin = trimmed(graph, as_ids(np.concatenate(groups)))
    groups, component = [number[group] for group in groups], components(graph)
    if not component.any() and all(map(len, groups)):
        return graph, groups, origin
    keep = joining_nodes(component, groups)
    part, number = induced(graph, keep)
    return part, [number[group[keep[group]]] for group in groups], origin[keep]


def without_groups(graph: Csr, groups: Sequence[Ids], tie: float) -> tuple[Instance, float]:
    """Each group of several becomes a new terminal, tied to its members. Also returns what the ties add to a tree.

    `tie` must exceed the cost of some tree, so that no better one uses a group as a bridge.
    """
    several = [group for group in groups if len(group) > 1]
    added = graph.size + np.arange(len(several))
    terminals = ascending(np.concatenate([*(group for group in groups if len(group) == 1), added]))
    if several:
        members = np.concatenate(several)
        graph = csr(
            graph.size + len(several),
            np.concatenate([graph.tails(), members]),
            np.concatenate([graph.head, np.repeat(added, [len(group) for group in several])]),
            np.concatenate([graph.weight, np.full(len(members), tie)]),
        )
    return Instance(graph, terminals, np.arange(graph.size)), tie * len(several)
