"""Trees in a graph in arrays, by node numbers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from steinerdb.arrays import Csr, Ids, Pair, as_ids, mask_of
from steinerdb.kernels.graphs import edge_weights, edges, induced
from steinerdb.kernels.local_search import Spanning
from steinerdb.sums import total


@dataclass(frozen=True, slots=True)
class Subtree:
    nodes: frozenset[int]
    weights: dict[Pair, float]  # of its edges, lower node first
    cost: float  # at the weights of the graph searched, which under prices are scores
    root: int | None = None  # if it has one, its edges are walked away from there

    @property
    def shape(self) -> frozenset[Pair] | frozenset[int]:
        """What tells two trees apart."""
        return frozenset(self.weights) or self.nodes

    def neighbours(self) -> dict[int, list[int]]:
        around: dict[int, list[int]] = {node: [] for node in self.nodes}
        for a, b in self.weights:
            around[a].append(b)
            around[b].append(a)
        return around

    def depth_first(self, root: int, rank: Callable[[int], int] | None = None) -> Iterator[Pair]:
        """Each node with its parent. The root is its own."""
        around, stack = self.neighbours(), [(root, root)]
        while stack:
            node, parent = stack.pop()
            yield node, parent
            stack += [(child, node) for child in sorted(around[node], key=rank, reverse=True) if child != parent]

    def arcs(self) -> dict[Pair, float]:
        """As `weights`, each from the end at which it is entered."""
        if self.root is None:
            return self.weights
        walk = list(self.depth_first(self.root))[1:]
        return {(parent, node): self.weights[min(parent, node), max(parent, node)] for node, parent in walk}

    def walk_to(self, ends: Sequence[int]) -> Iterator[Pair]:
        """Depth first from the first of `ends`, and to the earlier ones first."""
        parents = dict(self.depth_first(ends[0]))
        ranks: dict[int, int] = {}
        for rank, node in enumerate([*ends, *self.nodes]):
            while node not in ranks:
                ranks[node], node = rank, parents[node]
        return self.depth_first(ends[0], ranks.__getitem__)

    def renumbered(self, numbers: Ids) -> "Subtree":
        """`numbers` must ascend."""
        weights = {(int(numbers[a]), int(numbers[b])): weight for (a, b), weight in self.weights.items()}
        return Subtree(frozenset(numbers[list(self.nodes)].tolist()), weights, self.cost)


def single_node(node: int) -> Subtree:
    return Subtree(frozenset([int(node)]), {}, 0.0)


def tree_of_edges(graph: Csr, pairs: Iterable[Pair], groups: Sequence[Ids]) -> Subtree | None:
    """The minimum spanning tree of those `pairs` that are edges, trimmed. None if it misses a group."""
    ends = as_ids(sorted({(a, b) if a < b else (b, a) for a, b in pairs})).reshape(-1, 2)
    weights = edge_weights(graph, ends[:, 0], ends[:, 1])
    leader: dict[int, int] = {}

    def find(node: int) -> int:
        while (above := leader.setdefault(node, node)) != node:
            leader[node] = leader[above]
            node = leader[node]
        return node

    spanning = {}
    order = np.argsort(weights, kind="stable")
    for (a, b), weight in zip(ends[order].tolist(), weights[order].tolist(), strict=True):
        if weight < inf and (one := find(a)) != (other := find(b)):
            leader[one] = other
            spanning[a, b] = weight

    serves = _groups_of(list(leader), groups)
    served = defaultdict(set)
    for node, its_groups in serves.items():
        served[find(node)].update(its_groups)
    joining = next((piece for piece, its_groups in served.items() if len(its_groups) == len(groups)), None)
    if joining is None:
        return None
    nodes = frozenset(node for node in leader if find(node) == joining)
    return _trimmed(Subtree(nodes, {e: w for e, w in spanning.items() if e[0] in nodes}, inf), serves)


def tree_of_nodes(graph: Csr, nodes: Ids, groups: Sequence[Ids]) -> Subtree:
    """The minimum spanning tree of connected `nodes` that touch every group, trimmed."""
    nodes = np.unique(nodes)
    if len(nodes) == 1:
        return single_node(nodes[0])
    tails, heads, _ = edges(induced(graph, mask_of(nodes, graph.size))[0])
    tree = tree_of_edges(graph, zip(nodes[tails].tolist(), nodes[heads].tolist(), strict=True), groups)
    if tree is None:
        raise ValueError("These nodes do not join the groups.")
    return tree


def tree_of_spanning(spanning: Spanning, groups: Sequence[Ids]) -> Subtree:
    """Its leaves must be members of groups. Those that no group needs go."""
    nodes, weights = spanning.nodes.tolist(), spanning.weights.tolist()
    pairs = [(min(ends), max(ends)) for ends in zip(nodes[1:], spanning.parents.tolist(), strict=True)]
    tree = Subtree(frozenset(nodes), dict(zip(pairs, weights, strict=True)), total(weights))
    return trimmed_for(tree, groups) if any(len(group) > 1 for group in groups) else tree


def trimmed_for(tree: Subtree, groups: Sequence[Ids]) -> Subtree:
    return _trimmed(tree, _groups_of(list(tree.nodes), groups))


def _groups_of(nodes: list[int], groups: Sequence[Ids]) -> dict[int, list[int]]:
    serves, present = defaultdict(list), set(nodes)
    for number, group in enumerate(groups):
        for node in sorted(present.intersection(group.tolist())):
            serves[node].append(number)
    return serves


def _trimmed(tree: Subtree, serves: dict[int, list[int]]) -> Subtree:
    """Without the leaves that no group needs."""
    around, weights = tree.neighbours(), dict(tree.weights)
    servers = Counter(group for node in tree.nodes for group in serves.get(node, ()))
    for leaf in sorted(tree.nodes):
        while len(around.get(leaf, ())) == 1 and all(servers[group] > 1 for group in serves.get(leaf, ())):
            servers.subtract(serves.get(leaf, ()))
            [stem] = around.pop(leaf)
            around[stem].remove(leaf)
            del weights[min(leaf, stem), max(leaf, stem)]
            leaf = stem
    return Subtree(frozenset(around), weights, total(weights.values()))
