"""Keywords: what a word is, how its carriers are found, and the trees that join them."""

import random
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import check_answer, model, named, small_graphs

from steinerdb import SteinerDBError
from steinerdb.meter import UNLIMITED
from steinerdb.steiner.methods import METHODS, run
from steinerdb.store.keywords import carriers_among
from steinerdb.words import Clause, parse, words

DECOYS = [("n2", "n3", 9), ("n3", "n4", 1), ("n4", "n5", 2)]
TEXTS = {"n1": "amber", "n2": "Amber oak", "n3": "birch", "n4": "ambers", "n5": "the ÁMBER, elm"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The Café, the CAFE\u0301S!", ["the", "cafe", "the", "cafes"]),
        ("Straße Łódź Ærø İzmir", ["strasse", "lodz", "aero", "izmir"]),
        ("don\u2019t x-ray a_b 3.14 U.S.A. (C++)", ["don't", "x", "ray", "a_b", "3.14", "u.s.a", "c"]),
        ("Ἀθῆναι हिन्दी 한국 東京", ["αθηναι", "हिन्दी", "한국", "東", "京"]),
    ],
)
def test_words(text, expected):
    assert words(text) == expected


def test_and_binds_tighter_than_or():
    assert parse("New York AND :Big City OR or") == [Clause(("new", "york"), ("Big City",)), Clause(("or",), ())]


def test_the_full_text_index_and_the_scan_agree_with_the_tokeniser(db, load):
    chance = random.Random(0)
    pieces = [
        *"abeisAS17 ",
        *"  .,'_-:;/\\\"*([",
        "é",
        "E\u0301",
        "ß",
        "ss",
        "Æ",
        "ﬁ",
        "ø",
        "İ",
        "ς",
        "Σ",
        "ж",
        "東",
        "カ",
        "\u2019",
    ]
    texts = {str(i): "".join(chance.choices(pieces, k=6)) for i in range(300)} | {"stop": "to be or not"}
    inquiry = load([("0", "1")], texts, index=True)._opened()
    ids = {row["key"]: row["id"] for row in db.cypher("MATCH (n:g) RETURN n.id AS key, id(n) AS id")}
    asked = sorted({word for text in texts.values() for word in words(text)})
    expected = {word: sorted(ids[key] for key in texts if word in words(texts[key])) for word in asked}
    for scanned in (False, True):
        found = inquiry.carriers(asked, UNLIMITED)
        assert {word: one.ids for word, one in zip(asked, found, strict=True)} == expected
        assert {one.scanned for one in found} == {scanned}
        db.cypher("DROP INDEX _steinerdb_g_text IF EXISTS")


@pytest.mark.parametrize("index", [False, True])
def test_the_best_carrier_is_chosen_and_shown(db, load, cli, index):
    db.cypher("DROP INDEX _steinerdb_g_text IF EXISTS")
    graph = load(DECOYS, TEXTS, index=index)
    answer = graph.connect(keywords=["amber", "BIRCH"])
    [tree] = answer.trees
    assert (answer.status, tree.cost, tree.keywords) == ("optimal", 3, {"amber": "n5", "BIRCH": "n3"})
    assert any("scanning" in warning for warning in answer.warnings) != index
    assert '● n5 matches "amber"' in cli("connect", "n3", "--keyword", "amber", "--graph", "g").out

    def cost(*keywords, terminals=("n3",)):
        return graph.connect(terminals, keywords=keywords).trees[0].cost

    assert [cost("amber AND oak"), cost("oak OR elm"), cost("amber oak OR ambers"), cost("birch")] == [9, 3, 1, 0]
    assert cost("amber", "elm", terminals=()) == 0
    assert graph.connect(["n1"], keywords=["birch"]).status == "disconnected"


@pytest.mark.parametrize("index", [False, True])
def test_labels_lists_and_later_changes(db, load, index):
    graph = load(DECOYS, TEXTS, index=index)
    db.cypher("MATCH (n {id: 'n2'}) SET n:`Old Tree`")
    db.cypher("MATCH (n {id: 'n4'}) SET n.keywords = ['new amber', 'ash']")
    db.cypher("MATCH (n {id: 'n5'}) SET n.keywords = 7")
    for keyword, key in [(":Old Tree", "n2"), ("amber AND :Old Tree", "n2"), ("amber", "n4"), ("ash new", "n4")]:
        assert graph.connect(["n3"], keywords=[keyword]).trees[0].keywords == {keyword: key}


def test_a_keyword_that_nothing_carries_is_named_or_skipped(load):
    graph = load(DECOYS, TEXTS, index=True)
    for keyword in ("quartz", "amb*", "elm AND oak", ":Nothing", 'x") OR y:/.*/'):
        with pytest.raises(SteinerDBError) as raised:
            graph.connect(keywords=["amber", keyword])
        assert (raised.value.code, raised.value.unresolved[0].name) == ("unknown_keyword", keyword)
    answer = graph.connect(["n3"], keywords=["quartz", "elm"], on_unresolved="skip")
    assert (answer.trees[0].keywords, answer.unresolved[0].reason) == ({"elm": "n5"}, "no_carrier")


