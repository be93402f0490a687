"""The facts for a question."""

import json
import random

import networkx as nx
import pytest
from films import FILMS, keys, taken_for
from hypothesis import given
from hypothesis import strategies as st
from memory import changed, load
from oracle import hubs, small_graphs
from refusals import error_of

from steinerdb.formats.writing.facts import fitting_facts
from steinerdb.formats.writing.files import WRITERS
from steinerdb.methods.context.topics import fits


def typed(edges, chance):
    return [(str(a), str(b), weight, chance.choice(["PAID", "OWNS"])) for a, b, weight in edges]


@given(small_graphs(), st.randoms(use_true_random=False), st.sampled_from(["any", "out", "in"]), st.integers(1, 10))
def test_a_context_is_true_within_its_filters_and_joins_what_can_be_joined(drawn, chance, direction, room):
    size, edges = drawn
    edges, nodes = typed(edges, chance), list(map(str, range(size)))
    entities = chance.sample(nodes, chance.randint(1, min(3, size)))
    avoided = [node for node in nodes if node not in entities and chance.random() < 0.2]
    graph = load(edges, dict.fromkeys(nodes, ""))
    answer = graph.context("who paid", entities=entities, direction=direction, max_nodes=room, avoid={"nodes": avoided})

    truth = nx.DiGraph([(a, b) for a, b, *_ in edges])
    truth.add_nodes_from(nodes)
    truth.remove_nodes_from(avoided)
    walked = {"any": truth.to_undirected(), "out": truth, "in": truth.reverse()}[direction]
    around = set(entities).union(*(nx.descendants(walked, entity) for entity in entities))
    shown, told = keys(answer), nx.Graph([(edge.source, edge.target) for edge in answer.edges])
    told.add_nodes_from(entities[:room])
    assert {(edge.source, edge.target, edge.weight, edge.type) for edge in answer.edges} <= set(edges)
    assert (shown[: len(entities)], set(told)) == (entities[:room], set(shown))
    assert min(room, len(around)) <= len(shown) <= room
    assert set(shown) <= (around if len(entities) == 1 else set(truth))
    if direction == "any" and not answer.warnings:
        assert all(nx.has_path(told, a, b) == nx.has_path(walked, a, b) for a in entities for b in entities)


@pytest.mark.parametrize("most", [0, 5, 40, 300])
def test_max_arcs_holds(most):
    graph = load(typed(hubs(400), random.Random(0)))
    answer = graph.context(entities=["7", "300"], max_arcs=most)
    assert (answer.status, answer.stats.arcs_read <= most) == ("feasible", True)
    assert answer.edges if most > 5 else "budget" in answer.warnings[0]


def test_with_no_time_it_is_empty_and_still_feasible():
    answer = load(FILMS).context("big", timeout=0)
    assert (answer.status, answer.text, "budget" in answer.warnings[0]) == ("feasible", "", True)


def test_max_chars_keeps_the_first_facts_whole():
    graph = load(FILMS)
    whole = graph.context("who directed big")
    for most in (0, 34, 35, 200, len(whole.text)):
        answer = graph.context("who directed big", max_chars=most)
        count, lines = len(answer.edges), whole.text.splitlines()
        assert (answer.edges, answer.text.splitlines()) == (whole.edges[:count], lines[:count])
        assert len(answer.text) <= most
        assert count == len(lines) or len("\n".join(lines[: count + 1])) > most
        assert set(keys(answer)) == {end for edge in answer.edges for end in (edge.source, edge.target)}


@pytest.mark.parametrize(
    ("word", "name", "fitting"),
    [
        ("directors", "DIRECTED_BY", True),
        ("acted", "starred_actors", True),
        ("wrote", "/film/film/written_by", True),
        ("screenwriter", "writtenBy", True),
        ("universities", "University", True),
        ("pay", "PAYS", True),
        ("acted", "ACTIVITY", False),
        ("genre", "GENDER", False),
        ("has", "has_genre", False),
    ],
)
def test_a_word_fits_a_name_by_its_form(word, name, fitting):
    assert any(fits([word], [name])) == fitting


def test_weights_and_prices_say_what_is_near():
    graph = load([("a", "far", 900, "ROAD"), ("a", "near", 100, "ROAD"), ("a", "port", 500, "FERRY")])
    assert keys(graph.context(entities=["a"], max_nodes=2)) == ["a", "near"]
    assert keys(graph.context(entities=["a"], max_nodes=2, type_costs={"FERRY": 0.01})) == ["a", "port"]


