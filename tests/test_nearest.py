"""`nearest` through a real server, against Dijkstra's algorithm on NetworkX."""

import json
import random
from itertools import product
from statistics import mean

import pytest
from oracle import check_nearest, grid, hubs, model, named

from steinerdb import SteinerDBError
from steinerdb.nearest.methods import METHODS

SHARES = {"rare": 0.01, "some": 0.1, "many": 0.6}
KEYWORDS = [*SHARES, "some AND many", "rare OR some", "rare AND many OR some AND many"]
EVERY_LIST = {"lists": ["boundk", "pmi"], "max_k": 4}


def texts_for(truth, seed=0):
    chance = random.Random(seed)
    return {key: " ".join(word for word, share in SHARES.items() if chance.random() < share) for key in truth}


def random_trees(seed):
    chance = random.Random(seed)
    reaches = [1, 2, 10, 200]
    return [
        (f"{tree}-{v}", f"{tree}-{chance.randint(max(0, v - reach), v - 1)}", chance.choice([0, 1, 1, 2, 0.3, 9]))
        for tree, reach in enumerate(reaches)
        for v in range(1, 200)
    ]


def questions(truth, seed, repeats=1):
    chance = random.Random(seed)
    return [(chance.choice(sorted(truth)), *rest) for rest in product(KEYWORDS, [1, 3, 4, 25]) for _ in range(repeats)]


@pytest.mark.parametrize(("seed", "most_carriers"), [(0, 5_000), (1, 40)])
def test_on_trees_boundk_and_pivot_equal_brute_force(load, small_lists, monkeypatch, seed, most_carriers):
    monkeypatch.setattr("steinerdb.verbs.nearest.MOST_CARRIERS", most_carriers)
    truth = model(edges := random_trees(seed))
    graph = load(edges, texts := texts_for(truth, seed))
    assert graph.index.build(**EVERY_LIST).keywords == 2
    for (source, keywords, k), method in product(questions(truth, seed, 3), ["boundk", "pivot"]):
        answer = graph.nearest(source, keywords, k=k, method=method)
        assert check_nearest(truth, texts, source, keywords, k, answer) == pytest.approx(1)
        assert answer.index == "unverified"
        assert answer.stats.arcs_read == 0 or not answer.matches


@pytest.mark.parametrize("method", ["boundk", "pivot", "pmi"])
def test_lists_spare_reading_the_carriers(load, small_lists, method):
    truth = model(edges := named(grid(30, 30)))
    graph = load(edges, texts_for(truth))
    graph.index.build(**EVERY_LIST)
    within, beyond = (graph.nearest("400", "many", k=k, method=method) for k in (4, 200))
    assert (len(within.matches), len(beyond.matches)) == (4, 200)
    assert within.stats.index_entries < beyond.stats.index_entries / 4


@pytest.mark.parametrize("edges", [named(grid(45, 45)), named(hubs(2500))], ids=["grid", "hubs"])
def test_every_method_is_true_of_larger_graphs(load, small_lists, edges):
    truth = model(edges)
    graph = load(edges, texts := texts_for(truth))
    for source, keywords, k in questions(truth, 2)[::5]:
        answer = graph.nearest(source, keywords, k=k)
        assert (check_nearest(truth, texts, source, keywords, k, answer), answer.status) == (1, "optimal")
    graph.index.build(**EVERY_LIST)
    of_auto = []
    for source, keywords, k in questions(truth, 3):
        answers = {method: graph.nearest(source, keywords, k=k, method=method) for method in METHODS}
        assert {answer.index for answer in answers.values()} == {"unverified"}
        ratio = {method: check_nearest(truth, texts, source, keywords, k, one) for method, one in answers.items()}
        assert 1 == ratio["exact"] <= ratio["auto"] <= ratio["pivot"] <= ratio["pmi"] >= ratio["boundk"]
        of_auto.append(ratio["auto"])
    assert mean(of_auto) <= 1.03


def test_beyond_its_lists_auto_reads_the_carriers_unless_they_are_too_many(load, small_lists, monkeypatch):
    """The source's pivots are the two hubs, and each lists six of its leaves."""
    leaves = [(hub, f"{hub}{n}", n) for hub, size in [("near", 30), ("far", 60)] for n in range(1, size)]
    edges = [("s", "near", 1), ("near", "far", 99), *leaves]
    graph = load(edges, {leaf: "inn" for _, leaf, _ in leaves}, index=True)

    def distances():
        return [match.distance for match in graph.nearest("s", "inn", k=8, max_arcs=0).matches]

    assert distances() == [2, 3, 4, 5, 6, 7, 8, 9]
    monkeypatch.setattr("steinerdb.verbs.nearest.MOST_CARRIERS", 40)
    assert distances() == [2, 3, 4, 5, 6, 7, 101, 102]


