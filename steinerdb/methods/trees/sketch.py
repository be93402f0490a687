"""Sketch: join the terminals' paths to each landmark that they share.

Paper: Gubichev and Neumann, "Fast Approximation of Steiner Trees in Large Graphs", CIKM 2012, Algorithm 1.
Guarantee: none. There are at most as many trees as shared landmarks.
Cost: a round trip for the sketches, and one to probe their paths; no node is expanded.
"""

from itertools import chain

from steinerdb.methods.trees.carriers import promising_sketches
from steinerdb.methods.trees.search import TreeSearch
from steinerdb.search.gather import confirm_steps, steps
from steinerdb.solver.subtrees import tree_of_edges


def sketch(search: TreeSearch) -> None:
    graph = search.subgraph
    sketches = promising_sketches(search, each=1).values()
    paths_to = [dict(zip(one.landmarks, one.paths, strict=True)) for one in sketches]
    if not (search.index and paths_to):
        return
    shared = [landmark for landmark in paths_to[0] if all(landmark in path_to for path_to in paths_to)]
    stars = [[path_to[landmark] for path_to in paths_to] for landmark in shared]
    confirm_steps(graph, search.index, *steps(graph, chain.from_iterable(stars)))
    for paths in graph.ledger.in_time(stars):
        tails, heads = steps(graph, paths)
        pairs = zip(tails.tolist(), heads.tolist(), strict=True)
        search.offer(tree_of_edges(graph.csr, pairs, search.groups))
