"""Answers as Cypher and as files, through a real server."""

import json

from answers import EXHAUSTED, HOSTILE

from steinerdb.formats.writing.browser import literal


def test_the_statement_returns_exactly_the_answer(db, load, tmp_path):
    texts = [*HOSTILE, "\0\x7f", "\\\n"]
    assert db.cypher(f"RETURN [{', '.join(map(literal, texts))}] AS texts") == [{"texts": texts}]
    spokes = [("hub", key, weight) for key in HOSTILE for weight in (1, 2)]
    graph = load([*spokes, (*HOSTILE[:2], 9), ("hub", "aside", 1), ("far", "away", 1)])
    answers = [graph.connect(HOSTILE), graph.connect(HOSTILE[:2], top=2), graph.connect(["hub", "far"])]
    answers += [graph.distance(*HOSTILE[:2]), graph.nearest("hub", ":g", k=3), EXHAUSTED]
    answers += [graph.distance(*HOSTILE[:2], other_edges=True), graph.nearest("aside", ":g", k=3, paths=True)]
    for answer in answers:
        answer.save(file := tmp_path / "answer.cypher")
        statement, expected = file.read_text("utf-8"), answer.to_networkx()
        [record], outcome, _ = db._connection.driver.execute_query(f"PROFILE {statement}")
        assert sorted(node["id"] for node in record["nodes"]) == sorted(expected)
        assert sorted(r.element_id for r in record["relationships"]) == sorted(
            element_id for *_, element_id in expected.edges(data="element_id")
        )
        assert outcome.query_type == "r"
        assert "Scan" not in outcome.profile["args"]["string-representation"]


def test_the_flag_leaves_standard_output_alone(load, cli, tmp_path):
    load([("a", "b", 2), ("b", "c", 3), ("y", "z", 1)], {"c": "inn"})
    file = tmp_path / "answer.json"
    for question in (["connect", "a", "c"], ["distance", "a", "c"], ["nearest", "a", "inn"], ["connect", "a", "z"]):
        plain, saving = cli(*question, "-g", "g"), cli(*question, "-g", "g", "--output", file)
        assert (saving.status, saving.out.partition(";")[0]) == (plain.status, plain.out.partition(";")[0])
        as_text = json.loads(file.read_text())
        printed = json.loads(cli(*question, "-g", "g", "--json", "--output", file).out)
        assert json.loads(file.read_text()) == printed == as_text | {"stats": printed["stats"]}
    assert cli("connect", "a", "nobody", "-g", "g", "--json", "--output", file).status == 1
    assert json.loads(file.read_text()) == printed
