import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from memory import arrays, forests, load
from oracle import grid, model, optimum, small_graphs

from steinerdb.arrays import as_floats, as_ids
from steinerdb.index.seeds import SELECTIONS
from steinerdb.kernels.centres import nearest_centres, sweep
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.forest import grow_forest
from steinerdb.kernels.graphs import components, core, csr, edges
from steinerdb.kernels.local_search import greedy_tree, improve
from steinerdb.kernels.numbering import Numbering
from steinerdb.kernels.runs import LONGEST_RUN, SPANS, ranks_of, run_hops, stored_runs
from steinerdb.kernels.subsets import SubsetTable
from steinerdb.kernels.turns import taking_turns
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph


@given(small_graphs())
def test_arrays_hold_the_simple_graph_its_components_and_its_core(case):
    graph, whole = model(case[1], range(case[0])), arrays(*case)
    assert sorted(zip(*edges(whole), strict=True)) == sorted((*sorted(e[:2]), e[2]) for e in graph.edges(data="weight"))
    assert components(whole).tolist() == [min(nx.node_connected_component(graph, v)) for v in range(case[0])]
    assert set(np.flatnonzero(core(whole, np.zeros(case[0], bool)))) == set(nx.k_core(graph, 2))


@given(st.lists(st.lists(st.integers(0, 40) | st.integers(0, 2**62))))
def test_ids_are_numbered_in_the_order_met(batches):
    numbering, plain = Numbering(), {}
    for ids in batches:
        assert numbering.numbers(np.array(ids, np.int64)).tolist() == [plain.setdefault(i, len(plain)) for i in ids]
    assert numbering.ids.tolist() == list(plain)


def test_an_edge_outside_the_graph_is_refused():
    with pytest.raises(ValueError, match="2 nodes"):
        csr(2, [0], [2], [1])


@given(small_graphs(), st.integers(1, 3), st.data())
def test_each_node_gets_its_nearest_centres(case, count, data):
    graph, members = model(case[1], range(case[0])), st.lists(st.integers(0, case[0] - 1), min_size=1, max_size=2)
    centres = data.draw(st.lists(members, min_size=1, max_size=5))
    true = [nx.multi_source_dijkstra_path_length(graph, centre) for centre in centres]
    which, distances = nearest_centres(arrays(*case), list(map(np.array, centres)), count)
    for node in graph:
        listed = [centre for centre in which[node] if centre >= 0]
        expected = sorted(reach[node] for reach in true if node in reach)[:count]
        assert distances[node].tolist() == pytest.approx(expected + [math.inf] * (count - len(expected)))
        assert [true[centre][node] for centre in listed] == pytest.approx(expected)
        assert len(set(listed)) == len(listed)


@given(small_graphs(), st.integers(1, 2))
def test_enough_sweeps_find_the_nearest_centres(case, count):
    graph, centres = arrays(*case), [np.array([0]), np.array([1])]
    which, distances = nearest_centres(arrays(case[0], []), centres, count)
    for _ in range(case[0]):
        sweep(*edges(graph), which, distances)
    true = [nx.single_source_dijkstra_path_length(model(case[1], range(case[0])), centre) for centre in (0, 1)]
    for node in range(case[0]):
        assert distances[node].tolist() == pytest.approx(sorted(reach.get(node, math.inf) for reach in true)[:count])


@given(st.lists(st.tuples(st.integers(0, 3), st.sampled_from([0, 0.5, 3, math.inf]), st.integers(1, 9))), st.data())
def test_owners_take_turns_until_it_is_enough(items, data):
    enough, had, expected = data.draw(st.sampled_from([1, 12, 40, math.inf])), [0] * 4, []
    waiting = sorted(range(len(items)), key=lambda place: items[place][1])
    while waiting and sum(had) < enough:
        expected.append(place := min(waiting, key=lambda place: had[items[place][0]]))
        had[items[place][0]] += items[place][2]
        waiting.remove(place)
    owners, ranks, costs = ([item[column] for item in items] for column in range(3))
    assert taking_turns(as_ids(owners), as_floats(ranks), as_floats(costs), float(enough)).tolist() == expected


@given(small_graphs(), st.sampled_from([1, 3, math.inf]))
def test_dijkstra_finds_the_distances_below_its_limit(case, limit):
    true = nx.multi_source_dijkstra_path_length(model(case[1], range(case[0])), {0, 1})
    expected = [true[v] if true.get(v, math.inf) < limit else math.inf for v in range(case[0])]
    assert dijkstra(arrays(*case), [0, 1], limit).distance.tolist() == expected


@pytest.mark.parametrize("selection", SELECTIONS)
@given(small_graphs(14, 25))
def test_a_sketch_holds_a_shortest_path_to_the_nearest_landmark_of_each_round(selection, case):
    graph, index = model(case[1], range(case[0])), forests(arrays(*case), selection)
    stored = load(case[1], dict.fromkeys(graph, ""), index={"selection": selection})._store
    sketches = open_graph(stored, Ledger()).index.sketches(list(graph))
    assert len(sketches) == len(graph)
    for node, sketch in sketches.items():
        for landmarks, landmark, distance, path in zip(index.landmarks, *sketch, strict=True):
            assert (path[0], path[-1]) == (node, landmark)
            assert distance == pytest.approx(nx.path_weight(graph, path, "weight"))
            assert distance == pytest.approx(nx.multi_source_dijkstra(graph, set(landmarks.tolist()), node)[0])
    for component in nx.connected_components(graph):
        assert len({index.landmarks[0, node] for node in component}) == 1


