"""Programs written against a release keep working, and what a release stored opens whole."""

import json
import runpy
import tarfile
from itertools import count
from pathlib import Path

import pytest
from damage import as_nans, damaged, junk_for
from oracle import check_answer, check_distance, check_nearest, model
from scripts import check_the_scripts

from steinerdb import SteinerDB
from steinerdb.index.layout import FIELDS_1, FORMAT
from steinerdb.server.local import LocalServer

RELEASES = sorted(program.parent for program in (Path(__file__).parents[1] / "released").glob("*/program.py"))
pytestmark = pytest.mark.local


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def its_home(release, tmp_path_factory):
    home = tmp_path_factory.mktemp("released")
    with tarfile.open(release / "home.tar.xz") as archive:
        archive.extractall(home, filter="data")
    yield home
    LocalServer(home).stop()


def within(now, then):
    """`now`, less the fields that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: within(now[name], then[name]) for name in then if name in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(within, now, then))
    return now


def truth_of(db, name):
    rows = db.cypher(f"MATCH (a:{name})-[r]->(b:{name}) RETURN a.id, b.id, r.weight")
    return model([tuple(row.values()) for row in rows])


def verdicts(graph, truth, ends):
    """Of answers that use each part of the index, which must all be true."""
    found = [graph.connect(ends, method="sketchls")]
    check_answer(truth, [[end] for end in ends], found[0], best=graph.connect(ends, method="exact").trees[0].cost)
    for method in ("auto", "lls"):
        found.append(graph.distance(*ends[:2], method=method))
        check_distance(truth, ends[:2], found[-1])
    if graph.show().definition["text"]:
        texts = {key: "inn" if int(key) % 2 else "well" for key in truth}
        for method in ("pivot", "pmi", "boundk"):
            found.append(graph.nearest(ends[0], "inn", k=3, method=method))
            check_nearest(truth, texts, ends[0], "inn", 3, found[-1])
    return {answer.index for answer in found}


def check_that_damage_makes_format_1_stale(db):
    """Each field is damaged in the first graph that has it."""
    cases = [
        (db.graph("roads"), "roads", "b", ["3", "77", "41"]),
        (db.graph("hubs"), "hubs", "a", ["A1", "B2", "B3"]),
    ]
    due = dict(zip([*FIELDS_1, "stamp"], count(), strict=False))
    for graph, name, slot, ends in cases:
        truth, nodes = truth_of(db, name), f"(n:{name}) WHERE true"
        for field in list(due):
            with damaged(db, nodes, stored := f"_steinerdb_{name}_{slot}_{field}", as_nans) as holders:
                if not holders:
                    continue
                assert "stale" in verdicts(graph, truth, ends), stored
            for junk in junk_for(due.pop(field)):
                with damaged(db, nodes, stored, lambda _, junk=junk: junk):
                    verdicts(graph, truth, ends)
    assert not due
    graph, name, _, ends = cases[0]
    for column in ("anchors", "counts", "nodes", "distances"):
        with damaged(db, f"(n:_steinerdb_{name}_lists) WHERE true", column, lambda packed: packed[:-1]):
            assert "stale" in verdicts(graph, truth_of(db, name), ends), column


def test_its_program_gives_the_same_answers_from_its_folder_and_the_graphs_can_be_kept_up(release, its_home):
    """One test, as the start of a server takes seconds and an upgrade cannot be undone."""
    program, then = runpy.run_path(release / "program.py"), json.loads((release / "answers.json").read_text("utf-8"))
    assert within(json.loads(json.dumps(program["ask"](its_home))), then) == then

    with SteinerDB.local(its_home) as db:
        assert db.graph("films").find("haet")[0].name == "Heat"  # with no index of names, which it may lack
        roads, hubs = db.graph("roads"), db.graph("hubs")
        assert (roads.index.status().format, hubs.index.status().format) == (1, 1)
        check_that_damage_makes_format_1_stale(db)
        check_the_scripts(db, "roads", truth_of(db, "roads"), program["ENDS"], "inn")

        for name, graph in {"roads": roads, "hubs": hubs}.items():  # the second ends the first one's `current`
            upgraded = graph.index.refresh()
            assert (upgraded.state, upgraded.format) == ("current", FORMAT)
            assert graph.index.refresh().written == {"nodes": 0, "keywords": 0}, name
        stored = {name: program["stored"](db.graph(name)) for name in db.graphs()}
        assert within(stored, then["stored"]) == then["stored"]
        assert json.loads(json.dumps(program["from_the_index"](roads, hubs))) == then["from the index"]
        check_the_scripts(db, "roads", truth_of(db, "roads"), program["ENDS"], "inn")

        for graph in map(db.graph, db.graphs()):
            graph.drop(delete_data=graph.show().loaded)
        assert db.cypher("MATCH (n) UNWIND labels(n) + keys(n) AS x WITH x WHERE x CONTAINS 'steinerdb' RETURN x") == []
        assert db.cypher("SHOW INDEXES WHERE name CONTAINS 'steinerdb'") == []


def test_its_program_can_store_its_graphs_anew(release, db):
    program, then = runpy.run_path(release / "program.py"), json.loads((release / "answers.json").read_text("utf-8"))
    program["store"](db)
    now = {name: program["stored"](db.graph(name)) for name in db.graphs()}
    assert within(now, then["stored"]) == then["stored"]
