"""How the carriers of a keyword are found, and the trees that join them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keyword_cases import check_a_word_too_common_to_list, check_joining_drawn_keywords
from oracle import small_graphs

from steinerdb import SteinerDBError
from steinerdb.ledger import UNLIMITED
from steinerdb.methods.trees.table import METHODS

DECOYS = [("n2", "n3", 9), ("n3", "n4", 1), ("n4", "n5", 2)]
TEXTS = {"n1": "amber", "n2": "Amber oak", "n3": "birch", "n4": "ambers", "n5": "the ÁMBER, elm"}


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
