"""Names as people type them."""

import math
import random

import pytest
from films import FILMS, NamesContract, found, taken_for
from hypothesis import given
from hypothesis import strategies as st
from memory import load
from oracle import grid, large_optimum, model, optimum, small_graphs
from refusals import error_of

from steinerdb import likeness
from steinerdb.words import words


class TestInMemory(NamesContract):
    @pytest.fixture
    def films(self):
        return load(FILMS)


@given(st.text(max_size=12), st.text(max_size=12))
def test_likeness_is_1_only_for_the_same_words(typed, name):
    similarity = likeness.to_name(words(typed), name)
    assert 0 <= similarity <= 1
    assert (similarity == 1) == (words(typed) == words(name) != [])


@pytest.mark.parametrize(
    ("typed", "keys"),
    [
        ("上海", ["上海大学"]),
        ("IL-6", ["serum IL 6"]),
        ("spidr-man", ["The Spider-Man"]),
        ("lovelace,ada", ["Ada Lovelace"]),
    ],
)
def test_a_phrase_in_a_name_may_have_a_slip_but_stands_together(typed, keys):
    names = ["海上", "上海大学", "IL-2 on day 6", "serum IL 6", "Man or Spider", "The Spider-Man", "Ada Lovelace"]
    graph = load([("start", name) for name in names])
    assert [match["key"] for match in found(graph, typed)["matches"]] == keys
    assert [one.key for one in graph.distance("start", typed, match="closest").resolved] == ["start", *keys]


def test_a_stray_word_does_not_make_up_for_a_phrase_that_is_cut_off():
    graph = load([("3 uses of GPT-3.5", "many uses of GPT-3")])
    assert [match["key"] for match in found(graph, "GPT-3")["matches"]] == ["many uses of GPT-3", "3 uses of GPT-3.5"]


def test_python_gives_near_misses_only_if_nothing_has_the_words():
    graph = load([("Tom Han", "Tom Hanks"), ("large cap", "lion")], {"lion": "a large cat"})
    assert [match["key"] for match in found(graph, "tom han", match="closest")["matches"]] == ["Tom Han", "Tom Hanks"]
    assert [node.key for node in graph.find("tom han")] == ["Tom Han"]
    assert [node.key for node in graph.find("large cat", limit=1)] == ["lion"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("rome", "FCO"),
        ("lond", "London City"),
        ("c#", "C#"),
        ("Scream IV", None),
        ("henry viii", None),
        ("vitamin d", None),
        ("vitamn c", "Vitamin C"),
    ],
)
def test_closest_takes_no_lookalike_for_what_was_spelt_out(typed, meant):
    names = ["Nome", "OME", "FCO", "LOD", "London City", "C++", "C#", "Scream 3", "Henry VII", "Vitamin C"]
    graph = load([(name, "hub", weight) for weight, name in enumerate(names)], {"FCO": "Rome Italy"})
    assert taken_for(graph.connect([typed, "hub"], match="closest", on_unresolved="skip")).get(typed) == meant


def test_no_choice_is_dropped_in_silence(monkeypatch):
    smiths = [f"John Smith {letter * 2}" for letter in "abcdefghjklm"]
    graph = load([(smith, end) for smith in smiths for end in "st"] + [(smiths[-1], "hub")])
    assert graph.connect(["john smith", "hub"], match="closest").trees[0].cost == 1
    assert graph.distance("s", "t", match="closest", avoid={"nodes": ["john smith"]}).status == "disconnected"
    monkeypatch.setattr("steinerdb.tuning.MOST_CHOICES", 11)
    assert error_of(graph.connect, ["john smith", "hub"], match="closest").code == "ambiguous_name"


def spelt_alike(edges, size, groups):
    """The nodes of each group get names that differ only in case, and each group one that fits none exactly."""
    names = {node: str(node) for node in range(size)}
    typed = ["AMBER", "BIRCH", "CEDAR"][: len(groups)]
    for word, group in zip(typed, groups, strict=True):
        names |= {node: word[:place] + word[place:].lower() for place, node in enumerate(group)}
    return load([(names[a], names[b], w) for a, b, w in edges], dict.fromkeys(names.values(), "")), typed, names


