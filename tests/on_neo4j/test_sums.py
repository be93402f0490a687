"""Huge and tiny weights as Neo4j stores them, in relationships and in the index."""

import os

import pytest
from differential import Case
from refusals import error_of


@pytest.mark.parametrize("seed", range(int(os.environ.get("STEINERDB_DIFFERENTIAL_GRAPHS", 4))))
def test_every_verb_and_method_against_exact_arithmetic(load, seed):
    case = Case(seed)
    assert case.check(load(case.edges, case.texts, index=case.index, frozen=case.frozen))


@pytest.mark.parametrize(("weight", "meaning"), [(1e308, "cost"), (1e-320, "strength")])
def test_a_sum_beyond_floats_is_an_error_and_not_a_missing_path(load, weight, meaning):
    graph = load([("a", "b", weight), ("b", "c", weight), ("c", "d", 2)], weight_as=meaning)
    errors = [error_of(graph.distance, "a", "c"), error_of(graph.connect, ["a", "c"]), error_of(graph.index.build)]
    errors += [error_of(graph.distance, "a", "d", hub_penalty=1e299)]
    assert {(error.code, "add up to" in str(error)) for error in errors} == {("invalid_weight", True)}
    assert graph.distance("c", "d").status == "optimal"
