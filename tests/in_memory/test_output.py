"""Answers as files, tables, graphs and text."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest
from answers import (
    APART,
    BEST,
    ESTIMATE,
    EXHAUSTED,
    FOREST,
    HOSTILE,
    LIKELY,
    NEAR,
    NOTHING_NEAR,
    PATH,
    SKIPPING,
    TOP_TWO,
    TRANSFERS,
    WITH_OTHERS,
    WITH_PATHS,
    collected,
    connected,
    edge,
    node,
    paid,
    star,
    tree,
)

from steinerdb import SteinerDBError
from steinerdb.formats.writing.files import WRITERS
from steinerdb.formats.writing.picture import picture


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
        (WITH_OTHERS, {"a", "m", "b"}, 5, "cost 2, optimal"),
        (SKIPPING, {"007", "b"}, 1, "cost 4, optimal"),
        (
            replace(FOREST, status="budget_exhausted", trees=(), score=None),
            set(),
            0,
            "nothing was found within the budget",
        ),
        (
            collected([LIKELY], {"CBL": 2}),
            {"GRB2", "SOS1", "EGFR"},
            2,
            "score 3.5 (cost 1.5 + prizes left out 2), optimal",
        ),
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


def test_a_forest_is_drawn_as_one_answer_with_its_prizes():
    assert FOREST.to_text().splitlines() == [
        "A forest of 2 trees",
        "● GRB2",
        "└─ -[binds confidence 0.6]-> ○ SOS1",
        "   └─ <-[binds confidence 0.37]- ◆ EGFR, prize 9.5",
        "◆ TP53, prize 4",
        "",
        "Left out, 2 of 4 with a prize: NA (0.5), CBL (0.25)",
        "",
        "score 6.25 (cost 1.5 + prizes left out 0.75 + tree costs 4), optimal",
    ]
    many = collected([replace(LIKELY, score=0.5)], {f"g{place}": place for place in range(200)})
    *_, left_out, _, last = replace(many, status="feasible", lower_bound=19_900.25).to_text().splitlines()
    assert left_out.startswith("Left out, 200 of 200 with a prize: g199 (199), ")
    assert left_out.endswith(" g180 (180) and 180 more")
    assert (
        last == "score 19900.5 (cost 1.5 priced at 0.5 + prizes left out 19900), and no answer scores less than 19900.2"
    )


def test_a_weight_is_shown_as_it_was_given(saved):
    assert connected(LIKELY).to_text().endswith("cost 1.5 (joint confidence 0.222), optimal")
    assert LIKELY.to_pandas().confidence.tolist() == [0.6, 0.37]
    strong = tree(map(node, "abc"), [replace(edge("a", "b", weight=0.25), strength=4.0), edge("b", "c")], "ac")
    assert strong.to_text() == "● a\n└─ -[TO strength 4]-> ○ b\n   └─ -[TO 1]-> ● c"
    assert r'[label="TO\nstrength 4"]' in saved(strong, "dot").read_text()


def test_text_has_other_edges_paths_and_unreachable_names():
    assert TRANSFERS.to_text().splitlines()[3:] == [
        "Also among these nodes:",
        "  a -[PAID amount=20]-> m",
        "  a -[PAID amount=30]-> m",
        "  b -[PAID amount=5]-> a",
    ]
    priced = replace(WITH_PATHS, matches=(replace(WITH_PATHS.matches[2], score=0.5),))
    assert priced.to_text().splitlines()[:4] == [
        " 2  c, score 0.5",
        "    ○ a",
        "    -[PAID amount=20]-> ○ m",
        "    -[PAID amount=8]-> ● c",
    ]
    assert SKIPPING.to_text().endswith("\n\nSkipped as unreachable: z\n\ncost 4, optimal")


@pytest.mark.parametrize(
    "answer",
    [
        WITH_OTHERS,
        TRANSFERS,
        replace(
            PATH, path=("a", "m", "b"), nodes=TRANSFERS.nodes, edges=TRANSFERS.edges, other_edges=TRANSFERS.other_edges
        ),
        collected([TRANSFERS], {"b": 3}),
    ],
)
def test_no_export_loses_a_parallel_edge(saved, answer):
    expected = [(5, True), (9, False), (10, False), (20, True), (30, True)]
    table, read = answer.to_pandas(), nx.read_graphml(saved(answer, "graphml"))
    assert sorted((one["amount"], other) for one, other in zip(table.properties, table.other, strict=True)) == expected
    assert (
        sorted((int(row["properties.amount"]), row["other"] == "True") for row in rows(saved(answer, "csv")))
        == expected
    )
    assert sorted((one["properties.amount"], one["other"]) for *_, one in read.edges(data=True)) == expected
    graph = answer.to_networkx()
    assert sorted((one["properties"]["amount"], one["other"]) for *_, one in graph.edges(data=True)) == expected
    assert list(graph["a"]["m"]) == ["r:a:m:10", "r:a:m:20", "r:a:m:30"]
    dot = saved(answer, "dot").read_text()
    assert (dot.count(" -> "), dot.count("style=dotted")) == (5, 3)
    assert saved(answer, "cypher").read_text().count('"r:') == 5


def test_the_request_decides_the_type_of_the_networkx_graph():
    assert {type(answer.to_networkx()) for answer in (TOP_TWO, PATH, NEAR, FOREST)} == {nx.DiGraph}
    assert type(replace(BEST, other_edges=()).to_networkx()) is nx.MultiDiGraph


def test_an_edge_that_any_tree_holds_is_no_other_edge(saved):
    second = replace(TRANSFERS, edges=(paid("a", "m", 20), TRANSFERS.edges[1]), other_edges=(paid("a", "m", 10),))
    between = connected(TRANSFERS, second).to_networkx()["a"]["m"].values()
    assert [(one["other"], one["trees"]) for one in between] == [(False, [1]), (False, [2]), (True, [])]


def test_exports_have_the_path_to_each_match(saved):
    steps = [
        (row["match"], row["source"], row["target"], row["properties.amount"]) for row in rows(saved(WITH_PATHS, "csv"))
    ]
    assert steps == [
        ("a", "a", "", ""),
        ("b", "a", "m", "10"),
        ("b", "m", "b", "9"),
        ("c", "a", "m", "20"),
        ("c", "m", "c", "8"),
    ]
    for graph in (WITH_PATHS.to_networkx(), nx.read_graphml(saved(WITH_PATHS, "graphml"))):
        assert sorted(graph.edges()) == [("a", "m"), ("a", "m"), ("m", "b"), ("m", "c")]
        assert dict(graph.nodes(data="distance")) == {"a": 0, "m": None, "b": 2, "c": 2}
    assert WITH_PATHS.to_networkx().nodes["c"]["path"] == ["a", "m", "c"]


def test_exports_have_the_prizes_held_and_left_out(saved):
    prizes = [(row["tree"], row["source"], row["source_prize"], row["target"]) for row in rows(saved(FOREST, "csv"))]
    assert prizes == [("1", "GRB2", "", "SOS1"), ("1", "EGFR", "9.5", "SOS1"), ("2", "TP53", "4.0", "")]
    graph, read = FOREST.to_networkx(), nx.read_graphml(saved(FOREST, "graphml"))
    held = {"GRB2": None, "SOS1": None, "EGFR": 9.5, "TP53": 4}
    assert dict(graph.nodes(data="prize")) == dict(read.nodes(data="prize")) == held
    assert graph.graph["left_out"] == json.loads(read.graph["left_out"]) == {"NA": 0.5, "CBL": 0.25}
    dot = saved(FOREST, "dot").read_text()
    assert r'"EGFR" [label="EGFR\nprize 9.5"' in dot and "NA (0.5), CBL (0.25)" in dot and "in tree" not in dot
    assert [line.split()[0] for line in dot.splitlines() if "peripheries=2" in line] == ['"GRB2"']


@pytest.mark.parametrize(
    ("status", "bound", "texts"),
    [
        ("optimal", 2.5, ["proved the best", "60% above the best"]),
        ("feasible", 2.49, ["at most 1% above the best", "at most 61% above the best"]),
        ("feasible", 1.2, ["at most 2.1 times the best", "at most 3.4 times the best"]),
        ("feasible", 0.0, ["not proved the best", "not proved the best"]),
    ],
)
def test_nearness_to_the_optimum_is_rounded_up(status, bound, texts):
    views = picture(replace(TOP_TWO, status=status, lower_bound=bound).to_dict())["views"]
    assert [view["nearness"]["text"] for view in views] == texts


def test_what_was_left_out_or_filtered_stays_text(saved):
    answer = collected([LIKELY], {'a"\\': 2.0, "b\n\x1b&lt;": 1.0})
    assert answer.to_text().splitlines()[-3].endswith(r'a"\ (2), b\n\x1b&lt; (1)')
    assert saved(answer, "dot").read_text().splitlines()[1].endswith(r'a\"\\ (2), b\\n\\x1b&amp;lt; (1)";')
    filtered = replace(APART, warnings=("Filters in force: where \\u000aCREATE\n().",))
    assert (
        saved(filtered, "cypher")
        .read_text()
        .startswith("// not connected under the filters where \\ u000aCREATE\\n()\n")
    )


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
    monkeypatch.setattr("steinerdb.cli.ask.for_one_question", None)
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
