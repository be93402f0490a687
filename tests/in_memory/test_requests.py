"""The declarations of requests, and all that follows from them."""

import inspect
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pytest
import typer
from memory import load
from pydantic import TypeAdapter
from refusals import error_of
from typer.testing import CliRunner

from steinerdb import SteinerDBError
from steinerdb.cli.fields import with_fields
from steinerdb.index.seeds import SELECTIONS
from steinerdb.methods.distance.table import METHODS as DISTANCE_METHODS
from steinerdb.methods.nearest.table import METHODS as NEAREST_METHODS
from steinerdb.methods.trees.table import METHODS as CONNECT_METHODS
from steinerdb.query.batch import answer_json
from steinerdb.requests.calls import takes
from steinerdb.requests.fields import Help, declared_fields
from steinerdb.requests.indexing import BuildRequest
from steinerdb.requests.kinds import whole
from steinerdb.requests.parsing import parsed
from steinerdb.requests.verbs import ConnectRequest, DistanceRequest, NearestRequest


@pytest.mark.parametrize(
    ("options", "mention"),
    [
        ({"terminals": "ab"}, "a list"),
        ({"terminals": []}, "one or more"),
        ({"terminals": [None]}, "None"),
        ({"terminals": ["\ud800"]}, "Unicode"),
        ({"terminals": [{"id": "a"}]}, "{key}"),
        ({"terminals": ["a"] * 10_001}, "10,000"),
        ({"method": "best"}, "sketchls"),
        ({"top": 0}, "`top` is 0"),
        ({"top": True}, "`top` is True"),
        ({"properties": "name"}, '"all"'),
        ({"as_printed": True}, "sketchls"),
        ({"epsilon": 0.1}, "star"),
        ({"timeout": -1}, "`timeout` is -1"),
        ({"timeout": float("nan")}, "`timeout` is nan"),
        ({"max_arcs": 1.5}, "`max_arcs` is 1.5"),
        ({"keywords": "violin"}, "a list"),
        ({"keywords": ["a AND"]}, "lacks a word"),
        ({"keywords": ["x" * 65]}, "too long"),
        ({"on_unresolved": "ignore"}, "skip"),
    ],
)
def test_a_bad_connect_is_refused_by_name(options, mention):
    error = error_of(load([("a", "b")]).connect, **{"terminals": ["a"], **options})
    assert error.code == "invalid_request"
    assert mention in str(error)


@pytest.mark.parametrize(
    ("call", "mention"),
    [
        (lambda graph: graph.distance("a", None), "`target` is None"),
        (lambda graph: graph.distance("a", "b", hops=2), "ls, since"),
        (lambda graph: graph.distance("a", "b", method="gls"), "index build --graph memory`"),
        (lambda graph: graph.distance("a", "nope", on_unresolved="skip"), "'nope'"),
        (lambda graph: graph.distances([("a", "b", "a")]), "two names"),
        (lambda graph: graph.distances([iter(int, 1)]), "too many"),
        (lambda graph: graph.distance("a", "b", timeout=np.True_), "must be a number"),
        (lambda graph: graph.distances([("a", "nope")]), "'nope'"),
        (lambda graph: graph.distance_matrix(["a"] * 400, ["b"] * 400), "160,000 cells"),
    ],
)
def test_a_bad_distance_is_refused_by_name(call, mention):
    with pytest.raises(SteinerDBError) as raised:
        call(load([("a", "b")]))
    assert mention in str(raised.value)


@pytest.mark.parametrize(
    ("options", "mention"),
    [
        ({"keywords": ["inn"]}, "one text"),
        ({"keywords": "inn OR"}, "lacks a word"),
        ({"k": 0}, "`k` is 0"),
        ({"source": "nope"}, "'nope'"),
        ({"method": "boundk"}, "index build --graph memory --lists boundk`"),
    ],
)
def test_a_bad_nearest_is_refused_by_name(options, mention):
    with pytest.raises(SteinerDBError) as raised:
        load([("a", "b")], index=True).nearest(**{"source": "a", "keywords": "inn", **options})
    assert mention in str(raised.value)


@pytest.mark.parametrize(
    ("model", "name", "table"),
    [
        (ConnectRequest, "method", CONNECT_METHODS),
        (DistanceRequest, "method", DISTANCE_METHODS),
        (NearestRequest, "method", NEAREST_METHODS),
        (BuildRequest, "selection", SELECTIONS),
    ],
)
def test_the_declared_choices_are_those_that_the_code_has(model, name, table):
    [field] = [field for field in declared_fields(model) if field.name == name]
    assert sorted(field.choices) == sorted(table)


def test_the_numbers_and_arrays_of_numpy_are_taken_as_those_of_python():
    request = parsed(ConnectRequest, {"terminals": np.array([1, 2]), "top": np.int64(3), "timeout": np.float32(0.5)})
    assert (request.terminals, request.top, request.timeout) == (["1", "2"], 3, 0.5)


def test_a_declaration_alone_gives_a_field_its_argument_flag_check_and_schema():
    @dataclass(frozen=True, kw_only=True)
    class Extended(NearestRequest):
        max_turns: Annotated[int, whole(1, 9), Help("Turn no more often than this.")] = 4

    class Door:
        @takes(Extended)
        def ask(self, request):
            return request.max_turns

    @with_fields(Extended)
    def command(fields):
        print(Door().ask(**fields))

    assert (Door().ask("a", "inn"), Door().ask("a", "inn", max_turns=7)) == (4, 7)
    assert inspect.signature(Door.ask).parameters["max_turns"].annotation is int
    assert "max_turns: Turn no more" in Door.ask.__doc__
    line = {"source": "a", "keywords": "inn", "max_turns": 10}
    assert str(error_of(parsed, Extended, line)) == "`max_turns` is 10, but must be at most 9."
    schema = TypeAdapter(Extended).json_schema()["properties"]["max_turns"]
    assert (schema["maximum"], schema["default"], schema["description"][:4]) == (9, 4, "Turn")

    app = typer.Typer()
    app.command()(command)
    assert CliRunner().invoke(app, ["a", "inn", "--max-turns", "7"]).output == "7\n"
    assert "Turn no more" in CliRunner().invoke(app, ["--help"]).output


def test_a_misspelt_part_of_a_line_gets_its_suggestion():
    line = {"op": "distance", "source": "a", "target": "b", "grap": "g"}
    assert "Did you mean 'graph'" in answer_json(line, lambda _: load([("a", "b")])._store)["error"]


def test_an_unknown_argument_is_a_type_error_as_for_any_python_call():
    with pytest.raises(TypeError, match="metod"):
        load([("a", "b")]).connect(["a"], metod="star")
