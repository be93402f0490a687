"""Programs written against a release keep working, and what a release stored opens whole."""

import json
import runpy
import tarfile
from pathlib import Path

import pytest

from steinerdb import SteinerDB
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


def test_its_program_gives_the_same_answers_from_its_folder_and_the_graphs_can_be_kept_up(release, its_home):
    then = json.loads((release / "answers.json").read_text("utf-8"))
    now = json.loads(json.dumps(runpy.run_path(release / "program.py")["ask"](its_home)))
    assert within(now, then) == then

    with SteinerDB.local(its_home) as db:
        assert db.graph("films").find("haet")[0].name == "Heat"  # with no index of names, which it may lack
        for graph in map(db.graph, db.graphs()):
            if (state := graph.index.status().state) != "none":
                refreshed = graph.index.refresh()
                assert (refreshed.state, refreshed.written) == (state, {"nodes": 0, "keywords": 0})
            graph.drop(delete_data=graph.show().loaded)
        assert db.cypher("MATCH (n) UNWIND labels(n) + keys(n) AS x WITH x WHERE x CONTAINS 'steinerdb' RETURN x") == []
        assert db.cypher("SHOW INDEXES WHERE name CONTAINS 'steinerdb'") == []


def test_its_program_can_store_its_graphs_anew(release, db):
    program, then = runpy.run_path(release / "program.py"), json.loads((release / "answers.json").read_text("utf-8"))
    program["store"](db)
    now = {name: program["stored"](db.graph(name)) for name in db.graphs()}
    assert within(now, then["stored"]) == then["stored"]
