"""Questions with keywords, and the checks of them that both stores must pass."""

import random
from itertools import product
from statistics import mean
from unittest.mock import patch

import pytest
from hypothesis import strategies as st
from oracle import check_answer, check_nearest, model, named

from steinerdb.methods.nearest.table import METHODS as NEAREST_METHODS
from steinerdb.methods.trees.table import METHODS as CONNECT_METHODS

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


def check_a_word_too_common_to_list(load, monkeypatch, method):
    monkeypatch.setattr("steinerdb.tuning.MOST_CARRIERS", 3)
    edges = [(str(i), str(i + 1), 1) for i in range(30)] + [("island", "shore", 1)]
    texts = {str(i): "common" for i in range(28)} | {"shore": "common"}
    graph = load(edges, texts, index=True)
    answer = graph.connect(["30"], keywords=["common"], method=method)
    assert answer.lower_bound <= answer.trees[0].cost == 3
    assert graph.connect(["island"], keywords=["common"], method=method).trees[0].cost == 1


def check_joining_drawn_keywords(load, most_carriers, case, data):
    keys, edges = [str(node) for node in range(case[0])], named(case[1])
    groups = data.draw(st.lists(st.lists(st.sampled_from(keys), min_size=1, unique=True), min_size=1, max_size=3))
    texts = {key: " ".join(f"w{i}" for i, group in enumerate(groups) if key in group) for key in keys}
    terminals = data.draw(st.lists(st.sampled_from(keys), max_size=2, unique=True))
    graph = load(edges, texts, index=True)
    for method in CONNECT_METHODS:
        with patch("steinerdb.tuning.MOST_CARRIERS", most_carriers):
            answer = graph.connect(terminals, keywords=[f"w{i}" for i in range(len(groups))], method=method, top=2)
        check_answer(model(edges, keys), groups + [[key] for key in terminals], answer)
        assert all(tree.keywords[f"w{i}"] in group for tree in answer.trees for i, group in enumerate(groups))


def check_lists_on_trees(graph, truth, texts, asked):
    for (source, keywords, k), method in product(asked, ["boundk", "pivot"]):
        answer = graph.nearest(source, keywords, k=k, method=method)
        assert check_nearest(truth, texts, source, keywords, k, answer) == pytest.approx(1)
        assert answer.index == "unverified"
        assert answer.stats.arcs_read == 0 or not answer.matches


def check_auto_with_no_index(graph, truth, texts):
    for source, keywords, k in questions(truth, 2)[::5]:
        answer = graph.nearest(source, keywords, k=k)
        assert (check_nearest(truth, texts, source, keywords, k, answer), answer.status) == (1, "optimal")


def check_every_nearest_method(graph, truth, texts, asked, state="unverified"):
    of_auto = []
    for source, keywords, k in asked:
        answers = {method: graph.nearest(source, keywords, k=k, method=method) for method in NEAREST_METHODS}
        assert {answer.index for answer in answers.values()} == {state}
        ratio = {method: check_nearest(truth, texts, source, keywords, k, one) for method, one in answers.items()}
        assert 1 == ratio["exact"] <= ratio["auto"] <= ratio["pivot"] <= ratio["pmi"] >= ratio["boundk"]
        of_auto.append(ratio["auto"])
    assert mean(of_auto) <= 1.03
