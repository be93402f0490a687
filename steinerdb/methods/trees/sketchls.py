"""SketchLS: search the terminals' sketches for links between them.

Paper: Gubichev and Neumann, "Fast Approximation of Steiner Trees in Large Graphs", CIKM 2012, Algorithm 2.
As printed it stops at the first links that it finds. By default it ends with the best tree among all edges seen.
Guarantee: none is proved. The default is never worse than Sketch, unless it has to end by local search.
Cost: three round trips, which read the neighbours of all the sketches' nodes at once.
"""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise, zip_longest

from steinerdb import tuning
from steinerdb.arrays import Pair
from steinerdb.index.stored import Sketch
from steinerdb.methods.trees.carriers import gather_promising
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.search.subgraph import Subgraph
from steinerdb.solver.subtrees import tree_of_edges


def sketchls(search: TreeSearch) -> None:
    sketches = gather_promising(search, each=1, max_degree=tuning.HUB_DEGREE)
    if search.request.as_printed:
        links = _first_links(search.subgraph, sketches)
        search.offer(tree_of_edges(search.subgraph.csr, links, search.groups))
    else:
        search.offer_best_known(tuning.EFFORT)


def _first_links(graph: Subgraph, sketches: dict[int, Sketch]) -> Iterator[Pair]:
    """The edges of Algorithm 2's paths: searches take turns, and link up wherever that closes no cycle."""
    parents = [_breadth_first(graph, terminal, one) for terminal, one in sketches.items()]
    visitors: dict[int, list[int]] = {}
    side = list(range(len(parents)))
    start, head, _ = graph.csr
    for turn in zip_longest(*parents):
        for i, node in enumerate(turn):
            if node is None:
                continue
            visitors.setdefault(node, []).append(i)
            for other in head[start[node] : start[node + 1]].tolist():
                for j in visitors.get(other, ()):
                    if side[i] != side[j]:
                        yield from [
                            (node, other),
                            *_way_back(parents[i], node),
                            *_way_back(parents[j], other),
                        ]
                        side = [side[i] if label == side[j] else label for label in side]
            if len(set(side)) == 1:
                return


def _breadth_first(graph: Subgraph, terminal: int, sketch: Sketch) -> dict[int, int]:
    """Each node's parent, in the order of a breadth-first search of the sketch."""
    onward: dict[int, list[int]] = {}
    for path in sketch.paths:
        for a, b in pairwise(graph.numbers(path).tolist()):
            onward.setdefault(a, []).append(b)
    parent, queue = {terminal: terminal}, deque([terminal])
    while queue:
        node = queue.popleft()
        for child in onward.get(node, ()):
            if child not in parent:
                parent[child] = node
                queue.append(child)
    return parent


def _way_back(parent: dict[int, int], node: int) -> Iterator[Pair]:
    while parent[node] != node:
        yield node, parent[node]
        node = parent[node]
