"""Questions with keywords, and the checks of them that both stores must pass."""

import random
from itertools import product
from statistics import mean
from unittest.mock import patch

import networkx as nx
import pytest
from builds import GRAPH_LISTS
from hypothesis import strategies as st
from oracle import check_answer, check_nearest, grid, model, named
from phrase_oracle import drawn_phrase, drawn_text, has, written

from steinerdb.methods.nearest.table import METHODS as NEAREST_METHODS
from steinerdb.methods.trees.table import METHODS as CONNECT_METHODS

SHARES = {"rare": 0.01, "some": 0.1, "many": 0.6}
KEYWORDS = [*SHARES, "some AND many", "rare OR some", "rare AND many OR some AND many"]
EVERY_LIST = GRAPH_LISTS | {"lists": ["boundk", "pmi", *GRAPH_LISTS["lists"]], "max_k": 4}

PHRASE_TEXTS = {
    "hyphen": "serum il-6",
    "space": "IL 6",
    "bracket": "Íl (6)",
    "apart": "IL-2 on day 6",
    "reversed": "6-IL",
    "longer": "IL-60 or IL-6.5, day 6",
    "two values": ["IL", "6", "晚上", "海"],
    "second value": ["day", "IL-6"],
    "shanghai": "上海大学",
    "spaced": "上\u3000海",
    "at sea": "海上风电",
    "two sentences": "晚上。海边",
    "unknown letter": "上〆海 IL〆6",
    "twice": "Bora Bora",
    "once": "Bora",
    "shirt": "白いTシャツ",
    "not a shirt": "シャツ T",
}
IL_6 = {"hyphen", "space", "bracket", "second value"}
PHRASES = {
    "IL-6": IL_6,
    "il/6": IL_6,
    "IL 6": IL_6 | {"apart", "reversed", "longer", "two values", "unknown letter"},
    "6-il": {"reversed"},
    "IL-6 day": {"second value"},
    "上海": {"shanghai", "spaced"},
    "上。海": {"shanghai", "spaced", "two sentences"},
    "海上 OR il-2 AND day": {"at sea", "apart"},
    "上海学": set(),
    "bora-bora": {"twice"},
    "-".join(["bora"] * 200): set(),
    "(bora)": {"twice", "once"},
    "tシャツ": {"shirt"},
}
PHRASE_EDGES = [("start", key, 1) for key in PHRASE_TEXTS]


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
    graph = load(edges, texts, index=GRAPH_LISTS)
    answer = graph.connect(["30"], keywords=["common"], method=method)
    assert answer.lower_bound <= answer.trees[0].cost == 3
    assert graph.connect(["island"], keywords=["common"], method=method).trees[0].cost == 1


def check_joining_drawn_keywords(load, most_carriers, case, data):
    keys, edges = [str(node) for node in range(case[0])], named(case[1])
    groups = data.draw(st.lists(st.lists(st.sampled_from(keys), min_size=1, unique=True), min_size=1, max_size=3))
    texts = {key: " ".join(f"w{i}" for i, group in enumerate(groups) if key in group) for key in keys}
    terminals = data.draw(st.lists(st.sampled_from(keys), max_size=2, unique=True))
    graph = load(edges, texts, index=GRAPH_LISTS)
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


def check_phrases(graph):
    """Of PHRASE_EDGES and PHRASE_TEXTS."""
    for keyword, keys in PHRASES.items():
        assert {match.key for match in graph.nearest("start", keyword, k=99).matches} == keys, keyword
    for text in ("IL-6", "上海", "bora-bora"):
        assert {node.key for node in graph.find(text)} == PHRASES[text], text
    [tree] = graph.connect(keywords=["6-il", "海上", "day", "il-2"]).trees
    assert tree.keywords == {"6-il": "reversed", "海上": "at sea", "day": "apart", "il-2": "apart"}


def crowd():
    """A chain whose first hundred nodes only seem to have the phrases, some even to the server's patterns."""
    texts = {str(i): ["6 IL-6.5", "海上", "Bora"] for i in range(100)}
    texts |= {str(i): ["上海 IL-6 and Bora Bora are among the many words of a long text"] for i in range(100, 105)}
    mixed = random.Random(1).sample(sorted(texts), len(texts))  # so that no order of an index puts the five first
    return [(str(i), str(i + 1), 1) for i in range(104)], {key: texts[key] for key in mixed}


def check_phrases_behind_a_crowd(graph, most_carriers):
    for keyword in ("IL-6", "上海", "bora-bora"):
        with patch("steinerdb.tuning.MOST_CARRIERS", most_carriers):
            answers = [graph.nearest("0", keyword, k=4, method=method) for method in NEAREST_METHODS]
            joined = graph.connect(["0"], keywords=[keyword])
        assert {tuple(match.distance for match in answer.matches) for answer in answers} == {(100, 101, 102, 103)}
        assert "stale" not in {answer.index for answer in answers}
        assert joined.lower_bound <= joined.trees[0].cost == 100


def check_drawn_phrases(load, seed, most_carriers, count):
    """`load` takes a list of values for each node. One keyword in three has two phrases."""
    chance, truth = random.Random(seed), model(edges := named(grid(12, 12, seed)))
    drawn = {key: [drawn_text(chance) for _ in range(chance.randint(1, 2))] for key in truth}
    graph = load(edges, {key: [written(text, chance) for text in texts] for key, texts in drawn.items()}, EVERY_LIST)
    for _ in range(count):
        phrases = [drawn_phrase(chance) for _ in range(chance.choice([1, 1, 2]))]
        keyword = " ".join(written(phrase, chance) for phrase in phrases)
        group = [key for key in truth if all(any(has(text, phrase) for text in drawn[key]) for phrase in phrases)]
        source, k = chance.choice(sorted(truth)), chance.choice([1, 4, 200])
        with patch("steinerdb.tuning.MOST_CARRIERS", most_carriers):
            for method in NEAREST_METHODS:
                answer = graph.nearest(source, keyword, k=k, method=method)
                check_nearest(truth, dict.fromkeys(group, "it"), source, "it", k, answer)
                assert len(answer.matches) == min(k, len(group)), (keyword, method)
                assert answer.index != "stale"
            if group:
                answer = graph.connect([source], keywords=[keyword], method=chance.choice(list(CONNECT_METHODS)))
                nearest = min(map(nx.single_source_dijkstra_path_length(truth, source).get, group))
                assert answer.trees[0].keywords[keyword] in group
                assert answer.lower_bound <= nearest <= answer.trees[0].cost
                assert answer.status != "optimal" or answer.trees[0].cost == nearest