def test_of_equal_paths_the_one_through_higher_degrees_is_kept():
    for hub in (1, 2):
        diamond = [(0, 1, 1), (0, 2, 1), (1, 3, 1), (2, 3, 1), (hub, 4, 1), (hub, 5, 1)]
        assert grow_forest(arrays(6, diamond), np.array([0])).parent[3] == hub


@given(st.randoms(), st.integers(1, 30))
def test_neither_the_order_of_edges_nor_a_leafs_weight_redraws_a_forest(chance, weight):
    edges, seeds = [(a, b, 1) for a, b, _ in grid(7, 7)], np.array(chance.sample(range(49), 2))
    before = grow_forest(arrays(50, [*edges, (24, 49, 1)]), seeds)
    after = grow_forest(arrays(50, [*chance.sample(edges, len(edges)), (24, 49, weight)]), seeds)
    assert before.parent.tolist() == after.parent.tolist()


@pytest.mark.parametrize("every", [1, 5])
@pytest.mark.parametrize("shape", [[(a, b, 1) for a, b in pairwise(range(5000))], grid(3, 900)], ids=["line", "strip"])
def test_runs_stay_short_end_at_kept_nodes_and_join_up_to_whole_paths(shape, every):
    truth = model(shape)
    graph, ids = arrays(len(truth), shape), np.arange(len(truth))
    forest, is_kept = grow_forest(graph, np.array([0])), ids % every == 0
    hops = run_hops(forest.parent, ranks_of(ids, is_kept))
    assert hops.max() < LONGEST_RUN + every
    assert hops.mean() < 20
    for node in range(97, len(truth), 97):
        path, distance, goes_on, runs = [node], 0, True, 0
        while goes_on:
            its_runs, lengths = stored_runs(graph, forest.parent[None], hops[None], ids, np.array(path[-1:]))
            via, first, end = its_runs.values[:3]
            path += its_runs.values[first:end].tolist()
            distance, goes_on, runs = distance + lengths.values[0], via % 2, runs + 1
            assert is_kept[path[-1]]
        assert (path[-1], distance) == (0, pytest.approx(forest.distance[node]))
        assert all(forest.parent[a] == b for a, b in pairwise(path))
        assert runs <= 5 + 1.25 * len(path) / SPANS[-1]  # the hash spreads the top level unevenly


@pytest.mark.parametrize("best_only", [False, True])
@given(small_graphs(), st.data())
def test_the_subset_table_finds_the_optimum_of_groups(best_only, case, data):
    group = st.lists(st.integers(0, case[0] - 1), min_size=1, max_size=2, unique=True)
    groups = data.draw(st.lists(group, min_size=1, max_size=5))
    graph = model(case[1], range(case[0]))
    best = optimum(graph, groups)
    for limit in (math.inf, best + 1e-9):
        table = SubsetTable(arrays(*case), list(map(np.array, groups)), limit, lambda: None, best_only=best_only)
        cost, nodes = table.best()
        assert cost == pytest.approx(best)
        assert best == math.inf or optimum(graph.subgraph(nodes), groups) == pytest.approx(best)


@given(small_graphs(12, 30), st.data())
def test_local_search_keeps_a_tree_and_never_makes_it_dearer(case, data):
    graph = model(case[1], range(case[0]))
    reachable = sorted(nx.node_connected_component(graph, 0))
    terminals = data.draw(st.lists(st.sampled_from(reachable), min_size=1, unique=True))
    whole, best = arrays(*case), optimum(graph, [[node] for node in terminals])
    start = greedy_tree(whole, np.array(terminals), 0)
    before = nx.minimum_spanning_tree(graph.subgraph(np.flatnonzero(start))).size("weight")
    cost, nodes = improve(whole, np.isin(np.arange(case[0]), terminals), start)
    kept = graph.subgraph(np.flatnonzero(nodes))
    assert nx.is_connected(kept)
    assert set(terminals) <= set(kept)
    assert cost == pytest.approx(nx.minimum_spanning_tree(kept).size("weight"))
    assert best - 1e-9 <= cost <= before + 1e-9 <= 2 * best + 2e-9


@pytest.mark.parametrize(
    ("shape", "start", "cost"),
    [
        ([(0, 2, 5), (2, 1, 5), (0, 3, 4), (3, 1, 4)], [0, 1, 2], 8),
        ([(0, 1, 7), (1, 2, 7), (0, 3, 4), (1, 3, 4), (2, 3, 4)], [0, 1, 2], 12),
        ([(0, 3, 5), (1, 3, 5), (2, 3, 5), (0, 4, 3), (4, 1, 3), (1, 5, 3), (5, 2, 3)], [0, 1, 2, 3], 12),
    ],
    ids=["key path", "insertion", "key vertex"],
)
def test_each_move_of_the_local_search_is_made(shape, start, cost):
    nodes = np.arange(len(model(shape)))
    terminals = nodes < (2 if cost == 8 else 3)
    assert improve(arrays(len(nodes), shape), terminals, np.isin(nodes, start))[0] == cost
