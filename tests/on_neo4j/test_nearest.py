"""`nearest` through a real server, against Dijkstra's algorithm on NetworkX."""

import json

import pytest
from commits import commit_nothing
from keyword_cases import (
    EVERY_LIST,
    check_auto_with_no_index,
    check_every_nearest_method,
    check_lists_on_trees,
    questions,
    random_trees,
    texts_for,
)
from oracle import check_nearest, grid, hubs, model, named

from steinerdb.methods.nearest.table import METHODS


@pytest.mark.parametrize(("seed", "most_carriers"), [(0, 5_000), (1, 40)])
def test_on_trees_boundk_and_pivot_equal_brute_force(module_db, load, small_lists, monkeypatch, seed, most_carriers):
    monkeypatch.setattr("steinerdb.tuning.MOST_CARRIERS", most_carriers)
    truth = model(edges := random_trees(seed))
    graph = load(edges, texts := texts_for(truth, seed))
    assert graph.index.build(**EVERY_LIST).keywords == 2
    commit_nothing(module_db)
    check_lists_on_trees(graph, truth, texts, questions(truth, seed)[::2])


def test_every_method_is_true_of_a_larger_graph(load, small_lists):
    truth = model(edges := named(hubs(2500)))
    graph = load(edges, texts := texts_for(truth))
    check_auto_with_no_index(graph, truth, texts)
    graph.index.build(**EVERY_LIST)
    check_every_nearest_method(graph, truth, texts, questions(truth, 3)[::3], "current")


@pytest.mark.parametrize("frozen", [False, True])
def test_exact_labels_give_the_nearest_and_after_a_commit_prove_it_only_if_the_graph_is_frozen(load, frozen):
    truth = model(edges := named(grid(25, 25)))
    graph = load(edges, texts := texts_for(truth), frozen=frozen, index={"exact": True}, unverified=True)
    for source, keywords, k in questions(truth, 4)[::3]:
        answer = graph.nearest(source, keywords, k=k)
        assert check_nearest(truth, texts, source, keywords, k, answer) == 1
        assert (answer.stats.round_trips <= 6, answer.stats.arcs_read) == (True, 0)
        assert (answer.status == "optimal") == frozen or answer.matches[-1].distance == 0


@pytest.mark.parametrize("method", METHODS)
def test_the_source_labels_and_too_few_matches(shared, method):
    edges, texts = [("s", "a", 1), ("a", "b", 2), ("x", "y", 1)], {"s": "inn", "b": "inn", "y": "inn ferry"}
    graph = shared(edges, texts, then="MATCH (n:g) WHERE n.id IN ['a', 'b'] SET n:Hospital", index=EVERY_LIST)

    def found(keywords):
        answer = graph.nearest("s", keywords, method=method)
        assert answer.status in ("optimal", "feasible")
        return [(match.key, match.distance) for match in answer.matches]

    assert found("INN") == [("s", 0), ("b", 3)]
    assert found(":Hospital") == [("a", 1), ("b", 3)]
    assert found(":Hospital AND inn") == [("b", 3)]
    assert found(":g") == [("s", 0), ("a", 1), ("b", 3)]
    assert found("ferry") == found("quartz") == found(":Nothing") == []
    assert graph.nearest("s", "inn", method=method, timeout=0).status == "budget_exhausted"


def test_matches_are_shown(load, cli):
    graph = load([("s", "a", 1), ("a", "b", 2.5)], {"a": "inn", "b": "inn"}, index=True)
    assert cli("nearest", "s", "inn", "-g", "g").out.startswith(" 1    a\n 3.5  b\n\n2 matches, optimal")
    assert cli("nearest", "s", "inn", "-g", "g", "-k", 1, "--method", "pivot").out.startswith("~1  a\n\n1 match (~ by")
    none = cli("nearest", "s", "quartz", "-g", "g")
    assert (none.status, none.out[:10]) == (0, "no matches")
    [match] = json.loads(cli("nearest", "s", "inn", "-g", "g", "-k", 1, "--json", "--properties", "id").out)["matches"]
    assert (match["key"], match["distance"], match["confirmed"], match["properties"]) == ("a", 1, True, {"id": "a"})
    assert graph.nearest("s", "inn").to_pandas().distance.tolist() == [1, 3.5]
