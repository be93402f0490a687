"""Answers as files, tables, graphs and text."""

import csv
import json
from pathlib import Path

import networkx as nx
import pytest
from answers import APART, BEST, ESTIMATE, EXHAUSTED, HOSTILE, NEAR, NOTHING_NEAR, PATH, TOP_TWO, star

from steinerdb import SteinerDBError
from steinerdb.formats.writing.files import WRITERS


@pytest.fixture
def saved(tmp_path):
    def save(answer, extension):
        answer.save(path := tmp_path / f"answer.{extension}")
        return path

    return save


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("answer", "keys", "edges", "last_line"),
    [
        (TOP_TWO, {"007", "m", "b"}, 3, "best cost 2.5, optimal"),
        (APART, {"007", "b", "z"}, 1, "not connected"),
        (EXHAUSTED, set(), 0, "nothing was found within the budget"),
        (PATH, {"007", "m", "b"}, 2, "distance 2.5, optimal"),
        (ESTIMATE, set(), 0, "distance 9 by the index, and no path is shorter than 2"),
        (NEAR, {"b", "m"}, 0, "2 matches (~ by the index)"),
        (NOTHING_NEAR, set(), 0, "no matches, optimal"),
    ],
)
def test_every_kind_of_answer_has_every_form(saved, answer, keys, edges, last_line):
    files = {extension: saved(answer, extension[1:].upper()) for extension in WRITERS}
    assert json.loads(files[".json"].read_text()) == answer.to_dict()
    for graph in (answer.to_networkx(), nx.read_graphml(files[".graphml"])):
        assert (set(graph), graph.number_of_edges()) == (keys, edges)
    assert len(rows(files[".csv"])) == len(answer.to_pandas()) == (edges or len(keys))
    assert all(f'"{key}"' in files[extension].read_text("utf-8") for key in keys for extension in (".dot", ".cypher"))
    assert answer.to_text().splitlines()[-1] == last_line


def test_text():
    assert APART.to_text() == (
        'Part 1, cost 4\n● Bond (007 big=1152921504606846977 key=own)\n└─ -[FLIES 4]-> ● b matches "inn"\n\n'
        "Part 2, cost 0\n● z\n\nnot connected"
    )
    assert NEAR.to_text().splitlines()[:2] == [" 1.5  b", "~12   Inn (m beds=3)"]


def test_tables_number_the_trees(saved):
    expected = [[1, "m", "PAYS", "007", 2.0], [1, "m", "KNOWS", "b", 0.5], [2, "007", "FLIES", "b", 4.0]]
    columns = ["tree", "source", "type", "target", "weight"]
    assert TOP_TWO.to_pandas()[columns].to_numpy().tolist() == expected
    assert BEST.to_pandas().properties.tolist() == [{"fare": 7}, {}]
    written = rows(saved(TOP_TWO, "csv"))
    assert [[row[name] for name in columns] for row in written] == [list(map(str, row)) for row in expected]
    assert [(row["target_name"], row["properties.fare"]) for row in written] == [("Bond", "7"), ("", ""), ("", "")]


def test_no_cell_is_a_formula(saved):
    formulas = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", "  =1", "\uff1d1"]
    harmless = ["-5", "007", "a=b", *HOSTILE]
    for text, row in zip(formulas + harmless, rows(saved(star(formulas + harmless), "csv")), strict=True):
        expected = f"'{text}" if text in formulas else text
        assert {row[name] for name in ("target", "target_name", "type", f"properties.{text}")} == {expected}


def test_graphs_mark_terminals_and_trees(saved):
    graph = TOP_TWO.to_networkx()
    assert dict(graph.nodes(data="terminal")) == {"007": True, "m": False, "b": True}
    assert dict(graph.nodes(data="trees")) == {"007": [1, 2], "m": [1], "b": [1, 2]}
    assert graph.nodes["b"]["keywords"] == ["inn"]
    assert list(BEST.to_networkx().edges(data="weight")) == [("m", "007", 2.0), ("m", "b", 0.5)]
    assert dict(NEAR.to_networkx().nodes(data="distance")) == {"b": 1.5, "m": 12.0}
    read = nx.read_graphml(saved(TOP_TWO, "graphml"))
    assert read.edges["007", "b"] == {"type": "FLIES", "weight": 4.0, "element_id": "r:007:b", "trees": "[2]"}
    bond = read.nodes["007"]
    assert (bond["terminal"], bond["properties.big"], bond["properties.key"]) == (True, 2**60 + 1, "own")


def test_graphml_keeps_any_text(saved):
    graph = nx.read_graphml(saved(star([*HOSTILE, "bell\a"]), "graphml"))
    for text in [*HOSTILE, "bell\\x07"]:
        assert graph.nodes[text]["name"] == graph.nodes[text][f"properties.{text}"] == text
        assert graph.edges["hub", text]["type"] == text


def test_dot_keeps_text_as_text(saved):
    lines = saved(star(['a"b', "c\\", "&lt;\\N", "d\ne"]), "dot").read_text().splitlines()
    assert lines[-5:-1] == [
        r'  "hub" -> "a\"b" [label="a\"b"];',
        r'  "hub" -> "c\\" [label="c\\"];',
        r'  "hub" -> "&lt;\\N" [label="&amp;lt;\\N"];',
        r'  "hub" -> "d\ne" [label="d\\ne"];',
    ]
    assert r'"007" -> "b" [label="FLIES\n4\nin tree 2", style=dashed]' in saved(TOP_TWO, "dot").read_text()


@pytest.mark.parametrize(
    ("name", "code"),
    [("a.png", "invalid_request"), ("a", "invalid_request"), ("no/a.csv", "invalid_file"), ("d.csv", "invalid_file")],
)
def test_a_bad_destination_is_refused_before_the_search(tmp_path, cli, monkeypatch, name, code):
    (tmp_path / "d.csv").mkdir()
    with pytest.raises(SteinerDBError, match=Path(name).name) as refused:
        PATH.save(tmp_path / name)
    assert refused.value.code == code
    monkeypatch.setattr("steinerdb.cli.ask.database", None)
    assert cli("connect", "a", "b", "--output", tmp_path / name).status == 1
    assert json.loads(cli("nearest", "a", "b", "--json", "--output", tmp_path / name).out)["code"] == code
    assert [path.name for path in tmp_path.iterdir()] == ["d.csv"]


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(0o600)
    link.symlink_to(real)
    PATH.save(link)
    assert link.is_symlink() and real.stat().st_mode & 0o777 == 0o600

    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(SteinerDBError, match="No space left"):
        NEAR.save(link)
    assert json.loads(real.read_text()) == PATH.to_dict()
    assert set(tmp_path.iterdir()) == {real, link}
