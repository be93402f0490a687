"""Definitions and names, on data that steinerdb did not load."""

import pytest

from steinerdb import SteinerDBError

FILMS = """
CREATE (ada:Person {name: 'Ada', no: 7}), (bob:Person {name: 'Bob', no: '007'}), (cy:Person {name: 'Cy=a:b'}),
  (film:Movie {title: 'Heat'}), (usa:Country {name: 'USA'}),
  (:Person {name: 'Twin'})-[:KNOWS]->(:Person {name: 'Twin'}),
  (ada)-[:ACTED_IN {cost: 2}]->(film), (cy)-[:DIRECTED {cost: 3}]->(film), (cy)-[:KNOWS {cost: 4}]->(bob),
  (ada)-[:BORN_IN {cost: 1}]->(usa), (bob)-[:BORN_IN {cost: 1}]->(usa)
"""
ADA_AND_BOB = ["Person:name=Ada", "Person:name=Bob"]


@pytest.fixture
def films(db):
    db.cypher(FILMS)
    return db


def names(answer):
    return [node.name for node in answer.trees[0].nodes]


def test_the_whole_database_needs_no_set_up_and_is_not_written_to(films):
    before = films.cypher("MATCH (n) RETURN properties(n), labels(n)")
    answer = films.graph().connect(ADA_AND_BOB)
    assert names(answer) == ["Ada", "USA", "Bob"]
    assert (answer.trees[0].cost, answer.index) == (2, "none")
    assert all(node.key == node.element_id for node in answer.trees[0].nodes)
    assert films.cypher("MATCH (n) RETURN properties(n), labels(n)") == before


def test_the_whole_database_can_be_indexed_and_hides_the_catalog(films):
    films.define("people", labels=["Person"])
    whole = films.graph()
    assert whole.index.build().nodes == whole.show().nodes == 7
    assert whole.connect(ADA_AND_BOB, method="sketchls").index == "current"
    assert films.graphs() == ["people"]
    [entry, *_] = films.cypher("MATCH (n:_steinerdb) RETURN elementId(n) AS id")
    with pytest.raises(SteinerDBError, match="No node"):
        whole.connect([entry["id"]])


@pytest.mark.parametrize("view", [{"labels": ["Person", "Movie"]}, {"types": ["ACTED_IN", "DIRECTED", "KNOWS"]}])
def test_labels_and_types_bound_the_graph_stored_or_not(films, view):
    stored = films.define("v", weight="cost", **view)
    stored.index.build()
    for graph, method in [(stored, "sketch"), (stored, "star"), (films.graph({"weight": "cost", **view}), "auto")]:
        answer = graph.connect(ADA_AND_BOB, method=method)
        assert (names(answer), answer.trees[0].cost) == (["Ada", "Heat", "Cy=a:b", "Bob"], 9)


@pytest.mark.parametrize(
    ("key", "keys"),
    [
        ("no", ["7", None, None, "007"]),
        (
            {"Person": "name", "Movie": "title"},
            ["Person:name=Ada", "Movie:title=Heat", "Person:name=Cy=a:b", ADA_AND_BOB[1]],
        ),
    ],
)
def test_every_key_is_accepted_back(films, key, keys):
    graph = films.define("v", labels=["Person", "Movie"], key=key)
    nodes = graph.connect(ADA_AND_BOB).trees[0].nodes
    assert [node.key for node in nodes] == [k or node.element_id for k, node in zip(keys, nodes, strict=True)]
    for form in (lambda n: n.key, lambda n: {"key": n.key}, lambda n: {"element_id": n.element_id}):
        assert graph.connect(list(map(form, nodes))).trees[0].nodes == nodes


