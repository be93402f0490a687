"""The JSON schemas of requests say what the checks do."""

import json
from dataclasses import dataclass, fields
from typing import Annotated

import pytest
from jsonschema import Draft202012Validator

from steinerdb.errors import SteinerDBError
from steinerdb.query.batch import VERBS
from steinerdb.requests.fields import Help, declared_fields
from steinerdb.requests.kinds import Cypher, Text, checked_as, list_of
from steinerdb.requests.parsing import parsed
from steinerdb.requests.schemas import cypher_fields, request_schema
from steinerdb.requests.verbs import ConnectRequest, DistanceRequest


@pytest.mark.parametrize("verb", VERBS)
def test_a_schema_stands_alone_and_describes_every_field(verb):
    model = VERBS[verb][0]
    schema = request_schema(model)
    Draft202012Validator.check_schema(schema)
    assert "$ref" not in json.dumps(schema)
    assert set(schema["properties"]) == {field.name for field in fields(model)}
    for field in declared_fields(model):
        its = schema["properties"][field.name]
        assert field.help in its["description"]
        assert (field.name in schema["required"]) == field.is_required
        if not field.is_required and field.default is not None:
            assert its["default"] == json.loads(json.dumps(field.default))
            Draft202012Validator(its).validate(its["default"])


CONDITION = {"type": "PAID", "property": "amount", "op": "in", "value": [1, 2]}


@pytest.mark.parametrize(
    ("given", "is_valid"),
    [
        ({"terminals": ["A", 7, {"key": "B"}, {"element_id": "4:x:1"}]}, True),
        ({"terminals": [{"label": "L", "property": "p", "value": 1}]}, True),
        ({"direction": {"PAID": "out"}, "avoid": {"labels": ["L"]}, "properties": "all"}, True),
        ({"where": [CONDITION], "type_costs": {"PAID": 0.5}, "timeout": 2}, True),
        ({"terminals": "AB"}, False),
        ({"terminals": [{"name": "A"}]}, False),
        ({"where": [CONDITION | {"other": 1}]}, False),
        ({"direction": "up"}, False),
        ({"top": 0}, False),
        ({"tops": 1}, False),
    ],
)
def test_the_schema_and_the_checks_agree(given, is_valid):
    given = {"terminals": ["A"]} | given
    assert Draft202012Validator(request_schema(ConnectRequest)).is_valid(given) == is_valid
    if is_valid:
        parsed(ConnectRequest, given)
    else:
        with pytest.raises(SteinerDBError):
            parsed(ConnectRequest, given)


def test_fields_can_be_left_out():
    left_out = (
        request_schema(ConnectRequest)["properties"].keys() - request_schema(ConnectRequest, cypher=False)["properties"]
    )
    assert left_out == {"node_where", "relationship_where", "relationship_cost", "terminals_from", "parameters"}
    some = request_schema(DistanceRequest, only=["source", "max_hops"])
    assert (list(some["properties"]), some["required"]) == (["source", "max_hops"], ["source"])


def test_a_new_field_is_known_to_carry_cypher_by_its_type_alone():
    @dataclass
    class Later:
        bare: Annotated[Cypher, Help("One.")]
        listed: Annotated[list[str] | None, checked_as(list_of(Cypher, 3) | None), Help("Some.")] = None
        text: Annotated[Text, Help("Not Cypher.")] = ""

    assert cypher_fields(Later) == ("bare", "listed")
