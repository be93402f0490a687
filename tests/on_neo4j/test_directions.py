"""Directions, orders and prizes through Neo4j. tests/in_memory/test_directions.py asks far more."""

import random

import pytest
from brute_force import random_graph
from hypothesis import settings
from random_requests import VERBS
from refusals import error_of

CHAIN = [("a", "m", 1), ("m", "b", 1), ("b", "c", 9)]


@pytest.mark.parametrize("seed", range(settings().max_examples // 25))
def test_every_verb_agrees_with_brute_force(load, seed):
    rows, texts = random_graph(seed)
    graph = load(rows, texts)
    for ask in VERBS:
        ask(random.Random(f"{ask.__name__} {seed}"), graph, rows, texts, {}, is_exact=True)


def test_a_query_gives_prizes_to_nodes_or_names_and_the_largest_counts(shared):
    query = "MATCH (n:g {id: 'a'}) UNWIND [[n, 1], [n, $limit], ['b', 4], [null, 9]] AS row RETURN row[0], row[1]"
    answer = shared(CHAIN).collect({"c": 2}, prizes_from=query, parameters={"limit": 5})
    assert (answer.status, answer.score, answer.prizes) == ("optimal", 4, {"a": 5, "b": 4, "c": 2})


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("RETURN 'a'", "a node or a name, and then"),
        ("RETURN 'a', -1", "0 or more"),
        ("UNWIND [] AS x RETURN x, 1", "returned nothing"),
        ("UNWIND range(0, 10000) AS x RETURN 'a', x", "The limit is 10,000"),
    ],
)
def test_a_query_that_gives_no_prizes_is_refused(shared, query, cause):
    error = error_of(shared(CHAIN).collect, prizes_from=query)
    assert (error.code, "prizes_from" in str(error), cause in str(error)) == ("invalid_request", True, True)


def test_a_condition_bars_a_prized_node_but_no_terminal(shared):
    answer = shared(CHAIN).collect({"a": 7, "b": 5}, terminals=["m"], node_where="n.id = 'b'")
    assert (answer.score, answer.left_out) == (8, ("a",))
