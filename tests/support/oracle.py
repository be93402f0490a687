"""Brute force and checks, on NetworkX. Nothing here shares code with steinerdb."""

import math
import random
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import dijkstra


def model(edges, nodes=()):
    """The simple graph of (a, b[, weight]) rows."""
    graph = nx.Graph()
    graph.add_nodes_from(nodes)
    for a, b, *rest in edges:
        weight = rest[0] if rest else 1
        graph.add_nodes_from([a, b])
        if a != b and weight < graph.get_edge_data(a, b, {"weight": math.inf})["weight"]:
            graph.add_edge(a, b, weight=weight)
    return graph


def degrees(edges):
    """As Neo4j counts: each parallel edge, and a loop once."""
    return Counter(end for a, b, *_ in edges for end in {a, b})


def optimum(graph, groups):
    """The cheapest spanning tree of any set of nodes that touches every group; inf if there is none."""
    forced = {group[0] for group in groups if len(group) == 1}
    free = [node for node in graph if node not in forced]
    best = math.inf
    for size in range(len(free) + 1):
        for chosen in combinations(free, size):
            nodes = forced.union(chosen)
            if all(nodes.intersection(group) for group in groups) and nx.is_connected(part := graph.subgraph(nodes)):
                best = min(best, nx.minimum_spanning_tree(part).size("weight"))
    return best


def large_optimum(graph, groups):
    """As `optimum`, for a few groups in a graph of any size."""
    return float(subset_optima(graph, groups)[frozenset(range(len(groups)))].min())


def subset_optima(graph, groups):
    """By Dreyfus and Wagner's recurrence. In a DiGraph, the trees lead to the node."""
    place = {node: number for number, node in enumerate(graph)}
    arcs = nx.to_scipy_sparse_array(graph, dtype=float, format="coo")
    size, best = len(graph), {}  # for each set of groups and each node, the cheapest tree that joins them all
    for count in range(1, len(groups) + 1):
        for chosen in map(frozenset, combinations(range(len(groups)), count)):
            if count == 1:
                forks = np.full(size, np.inf)
                forks[[place[node] for node in groups[min(chosen)]]] = 0
            else:
                forks = np.min([best[part] + best[chosen - part] for part in best if part < chosen], axis=0)
            starts = np.flatnonzero(forks < np.inf)  # a further node has an arc to each, at the cost of its tree
            ends = np.append(arcs.row, np.full(len(starts), size)), np.append(arcs.col, starts)
            joined = sparse.csr_array((np.append(arcs.data, forks[starts]), ends), shape=(size + 1, size + 1))
            best[chosen] = dijkstra(joined, indices=size)[:size]
    return best


def is_minimal(tree, groups):
    leaves = [node for node, degree in tree.degree if degree == 1]
    touched = [set(group).intersection(tree) for group in groups]
    return all(touched) and all({leaf} in touched for leaf in leaves)


def all_tree_costs(graph, groups):
    """The sorted costs of all trees that touch every group, and need each of their leaves for that."""
    costs = [0 for node in graph if all(node in group for group in groups)]
    for size in range(1, len(graph)):
        for edges in combinations(graph.edges, size):
            if len({node for edge in edges for node in edge}) == size + 1:
                tree = graph.edge_subgraph(edges)
                if is_minimal(tree, groups) and nx.is_tree(tree):
                    costs.append(tree.size("weight"))
    return sorted(costs)


def check_tree(graph, groups, nodes, edges, cost):
    tree = model(edges, nodes)
    assert set(tree) == set(nodes)
    assert len(edges) == len(nodes) - 1
    assert nx.is_tree(tree)
    assert is_minimal(tree, groups)
    assert all(graph.edges[a, b]["weight"] == weight for a, b, weight in edges)
    assert cost == pytest.approx(sum(weight for _, _, weight in edges))


def check_answer(graph, groups, answer, best=None, *, budgeted=False):
    """Everything that an answer claims must hold in `graph`. Returns its first cost."""
    best = optimum(graph, groups) if best is None else best
    _check_status(answer, best, budgeted)
    assert bool(answer.trees) == (answer.status in ("optimal", "feasible"))
    for tree in answer.trees:
        edges = [(edge.source, edge.target, edge.weight) for edge in tree.edges]
        check_tree(graph, groups, [node.key for node in tree.nodes], edges, tree.cost)
    scores = [tree.score for tree in answer.trees]
    assert scores == sorted(scores)
    assert len({_shape(tree) for tree in answer.trees}) == len(answer.trees)
    assert answer.status == "disconnected" or answer.lower_bound <= best + 1e-9
    if not answer.trees:
        return math.inf
    assert answer.status == "feasible" or answer.trees[0].cost == pytest.approx(best)
    return answer.trees[0].cost


