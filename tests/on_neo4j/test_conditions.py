"""A condition that bars by being null is told of, and so is every filter behind a "not connected"."""

import pytest
from refusals import error_of

EDGES = [("a", "b", 1, "PAID"), ("b", "c", 1, "OWNS"), ("c", "d", 1, "PAID")]
THEN = "MATCH (:g)-[r:PAID]->(n) SET r.amount = 5000, r.day = date('2024-05-01'), n.opened = 2001"


@pytest.fixture
def graph(shared):
    return shared(EDGES, {"d": "goal", "c": "shell"}, then=THEN, index=True)


def answers(graph, **options):
    """The warnings of each verb, by two methods, and whether it found nothing."""
    for method in ("auto", "exact"):
        tree, path = (
            graph.connect(["a", "d"], method=method, **options),
            graph.distance("a", "d", method=method, **options),
        )
        nearest, table = graph.nearest("a", "goal", method=method, **options), graph.distances([("a", "d")], **options)
        yield tree.warnings, tree.status == "disconnected"
        yield path.warnings, path.status == "disconnected"
        yield nearest.warnings, not nearest.matches
        yield table.attrs["warnings"], table.status[0] == "disconnected"


@pytest.mark.parametrize(
    ("field", "condition", "told"),
    [
        ("relationship_where", "r.ammount > 1000", "'ammount', which the database lacks. Did you mean 'amount'?"),
        ("relationship_where", "r['ammount'] > 1000", "'ammount', which the database lacks"),
        ("relationship_where", "r.day > '2024-01-01'", "PAID, and so barred them"),
        ("relationship_where", "r.amount > 1000", "was null for relationships of type OWNS,"),
        ("node_where", "n.`opend` > 2000", "'opend', which the database lacks. Did you mean 'opened'?"),
        ("node_where", "n.opened > 2000", "was null for nodes (:g),"),
    ],
)
def test_a_null_is_told_of_with_the_filters_in_force(graph, field, condition, told):
    for warnings, found_nothing in answers(graph, **{field: condition}):
        assert found_nothing
        assert told in " ".join(warnings)
        assert f"Filters in force: {field} {condition!r}." in warnings


@pytest.mark.parametrize(
    "condition",
    [
        "r.deleted IS NULL",
        "NOT coalesce(r.deleted, false)",
        "type(r) = 'OWNS' OR r.amount > 1000 // r.old",
        "'r.x' > ''",
    ],
)
def test_a_condition_that_expects_a_missing_property_gets_no_warning(graph, condition):
    assert {(len(told), nothing) for told, nothing in answers(graph, relationship_where=condition)} == {(0, False)}


def test_a_null_is_told_of_when_the_answer_goes_round_it(load):
    graph = load([("a", "b", 1, "OWNS"), ("a", "b", 5, "PAID")], then=THEN)
    answer = graph.distance("a", "b", relationship_where="r.amount > 1000")
    assert (answer.distance, ["of type OWNS" in warning for warning in answer.warnings]) == (5, [True])


def test_a_keyword_whose_carriers_were_barred_by_a_null_says_so(graph):
    told = "was null for nodes that match a keyword"
    error = error_of(graph.connect, ["a"], keywords=["shell"], node_where="n.opened > 2000")
    assert (error.code, told in str(error), "Filters in force: node_where" in str(error)) == (
        "unknown_keyword",
        True,
        True,
    )
    assert told in graph.nearest("a", "shell", node_where="n.opened > 2000").warnings[0]


def test_text_for_people_and_prompts_names_each_filter(graph, cli):
    told = "under the filters avoid nodes 'b'; avoid types 'OWNS'; max_degree 9"
    answer = graph.connect(["a", "d"], avoid={"nodes": ["b"], "types": ["OWNS"]}, max_degree=9)
    assert answer.to_text().endswith(f"not connected {told}")
    ran = cli("distance", "a", "d", "--graph", "g", "--avoid", "b", "--avoid-type", "OWNS", "--max-degree", 9)
    assert (ran.status, ran.err.startswith(f"Not connected {told}: ")) == (3, True)