@given(small_graphs(), st.randoms(use_true_random=False))
def test_the_choice_is_the_cheapest_of_all(drawn, chance):
    size, edges = drawn
    nodes = chance.sample(range(size), chance.randint(2, size))
    groups = [group for group in (nodes[0::3], nodes[1::3], nodes[2::3]) if group]
    (graph, typed, names), truth = spelt_alike(edges, size, groups), model(edges, range(size))

    tree, best = graph.connect(typed, match="closest"), optimum(truth, groups)
    assert tree.status == ("disconnected" if best == math.inf else "optimal")
    assert [one.cost for one in tree.trees] == pytest.approx([best] * len(tree.trees))
    assert all(one.terminals == tuple(taken_for(tree).values()) for one in tree.trees)
    assert all(taken_for(tree)[word] in map(names.get, group) for word, group in zip(typed, groups, strict=True))

    path, shortest = graph.distance(*typed[:2], match="closest"), optimum(truth, groups[:2])
    assert (path.status, path.distance) == (
        ("disconnected", None) if shortest == math.inf else ("optimal", pytest.approx(shortest))
    )
    assert not path.path or (path.path[0], path.path[-1]) == tuple(taken_for(path).values())


@pytest.mark.parametrize("seed", range(6))
def test_under_a_budget_the_bound_holds_for_every_choice(seed):
    edges, nodes = grid(20, 20, seed), random.Random(seed).sample(range(400), 9)
    groups = [nodes[0::3], nodes[1::3], nodes[2::3]]
    graph, typed, _ = spelt_alike(edges, 400, groups)
    for most in (150, 400, 900):
        tree = graph.connect(typed, match="closest", max_arcs=most)
        path = graph.distance(*typed[:2], match="closest", max_arcs=most)
        for answer, its_groups in [(tree, groups), (path, groups[:2])]:
            assert answer.lower_bound <= large_optimum(model(edges), its_groups) + 1e-9
            assert answer.stats.arcs_read <= most


def test_a_directed_root_is_the_one_that_reaches_the_others():
    graph = load([("bank", "Bank"), ("Bank", "a"), ("bank", "b"), ("Bank", "x"), ("Bank", "y")])
    assert graph.collect({"a": 9, "b": 9}, root="BANK", direction="out", match="closest").trees[0].root == "bank"
    assert graph.connect(["a", "b"], root="BANK", direction="out", match="closest").trees[0].root == "bank"


def test_filters_choose_too_and_an_avoided_name_stands_for_all_that_fit_it():
    graph = load([("a", "Bank", 1), ("Bank", "b", 1), ("a", "bank", 2), ("bank", "b", 2), ("Bank", "c"), ("a", "b", 9)])
    assert taken_for(graph.connect(["BANK", "a"], match="closest", max_degree=2))["BANK"] == "bank"
    assert graph.distance("a", "b", match="closest", avoid={"nodes": ["BANK"]}).distance == 9


def test_nearest_and_a_table_take_the_busiest():
    graph = load([("Bank", "a"), ("Bank", "b"), ("bank", "a", 5)], {"a": "inn"})
    assert taken_for(graph.nearest("BANK", "inn", match="closest")) == {"BANK": "Bank"}
    table = graph.distances([("BANK", "a")], match="closest")
    assert (table.distance[0], table.attrs["resolved"][0]["key"]) == (1, "Bank")


def test_names_beyond_the_limit_are_skipped_without_candidates(monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.MOST_NAMES_WITH_CANDIDATES", 1)
    answer = load(FILMS).connect(["Big", "drama", "it"], on_unresolved="skip")
    assert [one.candidates[:1] for one in answer.unresolved] == [("Drama",), ()]
    assert "`candidates`" in answer.warnings[0]