def _check_status(answer, best, budgeted):
    if answer.status == "budget_exhausted":
        assert budgeted
        assert answer.lower_bound <= best + 1e-9
    else:
        assert (answer.status == "disconnected") == (best == math.inf)


def _shape(tree):
    pairs = frozenset(frozenset([edge.source, edge.target]) for edge in tree.edges)
    return frozenset(node.key for node in tree.nodes), pairs


def shortest(graph, source, target):
    return nx.single_source_dijkstra_path_length(graph, source).get(target, math.inf)


def check_distance(graph, ends, answer, *, budgeted=False):
    """Everything that an answer claims must hold in `graph`. Returns its distance over the true one."""
    best = shortest(graph, *ends)
    _check_status(answer, best, budgeted)
    if answer.distance is None:
        return math.nan
    assert answer.lower_bound - 1e-9 <= best <= answer.distance + 1e-9
    assert answer.status == "feasible" or answer.distance == pytest.approx(best)
    assert answer.confirmed == bool(answer.path)
    if answer.path:
        assert [answer.path[0], answer.path[-1]] == list(ends)
        assert [{edge.source, edge.target} for edge in answer.edges] == list(map(set, pairwise(answer.path)))
        edges = [(edge.source, edge.target, edge.weight) for edge in answer.edges]
        check_tree(graph, [[end] for end in ends], answer.path, edges, answer.distance)
    return answer.distance / best if best else 1


def check_nearest(graph, texts, source, keywords, k, answer):
    """As `check_distance`. The ratio is that of the sums, and inf if matches are missing."""
    true = nx.single_source_dijkstra_path_length(graph, source)
    clauses = [set(clause.split(" AND ")) for clause in keywords.split(" OR ")]
    carriers = {key for key in true if any(clause <= set(texts.get(key, "").split()) for clause in clauses)}
    best, found = sorted(true[key] for key in carriers)[:k], [match.distance for match in answer.matches]
    assert len({match.key for match in answer.matches} & carriers) == len(found) <= k
    assert found == sorted(found)
    assert all(true[match.key] <= match.distance + 1e-9 for match in answer.matches)
    assert answer.status != "optimal" or found == pytest.approx(best)
    return math.inf if len(found) < len(best) else (1 + sum(found)) / (1 + sum(best))


@st.composite
def small_graphs(draw, most_nodes=9, most_edges=18):
    """(size, edges), with ties, zero weights, loops, parallel edges and often several components."""
    size = draw(st.integers(2, most_nodes))
    node = st.integers(0, size - 1)
    weight = draw(st.sampled_from([st.just(1), st.integers(0, 3), st.sampled_from([0.1, 0.2, 0.3, 1.5, 7, 40])]))
    return size, draw(st.lists(st.tuples(node, node, weight), min_size=size - 1, max_size=most_edges))


def grid(width, height, seed=0):
    """Like roads: thin, with long paths."""
    chance = random.Random(seed)
    cells = nx.convert_node_labels_to_integers(nx.grid_2d_graph(width, height))
    return [(a, b, chance.randint(1, 9)) for a, b in cells.edges]


def hubs(size, seed=0):
    """Like a social network: a few linked nodes hold most of the edges."""
    chance = random.Random(seed)
    core = [(a, b, chance.randint(1, 3)) for a, b in combinations(range(4), 2)]
    spokes = [(node, chance.randrange(4), chance.randint(1, 5)) for node in range(4, size)]
    return core + spokes + [(chance.randrange(size), chance.randrange(size), 4) for _ in range(size // 3)]


def suburbs(width, seed=0):
    """A grid whose edges are chains, with trees hanging on them, and a ring and a tree apart."""
    chance, edges, size = random.Random(seed), [], width * width
    for a, b, _ in grid(width, width, seed):
        chain = [a, *range(size, size := size + chance.randrange(4)), b]
        edges += pairwise(chain)
    edges += [(node, chance.randrange(node)) for node in range(size, 2 * size)]
    edges += [(-1, -2), (-2, -3), (-3, -1), (-4, -5), (-4, -6), (-7, -7)]
    return [(a, b, chance.randint(0, 9)) for a, b in edges]


def tangle(size, seed=0):
    """Like a knowledge graph: no node is far from any other, and a ball soon holds thousands of arcs."""
    chance = random.Random(seed)
    return [(a, b, chance.randint(1, 20)) for a, b in nx.barabasi_albert_graph(size, 4, seed).edges]


def named(edges):
    return [(str(a), str(b), *rest) for a, b, *rest in edges]


def three_terminal_optimum(graph, terminals):
    """Three terminals meet at one node, so this works on graphs of any size."""
    distances = [nx.single_source_dijkstra_path_length(graph, terminal) for terminal in terminals]
    return min(sum(one.get(node, math.inf) for one in distances) for node in distances[0])
