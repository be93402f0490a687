"""The MCP server, through the official client. on_neo4j/test_agents.py runs the command."""

import asyncio
import json
import threading
from dataclasses import fields

import jsonschema
import pytest
from mcp import Client
from memory import load

from steinerdb import SteinerDBError
from steinerdb.formats.writing.prompt_text import MOST_CHARACTERS, prompt_text
from steinerdb.query.batch import VERBS, answer_json
from steinerdb.query.lines import error_json
from steinerdb.service.gate import Gate, Rules
from steinerdb.service.mcp import mcp_server
from steinerdb.store.neo4j.scan_limit import refusal

FILMS = [("Heat", "Al Pacino", 1, "STARS"), ("Heat", "Michael Mann", 1, "BY"), ("Thief", "Michael Mann", 1, "BY")]
CROWD = [("Crowd", f"Extra with a long name, number {number}", 1, "STARS") for number in range(600)]
STORE = load(FILMS + CROWD, {"Thief": "crime"} | {extra: "extra" for _, extra, *_ in CROWD})._store
CALLS = {
    "connect": {"terminals": ["Al Pacino"], "keywords": ["crime"], "avoid": {"nodes": ["Crowd"]}},
    "collect": {"prizes": {"Heat": 5, "Thief": 5}, "max_degree": 9},
    "distance": {"source": "Heat", "target": "Thief", "direction": {"STARS": "out"}},
    "nearest": {"source": "Heat", "keywords": "crime", "paths": True},
    "find": {"text": "michael man"},
    "context": {"text": "who stars in heat"},
}


def open_gate(rules):
    return Gate(lambda _: STORE, lambda _: ["g"], rules)


def with_client(use, rules=Rules("g"), opener=open_gate):  # noqa: B008
    async def session():
        async with Client(mcp_server(lambda: opener(rules), rules)) as client:
            return await use(client)

    return asyncio.run(session())


def call(name, arguments):
    result = with_client(lambda client: client.call_tool(name, arguments))
    [content] = result.content
    assert result.is_error == (result.structured_content["status"] == "error")
    return content.text, result.structured_content


def listed(rules):
    return {tool.name: tool for tool in with_client(lambda client: client.list_tools(), rules, opener=None).tools}


def test_the_tools_are_the_verbs_with_their_fields_and_need_no_database():
    tools, locked = listed(Rules(allow_cypher=True)), listed(Rules("g"))
    assert set(tools) == {"describe", *VERBS}
    assert all(tool.annotations.read_only_hint and tool.description for tool in tools.values())
    for op, (model, _) in VERBS.items():
        assert set(tools[op].input_schema["properties"]) == {"graph", *(field.name for field in fields(model))}
        assert not {"graph", "node_where", "prizes_from", "parameters"} & set(locked[op].input_schema["properties"])
        jsonschema.validate(CALLS[op], locked[op].input_schema)
    assert sum(len(tool.model_dump_json(exclude_none=True)) for tool in locked.values()) < 22_000


@pytest.mark.parametrize("op", VERBS)
def test_a_result_has_the_json_of_batch_and_a_text(op):
    text, answer = call(op, CALLS[op])
    assert answer | {"stats": None} == answer_json({"op": op, **CALLS[op]}, lambda _: STORE) | {"stats": None}
    assert answer["status"] != "error"
    assert "Michael Mann" in text


def test_the_text_tells_what_names_were_taken_for_and_which_were_skipped():
    text, _ = call("connect", {"terminals": ["al pacnio", "Thief", "qqq"], "match": "closest", "on_unresolved": "skip"})
    assert 'Took "al pacnio" for "Al Pacino"' in text
    assert 'Skipped "qqq": no node has this name.' in text
    assert 'Took "Thief"' not in text
    text, _ = call("connect", {"terminals": ["Heat", "Theif"], "on_unresolved": "skip"})
    assert 'Skipped "Theif": no node has this name. Candidates: ["Thief"].' in text
    assert "Warning: Filters in force" in call("distance", {"source": "Heat", "target": "Thief", "max_hops": 1})[0]


def test_a_long_text_is_cut_and_says_how_to_ask_for_less():
    text, answer = call("nearest", {"source": "Crowd", "keywords": "extra", "k": 600})
    assert len(answer["matches"]) == 600
    assert len(text) < MOST_CHARACTERS + 500
    assert "more lines were cut, which the JSON has. To ask for less, change `k`, `paths`" in text
    assert "600 matches" in text
    text, answer = call("context", {"entities": ["Crowd"], "max_nodes": 600, "max_chars": 20_000})
    assert len(answer["text"]) > MOST_CHARACTERS
    assert answer["text"] in text


def test_a_spent_budget_and_a_refused_scan_are_told_in_fields():
    assert "Raise `timeout` or `max_arcs`" in call("distance", {"source": "Heat", "target": "Thief", "max_arcs": 0})[0]
    assert prompt_text(error_json(refusal("'Heat'", 10**7, "Index it,"))).endswith("or set `allow_scan`.")


def test_a_misspelt_name_is_repaired_from_the_text_alone():
    text, answer = call("distance", {"source": "Al Pacnio", "target": "Theif"})
    assert text.startswith("Error unknown_name: ")
    source, target = (json.loads(line.partition("Candidates: ")[2][:-1])[0] for line in text.splitlines()[1:3])
    assert call("distance", {"source": source, "target": target})[1]["distance"] == 3
    assert len(answer["unresolved"]) == 2
    unlocked = with_client(lambda client: client.call_tool("connect", {"terminals": ["Theif"]}), Rules())
    assert ("chose no `graph`" in unlocked.content[0].text, "chose no `graph`" in text) == (True, False)


@pytest.mark.parametrize(
    ("name", "arguments", "told"),
    [
        ("connect", {"terminals": "Heat"}, "invalid_request: `terminals` is 'Heat', but must be a list"),
        ("connect", {"terminal": ["Heat"]}, "Did you mean 'terminals'?"),
        ("distance", None, "invalid_request: The request lacks `source`"),
        ("conect", {}, "Did you mean 'connect'?"),
        ("describe", {"labels": True}, "`describe` has no field 'labels'"),
        ("describe", {"graph": "other"}, "graph_not_allowed"),
        ("find", {"text": "Heat", "graph": {"labels": ["Secret"]}}, "graph_not_allowed"),
        ("context", {"text": "Heat", "node_where": "true"}, "cypher_not_allowed: `node_where`"),
        ("collect", {"prizes_from": "RETURN 'Heat', 1"}, "cypher_not_allowed: `prizes_from`"),
    ],
)
def test_a_bad_call_gets_our_own_error(name, arguments, told):
    text, answer = call(name, arguments)
    assert answer["status"] == "error"
    assert told in text


def test_a_call_that_waits_blocks_nothing_and_a_failed_start_is_tried_again():
    began, may_end = threading.Event(), threading.Event()

    def failing_once(rules):
        if began.is_set():
            return open_gate(rules)
        began.set()
        may_end.wait(60)
        raise SteinerDBError("server_failed", "It did not start.")

    async def use(client):
        waiting = asyncio.create_task(client.call_tool("find", {"text": "Heat"}))
        await asyncio.to_thread(began.wait, 60)
        assert (await client.list_tools()).tools
        assert not waiting.done()
        may_end.set()
        return await waiting, await client.call_tool("find", {"text": "Heat"})

    first, second = with_client(use, opener=failing_once)
    assert (first.content[0].text, second.is_error) == ("Error server_failed: It did not start.", False)
