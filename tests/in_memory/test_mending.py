"""Forests that are mended after a change, and the bytes in which lists are stored."""

import random
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from memory import arrays, contents_of, load
from oracle import grid, hubs, model, small_graphs, suburbs

from steinerdb.index import packing
from steinerdb.index.seeds import SELECTIONS
from steinerdb.index.writing import tally_nodes
from steinerdb.kernels.forest import NO_PARENT, forest_of, grow_forest, mend_forest
from steinerdb.requests.indexing import BuildRequest


def contents(size, edges, before=None, **options):
    graph = load(edges, dict.fromkeys(range(size), ""))._store.graph
    return contents_of(graph, BuildRequest(**options), before and before.nodes.forests.parents)


def landmarks_of(made):
    return [set(row.tolist()) for row in made.nodes.forests.landmarks]


def check_forests(size, edges, made):
    truth, forests = model(edges, range(size)), made.nodes.forests
    for seeds, parents, distances in zip(landmarks_of(made), forests.parents, forests.distances, strict=True):
        true = nx.multi_source_dijkstra_path_length(truth, seeds)
        assert distances.tolist() == [true[node] for node in range(size)]
        assert distances.tolist() == grow_forest(forests.graph, np.array(list(seeds))).distance.tolist()
        assert all(node in seeds or truth.has_edge(node, parent) for node, parent in enumerate(parents.tolist()))
    assert len(landmarks_of(made)[0]) == nx.number_connected_components(truth)


@pytest.mark.parametrize("selection", SELECTIONS)
@given(small_graphs(14, 25), st.data())
def test_mended_forests_have_the_distances_of_fresh_ones_with_the_same_landmarks(selection, case, data):
    size, edges = case
    made = contents(size, edges, selection=selection)
    new_edge = st.tuples(st.integers(0, size - 1), st.integers(0, size - 1), st.sampled_from([0, 0.1, 1, 2, 50]))
    for _ in range(3):
        edges = [edge for edge in edges if data.draw(st.integers(0, 4))] + data.draw(st.lists(new_edge, max_size=3))
        made = contents(size, edges, made, selection=selection)
        check_forests(size, edges, made)


@given(small_graphs(10, 20), st.data())
def test_any_parents_at_all_can_be_mended(case, data):
    """As after a refresh that was killed: they may lead in circles, over no edge, or nowhere."""
    size, truth = case[0], model(case[1], range(case[0]))
    before = data.draw(st.lists(st.integers(NO_PARENT, size - 1), min_size=size, max_size=size))
    seeds = [min(component) for component in nx.connected_components(truth)]
    parents = mend_forest(graph := arrays(*case), np.array(seeds), np.array(before, np.int32))
    true = nx.multi_source_dijkstra_path_length(truth, seeds)
    assert forest_of(graph, parents).distance.tolist() == [true[node] for node in range(size)]


@pytest.mark.parametrize("shape", [suburbs(12), hubs(900)], ids=["suburbs", "hubs"])
def test_larger_forests_stay_exact_through_many_changes(shape):
    edges, chance = [edge for edge in shape if min(edge[:2]) >= 0], random.Random(0)
    size = len(model(edges))
    made = contents(size, edges)
    for _ in range(4):
        edges = [(a, b, chance.randint(0, 9) if chance.random() < 0.02 else weight) for a, b, weight in edges]
        edges = chance.sample(edges, len(edges) - 10) + [(*chance.sample(range(size), 2), 1) for _ in range(5)]
        check_forests(size, edges, made := contents(size, edges, made))


def changed_nodes(before, after):
    return int(np.count_nonzero(tally_nodes(before).digests != tally_nodes(after).digests))


@pytest.mark.parametrize("change", ["weight", "detour"])
def test_a_change_on_a_long_road_rewrites_only_the_nodes_whose_runs_pass_it(change):
    """Every path from one half to a landmark in the other gets longer, and in the second case has one more hop."""
    road = [(a, b, 2) for a, b in pairwise(range(6_000))]
    before = contents(6_001, [*road, (3_000, 6_000, 2)])
    road[3_000] = (3_000, 3_001, 3) if change == "weight" else (6_000, 3_001, 1)
    after = contents(6_001, [*road, (3_000, 6_000, 2)], before)
    assert np.count_nonzero((before.nodes.forests.distances != after.nodes.forests.distances).any(axis=0)) > 3_000
    assert 0 < changed_nodes(before, after) < 100


def test_an_island_that_joins_the_mainland_gives_up_its_landmarks():
    mainland, island = grid(20, 20), [(400, 401, 1), (401, 402, 1)]
    before = contents(403, mainland + island)
    after = contents(403, [*mainland, *island, (210, 400, 1)], before)
    assert landmarks_of(after) == [seeds - {400, 401, 402} for seeds in landmarks_of(before)]
    assert changed_nodes(before, after) < 20


sums_of_decimals = st.lists(st.integers(0, 10**5), max_size=40).map(lambda units: sum(one / 1000 for one in units))


@given(st.lists(sums_of_decimals, min_size=1) | st.lists(st.floats(0, 1e308) | st.just(-0.0), min_size=1))
def test_floats_are_packed_without_loss(numbers):
    assert packing.floats(packing.packed_floats(np.array(numbers, float))).tolist() == numbers


@given(st.lists(st.integers(0, 2**63 - 1) | st.integers(0, 300), min_size=1))
def test_integers_are_packed_without_loss(numbers):
    assert packing.integers(packing.packed_integers(np.array(numbers))).tolist() == numbers


def test_sums_of_decimals_take_less_than_half_their_bytes():
    sums = (np.random.default_rng(0).integers(1, 9_999, (1_000, 8)) / 1000).sum(axis=1)
    assert len(packing.packed_floats(sums)) < sums.nbytes / 2
