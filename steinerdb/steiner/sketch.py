"""Sketch: join the terminals' paths to each landmark that they share.

Paper: Gubichev and Neumann, "Fast Approximation of Steiner Trees in Large Graphs", CIKM 2012, Algorithm 1.
Guarantee: none. There are at most as many trees as shared landmarks.
Cost: a round trip for the sketches, and one to probe their paths; no node is expanded.
"""

from itertools import chain

from steinerdb.search.gather import confirm_steps, steps
from steinerdb.steiner.carriers import promising_sketches
from steinerdb.steiner.question import Question
from steinerdb.steiner.trees import tree_of_edges


def sketch(question: Question) -> None:
    graph = question.graph
    routes = [dict(zip(one.landmarks, one.paths, strict=True)) for one in promising_sketches(question, 1).values()]
    if not (question.index and routes):
        return
    shared = [landmark for landmark in routes[0] if all(landmark in route for route in routes)]
    stars = [[route[landmark] for route in routes] for landmark in shared]
    confirm_steps(graph, question.index, *steps(graph, chain.from_iterable(stars)))
    for paths in stars:
        tails, heads = steps(graph, paths)
        pairs = zip(tails.tolist(), heads.tolist(), strict=True)
        question.offer(tree_of_edges(graph.csr, pairs, question.groups))