@pytest.mark.parametrize("frozen", [False, True])
def test_exact_labels_give_the_nearest_and_prove_it_only_if_the_graph_is_frozen(load, frozen):
    truth = model(edges := named(grid(25, 25)))
    graph = load(edges, texts := texts_for(truth), frozen=frozen)
    graph.index.build(exact=True)
    for source, keywords, k in questions(truth, 4):
        answer = graph.nearest(source, keywords, k=k)
        assert check_nearest(truth, texts, source, keywords, k, answer) == 1
        assert (answer.stats.round_trips <= 6, answer.stats.arcs_read) == (True, 0)
        assert (answer.status == "optimal") == frozen or answer.matches[-1].distance == 0


@pytest.mark.parametrize("method", METHODS)
def test_the_source_labels_and_too_few_matches(db, load, method):
    graph = load([("s", "a", 1), ("a", "b", 2), ("x", "y", 1)], {"s": "inn", "b": "inn", "y": "inn ferry"})
    db.cypher("MATCH (n:g) WHERE n.id IN ['a', 'b'] SET n:Hospital")
    graph.index.build(**EVERY_LIST)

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


def test_a_carrier_on_an_island_does_not_make_exact_read_everything(load):
    edges = [*named(hubs(20_000)), ("x", "y", 1)]
    answer = load(edges, {"y": "inn", "3": "inn"}).nearest("500", "inn", method="exact")
    assert (answer.status, [match.key for match in answer.matches]) == ("optimal", ["3"])
    assert answer.stats.arcs_read < len(edges)


def test_a_budget_leaves_true_matches(load):
    truth = model(edges := named(grid(30, 30)))
    graph = load(edges, texts := texts_for(truth), index=True)
    for method, max_arcs in product(["auto", "exact"], [0, 100, 500]):
        answer = graph.nearest("400", "some", k=40, method=method, max_arcs=max_arcs)
        check_nearest(truth, texts, "400", "some", 40, answer)
        assert answer.stats.arcs_read <= max_arcs
        assert answer.status == ("feasible" if max_arcs or method == "auto" else "budget_exhausted")


def test_a_rebuild_keeps_the_lists_that_stand_and_drop_leaves_none(db, load, small_lists):
    truth = model(edges := named(grid(20, 20)))
    graph = load(edges, texts_for(truth))
    nodes = db.cypher("MATCH (n) RETURN count(n)")

    def shards(word):
        return db.cypher("MATCH (n:_steinerdb_g_lists) WHERE n.key ENDS WITH $word RETURN n.since", {"word": word})

    first = graph.index.build().build
    many = shards("many")
    db.cypher(
        "MATCH (n:g {id: '7'}) SET n.keywords = CASE WHEN n.keywords CONTAINS 'many' THEN 'many ' ELSE '' END + 'some'"
    )
    second = graph.index.build().build
    assert shards("many") == many == [{"n.since": first}] * len(many)
    assert {row["n.since"] for row in shards("some")} == {second}
    graph.index.drop()
    assert db.cypher("MATCH (n) RETURN count(n)") == nodes
    assert not db.cypher("SHOW INDEXES WHERE name = '_steinerdb_g_lists'")


def test_matches_are_shown(load, cli):
    graph = load([("s", "a", 1), ("a", "b", 2.5)], {"a": "inn", "b": "inn"}, index=True)
    assert cli("nearest", "s", "inn", "-g", "g").out.startswith(" 1    a\n 3.5  b\n\n2 matches, optimal")
    assert cli("nearest", "s", "inn", "-g", "g", "-k", 1, "--method", "pivot").out.startswith("~1  a\n\n1 match (~ by")
    none = cli("nearest", "s", "quartz", "-g", "g")
    assert (none.status, none.out[:10]) == (0, "no matches")
    [match] = json.loads(cli("nearest", "s", "inn", "-g", "g", "-k", 1, "--json", "--properties", "id").out)["matches"]
    assert (match["key"], match["distance"], match["confirmed"], match["properties"]) == ("a", 1, True, {"id": "a"})
    assert graph.nearest("s", "inn").to_pandas().distance.tolist() == [1, 3.5]


@pytest.mark.parametrize(
    ("options", "mention"),
    [
        ({"keywords": ["inn"]}, "one text"),
        ({"keywords": "inn OR"}, "lacks a word"),
        ({"k": 0}, "`k` is 0"),
        ({"source": "nope"}, "'nope'"),
        ({"method": "boundk"}, "index build --graph g --lists boundk`"),
    ],
)
def test_a_bad_request_is_refused_by_name(load, options, mention):
    with pytest.raises(SteinerDBError) as raised:
        load([("a", "b")], index=True).nearest(**{"source": "a", "keywords": "inn", **options})
    assert mention in str(raised.value)