def test_a_pattern_fits_an_integer_but_a_mapping_is_never_parsed(films):
    graph = films.graph()
    assert names(graph.connect(["Person:no=7"])) == ["Ada"]
    assert names(graph.connect(["Person:no=007"])) == ["Bob"]
    assert names(graph.connect([{"label": "Person", "property": "no", "value": 7}])) == ["Ada"]
    for name in [{"label": "Person", "property": "no", "value": "7"}, {"key": "Person:no=7"}, "Person:no=" + "9" * 30]:
        with pytest.raises(SteinerDBError, match="No node"):
            graph.connect([name])


def test_a_key_comes_before_a_pattern(load):
    graph = load([("g:id=b", "a"), ("a", "b")])
    assert [node.key for node in graph.connect(["g:id=b", "a"]).trees[0].nodes] == ["g:id=b", "a"]


def test_unresolved_names_are_errors_unless_skipped(films):
    graph = films.define("v", labels=["Person"], key="name")
    with pytest.raises(SteinerDBError) as raised:
        graph.connect(["Twin", "Nobody", "Bob", "Country:name=USA"])
    twin, nobody, outside = raised.value.unresolved
    assert (raised.value.code, twin.reason, nobody.reason, outside.reason) == (
        "ambiguous_name",
        "ambiguous",
        "not_found",
        "not_found",
    )
    assert graph.connect(twin.candidates).trees[0].terminals == twin.candidates  # "Twin" would not be unique

    answer = graph.connect(["Nobody", "Bob", "Bob"], on_unresolved="skip")
    assert (names(answer), answer.status, answer.unresolved) == (["Bob"], "optimal", (nobody,))
    with pytest.raises(SteinerDBError, match="'Nobody'"):
        graph.connect(["Nobody"], on_unresolved="skip")


@pytest.mark.parametrize("odd", ["`) DETACH DELETE n //", "a b a`b {{labels}} $ids ü'\" a\nb"])
def test_odd_names_stay_names(db, odd):
    name = "`" + odd.replace("`", "``") + "`"
    db.cypher(f"CREATE (:{name} {{{name}: 'x'}})-[:{name} {{{name}: 3}}]->(:{name} {{{name}: $odd}})", {"odd": odd})
    graph = db.define("." + odd, labels=[odd], types=[odd], key=odd, weight=odd)
    graph.index.build()
    [edge] = graph.connect(["x", odd], method="sketchls").trees[0].edges
    assert (edge.source, edge.type, edge.target, edge.weight) == ("x", odd, odd, 3)


@pytest.mark.parametrize("name", ["a\\u0060b", "a\\b", "", "a\0", "_steinerdb_graph", 5])
def test_names_that_cannot_be_quoted_or_are_ours_are_refused(db, name):
    for call in (lambda: db.define("v", labels=[name]), lambda: db.define(name), lambda: db.graph({"weight": name})):
        with pytest.raises(SteinerDBError) as raised:
            call()
        assert raised.value.code == "invalid_name"


@pytest.mark.parametrize(
    ("view", "mention"),
    [({"labels": ["person"]}, "Did you mean 'Person'"), ({"weight": "cots"}, "'cost'"), ({"label": "x"}, "no field")],
)
def test_a_misspelt_definition_is_refused(films, view, mention):
    with pytest.raises(SteinerDBError, match=mention):
        films.graph(view)


def test_defining_again_amends_and_a_new_shape_makes_the_index_stale(films):
    films.define("v", labels=["Person"], frozen=True).index.build()
    assert films.define("v", key="name").show().index == "current"
    shown = films.define("v", weight="cost").show()
    assert (shown.index, shown.definition["labels"], shown.definition["key"]) == ("stale", ["Person"], "name")
    assert films.define("v", replace=True).show().definition["labels"] == []


def test_dropping_a_view_leaves_the_database_as_it_was(films):
    before = films.cypher("MATCH (n) RETURN properties(n), labels(n)")
    graph = films.define("v", labels=["Person"])
    graph.index.build()
    with pytest.raises(SteinerDBError, match="did not load"):
        graph.drop(delete_data=True)
    graph.drop()
    assert films.cypher("MATCH (n) RETURN properties(n), labels(n)") == before
