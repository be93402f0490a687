"""How the carriers of a keyword are found, and the trees that join them."""

import json
from functools import partial

import pytest
from films import found, taken_for
from hypothesis import given, settings
from hypothesis import strategies as st
from keyword_cases import (
    EVERY_LIST,
    PHRASE_EDGES,
    PHRASE_TEXTS,
    check_a_word_too_common_to_list,
    check_drawn_phrases,
    check_joining_drawn_keywords,
    check_phrases,
    check_phrases_behind_a_crowd,
    crowd,
)
from oracle import small_graphs

from steinerdb import SteinerDBError
from steinerdb.ledger import UNLIMITED
from steinerdb.methods.trees.table import METHODS

DECOYS = [("n2", "n3", 9), ("n3", "n4", 1), ("n4", "n5", 2)]
TEXTS = {"n1": "amber", "n2": "Amber oak", "n3": "birch", "n4": "ambers", "n5": "the ÁMBER, elm"}


@pytest.fixture
def load_values(module_db, load):
    """A node's text may be a list. No full-text index fits a `scanned` graph, as it has no labels."""

    def load_graph(edges, texts, index, *, scanned):
        setting = f"UNWIND {json.dumps(list(texts.items()))} AS row MATCH (n:g {{id: row[0]}}) SET n.keywords = row[1]"
        graph = load(edges, dict.fromkeys(texts, "text"), then=setting)
        if scanned:
            graph = module_db.define("g", labels=[])
        if index:
            graph.index.build(**({} if index is True else index))
        return graph

    return load_graph


@pytest.mark.parametrize(("scanned", "index"), [(False, False), (False, True), (True, False)])
def test_a_keyword_with_no_space_needs_its_parts_in_a_row(load_values, scanned, index):
    graph = load_values(PHRASE_EDGES, PHRASE_TEXTS, index, scanned=scanned)
    check_phrases(graph)
    assert any("scanning" in warning for warning in graph.nearest("start", "IL-6").warnings) == scanned


@pytest.mark.parametrize("scanned", [False, True])
def test_a_phrase_is_found_behind_a_crowd_that_has_its_words(load_values, small_lists, monkeypatch, scanned):
    monkeypatch.setattr("steinerdb.tuning.MOST_RANKED", 5)
    monkeypatch.setattr("steinerdb.tuning.LOOKALIKES", 5)
    graph = load_values(*crowd(), EVERY_LIST, scanned=scanned)
    for most_carriers in (2, UNLIMITED):
        check_phrases_behind_a_crowd(graph, most_carriers)
    carriers = ["100", "101", "102", "103", "104"]
    for text in ("IL-6", "上海"):
        assert sorted(node.key for node in graph.find(text, limit=5)) == carriers
        assert sorted(match["key"] for match in found(graph, text, limit=5)["matches"]) == carriers


def test_closest_chooses_among_those_that_have_a_phrase_behind_a_crowd(load_values, monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.LOOKALIKES", 1)
    monkeypatch.setattr("steinerdb.tuning.MOST_CHOICES", 5)
    graph = load_values(*crowd(), True, scanned=False)
    for source, nearest in [("0", "100"), ("104", "104")]:
        assert taken_for(graph.distance(source, "IL-6", match="closest"))["IL-6"] == nearest


@pytest.mark.parametrize(("scanned", "most_carriers"), [(False, 3), (True, UNLIMITED)])
def test_every_method_is_true_of_drawn_phrases(load_values, small_lists, scanned, most_carriers):
    check_drawn_phrases(partial(load_values, scanned=scanned), 2, most_carriers, count=8)


def test_a_phrase_does_not_span_two_properties_and_takes_no_more_round_trips(plain, load):
    load(DECOYS, TEXTS, then="MATCH (n:g {id: 'n3'}) SET n.keywords = 'amber', n.name = 'oak'")
    graph = plain.define("g", text=["keywords", "name"])
    graph.index.build()
    apart, joined = (graph.nearest("n4", keyword, method="pivot") for keyword in ("amber oak", "amber-oak"))
    assert ([match.key for match in apart.matches], [match.key for match in joined.matches]) == (["n3", "n2"], ["n2"])
    assert joined.stats.round_trips <= apart.stats.round_trips


@pytest.mark.parametrize("scanned", [False, True])
def test_labels_lists_and_later_changes(db, load, scanned):
    graph = load(DECOYS, TEXTS, index=True)
    if scanned:  # no full-text index fits a graph without labels
        graph = db.graph(graph.show().definition | {"labels": []})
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


@pytest.mark.parametrize("method", METHODS)
def test_a_word_too_common_to_list_gives_no_false_claim(shared, monkeypatch, method):
    check_a_word_too_common_to_list(shared, monkeypatch, method)


@pytest.mark.parametrize("most_carriers", [2, UNLIMITED])
@settings(max_examples=3)
@given(small_graphs(), st.data())
def test_every_method_joins_keywords_and_terminals_truly(load, most_carriers, case, data):
    check_joining_drawn_keywords(load, most_carriers, case, data)
