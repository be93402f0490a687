"""Pivot labels, compact trees and compression against NetworkX, in memory."""

import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from memory import arrays, forests
from oracle import grid, model, small_graphs

from steinerdb.arrays import Entries
from steinerdb.index import shards
from steinerdb.index.compression import kept_nodes
from steinerdb.index.labels import ExactPlan, tree_labels
from steinerdb.kernels.compact_tree import compact_lists, preorder
from steinerdb.kernels.two_hop import label_size, two_hop_labels
from steinerdb.progress import silent


@st.composite
def woods(draw):
    """(size, edges) of a few trees, bushy or long."""
    size, reach = draw(st.integers(1, 40)), draw(st.sampled_from([1, 3, 40]))
    edges = [(v, draw(st.integers(max(0, v - reach), v - 1)), draw(st.integers(0, 5))) for v in range(1, size)]
    return size, [edge for edge in edges if draw(st.integers(0, 15))]


def true_distances(size, edges):
    return nx.floyd_warshall_numpy(model(edges, range(size)), range(size))


def label_distances(labels):
    table = np.full((len(labels.start) - 1,) * 2, np.inf)
    table[labels.spread(np.arange(len(table))), labels.pivot] = labels.distance
    assert np.isfinite(table).sum() == len(labels.pivot)
    return (table[:, None] + table[None]).min(axis=2)


@given(woods())
def test_pivots_preserve_the_distances_of_a_tree_and_are_few(case):
    index = forests(arrays(*case))
    labels, apart = tree_labels(index, silent)
    assert label_distances(labels) == pytest.approx(true_distances(*case))
    assert len(labels.pivot) <= apart <= len(index.parents) * case[0] * case[0].bit_length()


@given(small_graphs(12, 30))
def test_pivots_of_a_graph_are_no_worse_than_any_of_its_trees(case):
    index, graph = forests(arrays(*case)), model(case[1])
    found, true = label_distances(tree_labels(index, silent)[0]), true_distances(*case)
    assert (found >= true - 1e-9).all()
    assert (np.isinf(found) == np.isinf(true)).all()
    for parents in index.parents.tolist():
        tree = [(v, p, graph[v][p]["weight"]) for v, p in enumerate(parents) if v != p]
        assert (found <= true_distances(case[0], tree) + 1e-9).all()


@given(small_graphs(14, 40), st.randoms())
def test_exact_labels_give_every_distance_and_a_way_to_each_pivot(case, chance):
    order, graph = np.array(chance.sample(range(case[0]), case[0])), model(case[1], range(case[0]))
    labels, onward = two_hop_labels(arrays(*case), order, lambda entries: None)
    assert label_distances(labels) == pytest.approx(true_distances(*case))
    entries = list(zip(labels.spread(np.arange(case[0])), labels.pivot, strict=True))
    step = dict(zip(entries, onward, strict=True))
    for (node, pivot), distance in zip(entries, labels.distance, strict=True):
        path = [node]
        while path[-1] != pivot:
            path.append(step[path[-1], pivot])
        assert nx.path_weight(graph, path, "weight") == pytest.approx(distance)


def test_the_size_of_exact_labels_is_known_before_they_are_built():
    whole, order = arrays(400, grid(20, 20)), np.random.default_rng(0).permutation(400)
    labels, _ = two_hop_labels(whole, order, lambda entries: None)
    assert [label_size(whole, order, node) for node in range(400)] == np.diff(labels.start).tolist()
    plan = ExactPlan(whole, 0, silent)
    assert plan.label_size * 400 == pytest.approx(len(plan.labels(silent)[0].pivot), rel=0.2)
    assert plan.label_size * 400 < len(labels.pivot)


@given(woods(), st.integers(1, 5), st.data())
def test_the_lists_at_the_entry_edge_hold_the_nearest_carriers_of_a_tree(case, k, data):
    carriers = data.draw(st.lists(st.integers(0, case[0] - 1), min_size=1, unique=True))
    index, true = forests(arrays(*case), "random"), true_distances(*case)
    forest = preorder(index.parents[0], index.distances[0], index.step)
    partition, lists = compact_lists(forest, np.array(carriers), k)
    assert len(set(lists.anchor)) < 2 * len(carriers)
    assert len(partition.anchor) < 2 * 4 * len(carriers)
    for source in range(case[0]):
        last = max(2, np.searchsorted(partition.anchor, forest.place[source], side="right"))
        found = dict.fromkeys(carriers, math.inf)
        for anchor, node, distance in zip(*lists, strict=True):
            if anchor in partition.node[last - 2 : last]:
                found[node] = min(found[node], true[source, anchor] + distance)
        assert sorted(found.values())[:k] == sorted(true[source, carriers])[:k]


def test_compression_keeps_the_forks_of_the_core_and_what_would_make_a_route_long():
    theta = [(0, 1, 1), (0, 2, 1), (2, 1, 1), (0, 3, 1), (3, 4, 1), (4, 1, 1)]
    assert np.flatnonzero(kept_nodes(arrays(8, [*theta, (4, 5, 1), (5, 6, 1), (5, 7, 1)]))).tolist() == [0, 1]
    assert kept_nodes(arrays(100, [(v, v + 1, 1) for v in range(99)])).sum() == 98


@given(
    st.lists(
        st.tuples(st.integers(0, 2**40), st.integers(0, 300), st.sampled_from([0, 3, 7e4, 0.1, 1e300])), min_size=1
    )
)
def test_shards_lose_nothing_and_keep_each_list_whole(monkeypatch, rows):
    monkeypatch.setattr("steinerdb.tuning.SHARD_ENTRIES", 3)
    rows = sorted(rows + rows[:2])
    entries = Entries(
        *(np.array(column, kind) for column, kind in zip(zip(*rows, strict=True), (int, int, float), strict=True))
    )
    made = shards.shards("pivot", "w", entries.node, entries)
    parts = [shards.decoded(shard).entries for shard in made]
    assert list(zip(*Entries.joined(parts), strict=True)) == rows
    assert made[0]["fences"] == sorted({part.anchor[0] for part in parts})
    assert sum(len(set(part.anchor)) for part in parts) == len(set(entries.anchor))