def test_the_text_index_follows_the_definition_and_may_vanish(db, load):
    graph = load(DECOYS, TEXTS, index=True)
    db.define("g", text=["id"])
    for warned in (True, False):
        assert bool(graph.connect(keywords=["n3", "n5"]).warnings) == warned
        graph.index.build()
    db.cypher("DROP INDEX _steinerdb_g_text")
    assert "scanning" in graph.connect(keywords=["n3", "n5"]).warnings[0]
    graph.index.build()
    graph.index.drop()
    assert not db.cypher("SHOW INDEXES WHERE name = '_steinerdb_g_text'")


@pytest.mark.parametrize("method", METHODS)
def test_a_word_too_common_to_list_gives_no_false_claim(load, monkeypatch, method):
    monkeypatch.setattr("steinerdb.verbs.connect.MOST_CARRIERS", 3)
    edges = [(str(i), str(i + 1), 1) for i in range(30)] + [("island", "shore", 1)]
    texts = {str(i): "common" for i in range(28)} | {"shore": "common"}
    graph = load(edges, texts, index=True)
    answer = graph.connect(["30"], keywords=["common"], method=method)
    assert answer.lower_bound <= answer.trees[0].cost == 3
    assert graph.connect(["island"], keywords=["common"], method=method).trees[0].cost == 1


@pytest.mark.parametrize("out_of_time", [False, True])
def test_no_tree_runs_past_a_carrier_that_the_sample_lacks(load, monkeypatch, out_of_time):
    def run_to_the_deadline(method, question):
        finished = run(method, question)
        question.graph.meter.deadline = 0
        return finished

    monkeypatch.setattr("steinerdb.verbs.connect.MOST_CARRIERS", 1)
    if out_of_time:
        monkeypatch.setattr("steinerdb.verbs.connect.run", run_to_the_deadline)
    # A chain of carriers that starts far from the terminal, and one that ends there: one sample must lack the nearest.
    edges = [("start", "a0", 1), ("start", "b3", 2)]
    edges += [(f"{chain}{i}", f"{chain}{i + 1}", 1) for chain in "ab" for i in range(3)]
    groups = [[f"{chain}{i}" for i in range(4)] for chain in "ab"]
    graph = load(edges, {key: f"word{key[0]}" for group in groups for key in group}, index=True)
    for method in METHODS:
        answer = graph.connect(["start"], keywords=["worda", "wordb"], method=method, top=3)
        check_answer(model(edges), [["start"], *groups], answer)
        assert [tree.cost for tree in answer.trees] == [3]


def test_a_deadline_after_the_lookup_of_carriers_does_not_repeat_it(load, monkeypatch):
    lookups = []

    def look_up_to_the_deadline(live, keyword, ids):
        lookups.append(found := carriers_among(live, keyword, ids))
        live.meter.deadline = 0
        return found

    monkeypatch.setattr("steinerdb.verbs.connect.MOST_CARRIERS", 1)
    monkeypatch.setattr("steinerdb.verbs.connect.carriers_among", look_up_to_the_deadline)
    # The trees to a or b all trim to the edge to the gate, so the search goes on to refill its list.
    edges = [("start", "gate", 1), ("gate", "a", 1), ("gate", "b", 1), ("a", "b", 1)]
    edges += [("gate", "via", 1), ("via", "a", 1), ("via", "b", 1)]
    graph = load(edges, dict.fromkeys(["a", "b", "gate"], "word"), index=True)
    answer = graph.connect(["start"], keywords=["word"], top=3)
    assert [tree.cost for tree in answer.trees] == [1]
    assert len(lookups) == 1


@pytest.mark.parametrize("most_carriers", [2, UNLIMITED])
@settings(max_examples=12)
@given(small_graphs(), st.data())
def test_every_method_joins_keywords_and_terminals_truly(load, most_carriers, case, data):
    keys, edges = [str(node) for node in range(case[0])], named(case[1])
    groups = data.draw(st.lists(st.lists(st.sampled_from(keys), min_size=1, unique=True), min_size=1, max_size=3))
    texts = {key: " ".join(f"w{i}" for i, group in enumerate(groups) if key in group) for key in keys}
    terminals = data.draw(st.lists(st.sampled_from(keys), max_size=2, unique=True))
    graph = load(edges, texts, index=True)
    for method in METHODS:
        with patch("steinerdb.verbs.connect.MOST_CARRIERS", most_carriers):
            answer = graph.connect(terminals, keywords=[f"w{i}" for i in range(len(groups))], method=method, top=2)
        check_answer(model(edges, keys), groups + [[key] for key in terminals], answer)
        assert all(tree.keywords[f"w{i}"] in group for tree in answer.trees for i, group in enumerate(groups))
