"""The schema indexes that steinerdb makes and drops, and finding words with and without one."""

import random

import pytest
from keyword_cases import texts_for
from oracle import grid, model, named

from steinerdb.ledger import UNLIMITED, Ledger
from steinerdb.query.opening import open_graph
from steinerdb.words import parse, words

pytestmark = pytest.mark.bare_schema

DECOYS = [("n2", "n3", 9), ("n3", "n4", 1), ("n4", "n5", 2)]
TEXTS = {"n1": "amber", "n2": "Amber oak", "n3": "birch", "n4": "ambers", "n5": "the ÁMBER, elm"}


def schema_indexes(db):
    return sorted(row["name"] for row in db.cypher("SHOW INDEXES WHERE type <> 'LOOKUP'"))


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
    graph = open_graph(load([("0", "1")], texts, index=True)._store, Ledger())
    ids = {row["key"]: row["id"] for row in db.cypher("MATCH (n:g) RETURN n.id AS key, id(n) AS id")}
    asked = sorted({word for text in texts.values() for word in words(text)})
    expected = {word: sorted(ids[key] for key in texts if word in words(texts[key])) for word in asked}
    for scanned in (False, True):
        found = graph.reader.carriers(list(map(parse, asked)), graph.text_index, UNLIMITED)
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


def test_the_text_index_follows_the_definition_and_may_vanish(db, load):
    graph = load(DECOYS, TEXTS, index=True)
    db.define("g", text=["id"])
    for warned in (True, False):
        assert bool(graph.connect(keywords=["n3", "n5"]).warnings) == warned
        graph.index.build()
    db.cypher("DROP INDEX _steinerdb_g_text")
    db.cypher("DROP INDEX _steinerdb_g_names")
    assert graph.find("N3")[0].key == "n3"
    assert "scanning" in graph.connect(keywords=["n3", "n5"]).warnings[0]
    graph.index.build()
    graph.index.drop()
    assert not db.cypher("SHOW INDEXES WHERE name = '_steinerdb_g_text'")


def test_a_refresh_keeps_the_lists_that_stand_and_drop_leaves_none(db, load, small_lists):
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
    graph.index.refresh()
    assert shards("many") == many == [{"n.since": first}] * len(many)
    assert min(row["n.since"] for row in shards("some")) > first
    assert schema_indexes(db) == ["_steinerdb_g_key", "_steinerdb_g_lists", "_steinerdb_g_names", "_steinerdb_g_text"]
    graph.index.drop()
    assert (db.cypher("MATCH (n) RETURN count(n)"), schema_indexes(db)) == (nodes, ["_steinerdb_g_key"])
    graph.drop(delete_data=True)
    assert schema_indexes(db) == []