def test_the_asked_type_of_a_hub_is_found_behind_all_its_others():
    graph = load([*((f"p{n}", "Norway", 1, "LIVES_IN") for n in range(3_000)), ("Norway", "Oslo", 1, "CAPITAL")])
    assert keys(graph.context("the capital of norway", max_nodes=2)) == ["Norway", "Oslo"]


def test_a_plain_word_beside_a_surer_name_is_not_spared_by_the_filters():
    graph = load(FILMS)
    assert "Drama" in keys(graph.context("is the irishman a drama"))
    assert "Drama" not in keys(graph.context("is the irishman a drama", max_degree=10))
    assert "Drama" in keys(graph.context("is the irishman a Drama", max_degree=10))


def test_entities_follow_match_and_count_once_with_the_text():
    graph = load(FILMS)
    assert error_of(graph.context, entities=["tom hanks"]).unresolved[0].candidates[0] == "Tom Hanks"
    answer = graph.context("who is tom hanks", entities=["tom hank"], match="closest")
    assert taken_for(answer) == {"tom hank": "Tom Hanks"}
    assert error_of(graph.context).code == error_of(graph.context, entities="Heat").code == "invalid_request"


def test_a_tree_by_a_stale_index_is_searched_again():
    edges = typed(hubs(600) + [(node, node + 1, 30) for node in range(599)], random.Random(0))
    graph = load(edges, index=True)
    before = graph.context(entities=["500", "599"], max_nodes=30).edges[0]
    kept = [edge for edge in edges if edge[:2] != (before.source, before.target)]
    after = changed(graph, kept).context(entities=["500", "599"], max_nodes=30)
    assert {(edge.source, edge.target) for edge in after.edges} <= {edge[:2] for edge in kept}
    assert nx.has_path(after.to_networkx().to_undirected(), "500", "599")


def test_what_lies_beside_two_hubs_comes_first():
    films = [(f"f{n}", hub, 1, "OF") for n in range(3_000) for hub in ["Drama"] * (n < 2_000) + ["1995"] * (n >= 1_990)]
    answer = load(films).context("dramas from 1995", max_nodes=12)
    assert set(keys(answer)) == {"Drama", "1995", *(f"f{n}" for n in range(1_990, 2_000))}
    assert len(answer.edges) == 20


def test_a_word_in_lower_case_is_no_code_in_a_question_with_capitals():
    graph = load([("GET", "London City"), ("London City", "OSL")])
    assert list(taken_for(graph.context("how to get from London to OSL")).values()) == ["London City", "OSL"]


def test_of_parallel_facts_the_fitting_one_is_first():
    graph = load([("Titanic", "Cameron", 1, kind) for kind in ("ACTOR", "DIRECTOR", "EDITOR")])
    assert graph.context("who directed titanic").edges[0].type == "DIRECTOR"


@pytest.mark.parametrize(
    "fields",
    [{"text": "big", "max_chars": 9}, {"prizes": {"Big": 0}}, {"entities": ["quartz"], "on_unresolved": "skip"}],
)
def test_an_empty_context_says_why(fields):
    answer = load(FILMS).context(**fields)
    assert (answer.text, len(answer.warnings)) == ("", 1)


def test_parallel_facts_are_few():
    assert len(load([("a", "b", 1, "PAID")] * 99 + [("b", "a", 1, "PAID")]).context(entities=["a"]).edges) == 6


def test_namesakes_get_their_keys_and_no_text_breaks_its_line():
    def node(key, name, **properties):
        return {"key": key, "element_id": "", "name": name, "labels": [], "properties": properties}

    nodes = [node("1", "Ada"), node("2", "Ada"), node("3", "a\nb", born=1815), node("4", None)]
    edges = [
        {"source": a, "target": "3", "type": "KNOWS", "weight": 1.0, "element_id": a, "properties": {}} for a in "12"
    ]
    lines = ["4", "a\\nb (3 born=1815)", "Ada (1) -[KNOWS]-> a\\nb", "Ada (2) -[KNOWS]-> a\\nb"]
    assert fitting_facts(nodes, edges, None).text.splitlines() == lines


@pytest.mark.parametrize("question", ["who directed big", "quartz"])
def test_it_can_be_shown_and_saved_as_any_answer(tmp_path, question):
    answer = load(FILMS).context(question, max_nodes=4)
    assert answer.to_text().startswith(answer.text)
    assert len(answer.to_pandas()) == answer.to_networkx().number_of_edges() == len(answer.edges)
    for suffix in WRITERS:
        answer.save(file := tmp_path / f"answer{suffix}")
        assert ("Penny Marshall" in file.read_text("utf-8")) == bool(answer.edges)
    assert json.loads((tmp_path / "answer.json").read_text("utf-8"))["text"] == answer.text
