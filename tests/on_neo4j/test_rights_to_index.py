"""Logins that may write, but not all that `load` and `index build` do."""

import re

import pytest
from oracle import grid, named
from refusals import error_of
from roles import Role, login_fixture  # noqa: F401 (a fixture)

pytestmark = pytest.mark.bare_schema

EDGES = named(grid(8, 8))
TEXTS = {str(node): "inn" for node in range(9, 64)}


@pytest.fixture
def files(write_csv):
    return {
        "edges": write_csv("e.csv", ["source", "target", "weight"], EDGES),
        "nodes": write_csv("n.csv", ["id", "keywords"], TEXTS.items()),
    }


def everything(db):
    nodes = db.cypher("MATCH (n) RETURN id(n) AS id, labels(n) AS labels, properties(n) AS properties ORDER BY id")
    return nodes, sorted(row["name"] for row in db.cypher("SHOW INDEXES"))


def test_a_refused_load_build_or_drop_leaves_all_as_it_was(db, login, files):
    """One test for all, since each schema change costs the server every plan."""
    role = Role(may_not="^(CREATE .*|DROP )INDEX")
    publisher, editor = login(role), login(Role(may_not=r"CREATE \(a\)-|MERGE \(shard"))

    def refused(job, **options):
        before = everything(db)
        error = error_of(job, **options)
        assert ("Not allowed" in str(error), everything(db)) == (True, before)
        return error

    def refused_at_once(right, job, **options):
        role.ran.clear()
        error = refused(job, **options)
        assert (error.code, f"Ask for the right {right}" in str(error)) == ("server_error", True)
        assert not [text for text in role.ran if re.search(r"CREATE \(|SET ", text) and "lease" not in text]

    refused_at_once("CREATE INDEX", publisher.load, **files, graph="p")
    refused(editor.load, **files, graph="p")
    db.load(**files, graph="p")
    refused_at_once("CREATE INDEX", publisher.graph("p").index.build)
    refused_at_once("DROP INDEX", publisher.graph("p").drop, delete_data=True)
    refused(editor.graph("p").index.build)
    db.graph("p").index.build()
    refused_at_once("DROP INDEX", publisher.graph("p").index.drop)
    refused(editor.graph("p").index.build, seed=1)
    refused(editor.load, **files, graph="p", replace=True)
    # Once the schema indexes stand, no right to make or drop them is needed. That of names need not stand.
    db.cypher("DROP INDEX _steinerdb_p_names")
    assert publisher.graph("p").index.build().state == "current"
    assert publisher.graph("p").find("innn")
    assert publisher.load(**files, graph="p", replace=True).nodes == 64


def test_a_swap_in_steps_that_is_refused_leaves_the_old_graph(db, login, load, write_csv, monkeypatch):
    monkeypatch.setattr("steinerdb.tuning.HEAP_PER_SWAPPED_NODE", 2**40)
    graph, limited = load([("old", "older")]), login(Role(may_not="SET n:`g`"))
    error_of(limited.load, write_csv("new.csv", ["source", "target"], [("a", "b")]), graph="g", replace=True)
    assert graph.distance("old", "older").distance == 1


def test_a_login_that_may_not_list_indexes_makes_and_uses_them(db, login, files, monkeypatch):
    monkeypatch.setattr("steinerdb.store.neo4j.scan_limit.LARGEST_SCAN", 10)
    role = Role(may_not="^SHOW .*INDEXES")
    theirs = login(role)
    theirs.load(**files, graph="s")
    graph = theirs.graph("s")
    for _ in range(2):
        graph.index.build()
        answer = graph.nearest("0", "inn")
        assert (len(answer.matches) > 0, answer.warnings) == (True, ())
    assert sum("CREATE FULLTEXT" in text for text in role.ran) == 2  # one of words, and one of names
    assert theirs.graph({"labels": ["s"]}).propose()["key"] == "id"
    assert error_of(graph.connect, ["s:keywords=inn"]).code == "scan_refused"

    # A build that fails must not leave the old one with a full-text index of other words.
    db.define("s", text=["id"])
    with pytest.raises(ZeroDivisionError):
        graph.index.build(progress=lambda step, *_: 1 / (step != "Writing sketches"))
    db.define("s", text=["keywords"])
    assert graph.nearest("0", "inn", allow_scan=True).matches
