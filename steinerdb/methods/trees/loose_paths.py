"""A tree's loose paths, which run between terminals and forks, and the trees that replacing one gives."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import pairwise

import numpy as np

from steinerdb.arrays import Csr, Ids, Pair, as_ids, mask_of
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.search.paths import Restriction, unrestricted
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.subtrees import Subtree, tree_of_edges
from steinerdb.sums import total

PathFinder = Callable[[Subgraph, Ids, Ids, float, Restriction], list[int] | None]


def loose_paths(search: TreeSearch, tree: Subtree) -> list[tuple[float, list[int]]]:
    """With their weights, heaviest first."""
    around = tree.neighbours()
    fixed = tree.nodes.intersection(search.terminals.tolist()) | {v for v in around if len(around[v]) > 2}
    paths = []
    for end in sorted(fixed):
        for first in around[end]:
            path = [end, first]
            while path[-1] not in fixed:
                path += [node for node in around[path[-1]] if node != path[-2]]
            if end < path[-1]:
                paths.append((total([tree.weights[edge] for edge in path_edges(path)]), path))
    return sorted(paths, key=lambda found: -found[0])


def replaced(
    search: TreeSearch, tree: Subtree, path: list[int], limit: float, find: PathFinder, barred: Sequence[Pair] = ()
) -> Subtree | None:
    """The tree with the lightest path below `limit`, and over no `barred` edge, in place of `path`."""
    restrict = partial(_without, barred) if barred else unrestricted
    if other := find(search.subgraph, *_sides(search, tree, path), limit, restrict):
        kept = tree.weights.keys() - path_edges(path)
        return tree_of_edges(search.subgraph.csr, [*kept, *pairwise(other)], search.groups)
    return None


def _sides(search: TreeSearch, tree: Subtree, path: list[int]) -> tuple[Ids, Ids]:
    """The nodes of the two subtrees that `path` joins. A lone keyword match brings all that could stand in."""
    around = tree.neighbours()
    side, seen = [path[0]], set(path)
    for node in side:
        fresh = [other for other in around[node] if other not in seen]
        side += fresh
        seen.update(fresh)
    one, other = as_ids(side), as_ids([path[-1], *sorted(tree.nodes - seen)])
    if len(one) > 1 and len(other) > 1:
        return one, other
    if len(one) > 1:
        one, other = other, one
    is_other = mask_of(other, len(search.subgraph.ids))
    served = [bool(is_other[group].any()) for group in search.groups]
    one = reduce(np.intersect1d, [group for group, done in zip(search.groups, served, strict=True) if not done])
    if len(other) == 1:
        other = reduce(np.intersect1d, [group for group, done in zip(search.groups, served, strict=True) if done])
    return one, other


def _without(barred: Sequence[Pair], graph: Csr) -> Csr:
    weight = graph.weight.copy()
    for a, b in [*barred, *(pair[::-1] for pair in barred)]:
        arcs = slice(graph.start[a], graph.start[a + 1])
        weight[arcs][graph.head[arcs] == b] = np.inf
    return graph._replace(weight=weight)


def path_edges(path: list[int]) -> list[Pair]:
    return [(min(pair), max(pair)) for pair in pairwise(path)]
