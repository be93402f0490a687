"""One real Neo4j serves the whole run."""

import csv
import io
import os
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from other_servers import from_maven, in_container
from shuffled_ids import shuffle_ids

from steinerdb import SteinerDB
from steinerdb.cli import main
from steinerdb.server.local import LocalServer
from steinerdb.store.statements import quoted

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,  # the first call compiles the kernels
    max_examples=int(os.environ.get("STEINERDB_TEST_EXAMPLES", 100)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The optimising compiler would take 40% of a test server's time. Without it, the default code cache is too small.
SHORT_LIVED_JAVA = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:MetaspaceSize=400m"


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """No test may reach the user's own server or folder."""
    folder = tmp_path_factory.mktemp("home with spaces")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("URI", "USERNAME", "PASSWORD", "DATABASE"):
            patch.delenv(f"NEO4J_{name}", raising=False)
        patch.setenv("STEINERDB_HOME", str(folder))
        patch.setenv("STEINERDB_HEAP", "1g")
        patch.setenv("STEINERDB_PAGE_CACHE", "128m")
        patch.setenv("JAVA_TOOL_OPTIONS", SHORT_LIVED_JAVA)
        yield folder
        LocalServer(folder).stop()


def pytest_addoption(parser):
    parser.addoption("--neo4j-image", help="take the server from testcontainers, such as neo4j:5.26")
    parser.addoption("--neo4j-version", help="take the server from Maven, such as 2026.08.1")
    parser.addoption("--cypher", default="25", help="the default language of that version: 5 or 25")
    parser.addoption("--shuffle-ids", action="store_true", help="create the nodes of each graph in a random order")


@pytest.fixture(autouse=True)
def _id_order(pytestconfig):
    with pytest.MonkeyPatch.context() as patch:
        if pytestconfig.getoption("shuffle_ids"):
            shuffle_ids(patch)
        yield


def pytest_make_parametrize_id(val, argname):
    """Packed files hold the time, and parallel workers must agree on the tests' names."""
    return argname if isinstance(val, bytes) else None


def pytest_collection_modifyitems(config, items):
    """Other processes would not find such a server, since it only stands in for the local one within this."""
    if config.getoption("neo4j_image") or config.getoption("neo4j_version"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("local")])
        items[:] = [item for item in items if not item.get_closest_marker("local")]


@pytest.fixture(scope="session")
def server(home, pytestconfig, tmp_path_factory):
    image, version, language = map(pytestconfig.getoption, ["neo4j_image", "neo4j_version", "cypher"])
    if not (image or version):
        yield LocalServer(home).start()
        return
    other = in_container(image) if image else from_maven(version, language, tmp_path_factory.mktemp("other"))
    with other as running, pytest.MonkeyPatch.context() as patch:
        patch.setattr(LocalServer, "start", lambda *_: running)
        yield running


@pytest.fixture(scope="session")
def shared_db(server, home):
    with SteinerDB.local(home) as opened:
        yield opened


@pytest.fixture(scope="module")
def _no_schema_indexes(shared_db):
    """Workers take the files in any order. Not for each test, since a schema change costs every cached plan."""
    for row in shared_db.cypher("SHOW INDEXES WHERE type <> 'LOOKUP'"):
        shared_db.cypher(f"DROP INDEX {quoted(row['name'])}")
    shared_db._connection.indexed.clear()


@pytest.fixture
def db(shared_db, _no_schema_indexes):
    """Empty at the start of each test."""
    shared_db.cypher("MATCH (n) DETACH DELETE n")
    return shared_db


@pytest.fixture
def write_csv(tmp_path):
    def write(name, header, rows):
        with (tmp_path / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *rows])
        return tmp_path / name

    return write


@pytest.fixture
def load(db, write_csv):
    """load([(source, target[, weight[, type]]), ...], {key: keywords}) gives the graph."""

    def load_graph(edges, nodes=None, *, name="g", index=False, replace=True, **options):
        header = ["source", "target", "weight", "type"][: len(edges[0]) if edges else 3]
        listed = nodes and write_csv("nodes.csv", ["id", "keywords"], nodes.items())
        db.load(write_csv("edges.csv", header, edges), nodes=listed, graph=name, replace=replace, **options)
        graph = db.graph(name)
        if index:
            graph.index.build()
        return graph

    return load_graph


@pytest.fixture
def small_lists(monkeypatch):
    """So that a small graph has keyword lists that are cut short, in several shards."""
    monkeypatch.setattr("steinerdb.index.contents.LONGEST_LIST", 6)
    monkeypatch.setattr("steinerdb.index.shards.ENTRIES", 50)


@pytest.fixture
def cli(monkeypatch, capsys):
    def run(*words, stdin=""):
        capsys.readouterr()
        monkeypatch.setattr(sys, "argv", ["steinerdb", *map(str, words)])
        raw = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(raw)))
        with pytest.raises(SystemExit) as stopped:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stopped.value.code or 0, out=out, err=err)

    return run
