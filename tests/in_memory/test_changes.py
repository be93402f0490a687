"""A graph that has changed since it was indexed: the index proposes, and the live graph decides."""

import random

import pytest
from hypothesis import settings
from keyword_cases import EVERY_LIST
from memory import changed, load
from oracle import check_answer, check_distance, check_nearest, grid, hubs, model, named, three_terminal_optimum
from refusals import error_of

from steinerdb import tuning
from steinerdb.methods.distance.table import METHODS as DISTANCE_METHODS
from steinerdb.methods.nearest.table import METHODS as NEAREST_METHODS
from steinerdb.methods.trees.table import METHODS as CONNECT_METHODS
from steinerdb.store.memory.store import MemoryReader


@pytest.mark.parametrize("seed", range(settings().max_examples // 2))
def test_what_is_confirmed_is_true_of_the_changed_graph(monkeypatch, seed):
    monkeypatch.setattr(tuning, "RARE_KEYWORD", 2)
    monkeypatch.setattr(tuning, "NEAREST_ARCS", 0)
    monkeypatch.setattr(tuning, "TINY_GRAPH", 0)
    monkeypatch.setattr(tuning, "HUB_DEGREE", 5)  # all four, so that the index matters on so small a graph
    chance = random.Random(seed)
    edges = named(chance.choice([grid(6, 5, seed), hubs(30, seed)]))
    texts = {str(node): chance.choice(["", "inn"]) for node in range(30)}
    options = EVERY_LIST | {"exact": chance.random() < 0.3, "compress": chance.random() < 0.3}
    indexed = load(edges, texts, index=options)

    edges = [(a, b, chance.choice([weight, weight, 0, 30])) for a, b, weight in edges if chance.random() < 0.9]
    edges += [(chance.choice(sorted(texts)), end, 1) for end in chance.sample(["new", "7", "8"], chance.randint(0, 2))]
    texts |= {chance.choice(sorted(texts)): "inn", chance.choice(sorted(texts)): ""}
    graph, truth = changed(indexed, edges, texts), model(edges, texts)

    ends = chance.sample(sorted(truth), 3)
    for method in CONNECT_METHODS:
        answer = graph.connect(ends, method=method)
        check_answer(truth, [[end] for end in ends], answer, three_terminal_optimum(truth, ends))
    for method in DISTANCE_METHODS:
        answer = graph.distance(*ends[:2], method=method)
        if answer.confirmed or answer.status != "feasible" or answer.index == "stale":
            check_distance(truth, ends[:2], answer)
    for method in NEAREST_METHODS:
        answer = graph.nearest(ends[0], "inn", k=3, method=method)
        if all(match.confirmed for match in answer.matches):
            check_nearest(truth, texts, ends[0], "inn", 3, answer)
        else:
            assert (answer.status, answer.index) == ("feasible", "unverified")
            assert all(texts[match.key] for match in answer.matches)


@pytest.mark.parametrize("method", CONNECT_METHODS)
def test_a_link_between_hubs_that_has_become_lighter_ends_the_search_at_its_new_weight(method):
    around = [("s", "A", 1), ("B", "t", 1), *((hub, f"{hub}{i}", 50) for hub in "AB" for i in range(210))]
    graph = changed(load([("A", "B", 9), *around], index=True), [("A", "B", 2), *around])
    assert [tree.cost for tree in graph.connect(["s", "t"], method=method).trees] == [4]


@pytest.mark.parametrize(
    "ask",
    [
        lambda graph: graph.connect(["a", "c"]),
        lambda graph: graph.distance("a", "c"),
        lambda graph: graph.nearest("a", "inn"),
        lambda graph: graph.collect({"a": 5, "c": 5}),
    ],
    ids=["connect", "distance", "nearest", "collect"],
)
def test_every_verb_searches_again_if_its_closing_read_fails_and_gives_up_in_the_end(monkeypatch, ask):
    graph, details = load([("a", "b"), ("b", "c")], {"c": "inn"}), MemoryReader.details
    failures = []

    def losing_a_node(reader, *arguments):
        found = details(reader, *arguments)
        if failures:
            found.nodes.pop(failures.pop())
        return found

    monkeypatch.setattr(MemoryReader, "details", losing_a_node)
    failures += [graph._store.graph.ids["c"]] * (tuning.ATTEMPTS - 1)
    assert (ask(graph).status, failures) == ("optimal", [])
    failures += [graph._store.graph.ids["c"]] * tuning.ATTEMPTS
    assert error_of(ask, graph).code == "graph_changing"


def test_a_match_whose_path_is_reweighted_before_the_closing_read_has_the_score_of_its_distance(monkeypatch):
    graph, details = load([("a", "b", 1)], {"b": "inn"}), MemoryReader.details

    def reweighting(reader, *arguments):
        reader.graph.relationships.weights[:] = 5
        return details(reader, *arguments)

    monkeypatch.setattr(MemoryReader, "details", reweighting)
    [match] = graph.nearest("a", "inn", hub_penalty=1).matches
    assert (match.distance, match.score) == (5, 5)  # nodes of degree 1 cost nothing


def turn_around(relationships):
    relationships.sources[1], relationships.targets[1] = relationships.targets[1], relationships.sources[1]


def backdate(relationships):
    relationships.properties[1]["day"] = 0


@pytest.mark.parametrize("change", [turn_around, backdate])
def test_a_path_that_breaks_its_rules_by_the_closing_read_gives_way_to_another(monkeypatch, change):
    days = [("a", "m", 1, 1), ("m", "b", 1, 2), ("m", "b", 5, 3)]
    graph, details = load([(*ends, "PAID", {"day": day}) for *ends, day in days]), MemoryReader.details
    changes = [change]

    def changing(reader, *arguments):
        while changes:
            changes.pop()(reader.graph.relationships)
        return details(reader, *arguments)

    monkeypatch.setattr(MemoryReader, "details", changing)
    answer = graph.distance("a", "b", direction="out", in_order_of="day")
    assert (answer.status, answer.distance) == ("optimal", 6)
