"""Filters and prices. The oracle is the same graph with the barred nodes taken out, or at its scores."""

import math

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keyword_cases import EVERY_LIST
from memory import load
from oracle import check_answer, check_distance, check_nearest, degrees, model, named, optimum, shortest, small_graphs
from refusals import error_of

from steinerdb.methods.distance.table import METHODS as DISTANCE_METHODS
from steinerdb.methods.nearest.table import METHODS as NEAREST_METHODS
from steinerdb.methods.trees.table import METHODS as CONNECT_METHODS


@st.composite
def questions(draw):
    size, edges = draw(small_graphs())
    keys = st.sampled_from(list(map(str, range(size))))
    texts = dict.fromkeys(map(str, range(size)), "") | dict.fromkeys(draw(st.lists(keys)), "inn")
    return (
        named(edges),
        texts,
        draw(st.lists(keys, min_size=2, max_size=3, unique=True)),
        draw(st.lists(keys, max_size=3)),
    )


@settings(max_examples=settings().max_examples // 2)
@given(questions(), st.none() | st.integers(1, 4))
def test_every_method_answers_of_the_restricted_graph(question, max_degree):
    edges, texts, ends, avoided = question
    graph, whole = load(edges, texts, index=EVERY_LIST, frozen=True), model(edges, texts)
    options = {"avoid": {"nodes": avoided}, "max_degree": max_degree}

    def restricted(named_nodes, most=math.inf):
        passable = {key for key in whole if key not in avoided and degrees(edges)[key] <= most}
        return whole.subgraph(passable.union(named_nodes))

    most = max_degree or math.inf
    best = optimum(restricted(ends, most), groups := [[end] for end in ends])
    for method in CONNECT_METHODS:
        answer = graph.connect(ends, method=method, **options)
        check_answer(restricted(ends, most), groups, answer, best)
        assert answer.index == "current"
    for method in DISTANCE_METHODS:
        check_distance(restricted(ends[:2], most), ends[:2], graph.distance(*ends[:2], method=method, **options))
    for method in NEAREST_METHODS:
        answer = graph.nearest(ends[0], "inn", k=3, method=method, avoid={"nodes": avoided})
        assert check_nearest(restricted(ends[:1]), texts, ends[0], "inn", 3, answer) < math.inf


@settings(max_examples=settings().max_examples // 2)
@given(questions())
def test_a_hub_penalty_ranks_by_score(question):
    edges, texts, ends, _ = question
    graph, plain = load(edges, texts, index=True, frozen=True), model(edges, texts)
    degree = degrees(edges)
    tolled = [(a, b, w + math.log2(degree[a] * degree[b])) for a, b, w in plain.edges(data="weight")]
    scored = model(tolled, texts)
    trees = graph.connect(ends, hub_penalty=2).trees
    assert min((tree.score for tree in trees), default=math.inf) == pytest.approx(optimum(scored, [[e] for e in ends]))
    answer = graph.distance(*ends[:2], hub_penalty=2)
    assert (answer.score if answer.path else math.inf) == pytest.approx(shortest(scored, *ends[:2]))
    scores = nx.single_source_dijkstra_path_length(scored, ends[0])
    matches = graph.nearest(ends[0], "inn", hub_penalty=2).matches
    assert [match.score for match in matches] == pytest.approx(sorted(scores[key] for key in scores if texts[key]))
    assert all(shortest(plain, ends[0], match.key) - 1e-9 <= match.distance <= match.score for match in matches)


@pytest.mark.parametrize(
    "options", [{"node_where": "true"}, {"relationship_cost": "1"}, {"terminals_from": "RETURN 'a'"}], ids=str
)
def test_what_needs_cypher_is_refused_in_memory(options):
    assert "needs a graph in Neo4j" in str(error_of(load([("a", "b")]).connect, ["a", "b"], **options))
