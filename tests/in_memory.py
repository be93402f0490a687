"""Running the methods on the in-memory adjacency."""

import numpy as np
from oracle import check_tree

from steinerdb.index.forests import Forests
from steinerdb.index.seeds import seed_sets
from steinerdb.index.sketches import Sketch
from steinerdb.kernels.graphs import csr
from steinerdb.meter import Meter
from steinerdb.search.subgraph import Subgraph
from steinerdb.steiner.methods import METHODS, run
from steinerdb.steiner.question import Options, Question
from steinerdb.store.memory import MemoryGraph


def arrays(size, edges):
    return csr(size, *([edge[column] for edge in edges] for column in range(3)))


class MemoryIndex(Forests):
    """The `Sketches` of a graph in arrays."""

    contradicted = is_exact = False
    is_credible = is_current = True

    @property
    def size(self):
        return self.graph.size

    def sketches(self, nodes):
        return {
            node: Sketch(
                self.landmarks[:, node].tolist(),
                self.distances[:, node].tolist(),
                [self.path(row, node) for row in range(len(self.parents))],
            )
            for node in nodes
        }

    def path(self, row, node):
        path = [node]
        while path[-1] != self.landmarks[row, node]:
            path.append(int(self.parents[row, path[-1]]))
        return path


def forests(whole, selection="mixed"):
    return MemoryIndex(whole, np.diff(whole.start), seed_sets(whole, selection, None, 0))


def ask(size, edges, groups, method, *, index=True, max_arcs=None, **options):
    whole, meter = arrays(size, edges), Meter()
    meter.limit(None, max_arcs)
    graph = Subgraph(MemoryGraph(whole, meter))
    numbered = [graph.numbers(group) for group in groups]
    question = Question(graph, numbered, forests(whole) if index else None, Options(**options))
    assert run(METHODS[method], question) or max_arcs is not None
    return question


def checked_costs(question, graph, groups):
    ids = question.graph.ids
    for tree in question.trees:
        edges = [(ids[a], ids[b], weight) for (a, b), weight in tree.weights.items()]
        check_tree(graph, groups, [ids[node] for node in tree.nodes], edges, tree.cost)
    costs = [tree.cost for tree in question.trees]
    assert costs == sorted(costs)
    assert len({(tree.nodes, frozenset(tree.weights)) for tree in question.trees}) == len(costs)
    return costs
