"""One real Neo4j serves all the tests of a worker that need one."""

import csv
import io
import os
import sys
from types import SimpleNamespace

import pytest
from commits import commit_nothing
from hypothesis import HealthCheck, Phase, settings
from other_servers import from_maven, in_container
from shuffled_ids import shuffle_ids

from steinerdb import SteinerDB
from steinerdb.cli import main
from steinerdb.server import local
from steinerdb.server.local import LocalServer
from steinerdb.store.neo4j.statements import quoted

pytest.register_assert_rewrite("adjacency_contract", "differential", "films", "keyword_cases", "oracle", "scripts")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,  # the first call compiles the kernels
    max_examples=int(os.environ.get("STEINERDB_TEST_EXAMPLES", 50)),
    phases=[Phase.explicit, Phase.generate, Phase.shrink],  # explaining a failure would trace numba for minutes
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The optimising compiler would take 40% of a test server's time. Without it, the default code cache is too small.
SHORT_LIVED_JAVA = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:MetaspaceSize=400m"
SHORT_LIVED_JAVA += " -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"  # the jars have their checksums
# Planning statements is most of a test server's work. It plans them all again whenever the counts have changed much,
# or a schema index is made or dropped. So it ignores the counts, and has indexes that steinerdb takes for its own.
FEWER_PLANS = "dbms.cypher.min_replan_interval=60m\n"
WORDS = "OPTIONS {indexConfig: {`fulltext.analyzer`: 'standard-no-stop-words'}}"
STANDING_INDEXES = {
    "standing_keys": ("RANGE", "(n:g) ON (n.id)"),
    "standing_lists": ("RANGE", "(n:_steinerdb_g_lists) ON (n.key)"),
    "standing_sketches": ("RANGE", "(n:_steinerdb_g_sketches) ON (n.node)"),
    "standing_keywords": ("FULLTEXT", f"(n:g) ON EACH [n.keywords] {WORDS}"),
    "standing_names": ("FULLTEXT", f"(n:g) ON EACH [n.name] {WORDS}"),
    "standing_lookalikes": ("FULLTEXT", f"(n:g) ON EACH [n.id, n.name, n.title] {WORDS}"),
    "standing_lookalikes_and_keywords": ("FULLTEXT", f"(n:g) ON EACH [n.id, n.name, n.title, n.keywords] {WORDS}"),
}


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """No test may reach the user's own server or folder."""
    folder = tmp_path_factory.mktemp("home with spaces")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("URI", "USERNAME", "PASSWORD", "DATABASE"):
            patch.delenv(f"NEO4J_{name}", raising=False)
        patch.setenv("STEINERDB_HOME", str(folder))
        patch.setenv("STEINERDB_RESIDENT", "0")
        patch.setenv("STEINERDB_HEAP", "1g")
        patch.setenv("STEINERDB_PAGE_CACHE", "128m")
        patch.setenv("JAVA_TOOL_OPTIONS", SHORT_LIVED_JAVA)
        settings_file = folder / "neo4j.conf"
        settings_file.write_text(local.SETTINGS.read_text() + FEWER_PLANS)
        patch.setattr(local, "SETTINGS", settings_file)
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


@pytest.fixture(scope="session")
def _kept():
    """The graph that `shared` has loaded, under its arguments, for as long as it stands."""
    return {}


def wipe(db, kept):
    kept.clear()
    db.cypher("MATCH (n) CALL { WITH n DETACH DELETE n } IN TRANSACTIONS")


@pytest.fixture(scope="module")
def module_db(shared_db, _kept, request):
    """Empty at the start of each file, as workers take them in any order. It has the standing indexes, and no other."""
    wipe(shared_db, _kept)
    wanted = {} if request.node.get_closest_marker("bare_schema") else STANDING_INDEXES
    for row in shared_db.cypher("SHOW INDEXES WHERE type <> 'LOOKUP'"):
        if row["name"] not in wanted:
            shared_db.cypher(f"DROP INDEX {quoted(row['name'])}")
    for name, (kind, of) in wanted.items():
        shared_db.cypher(f"CREATE {kind} INDEX {name} IF NOT EXISTS FOR {of}")
    shared_db.cypher("CALL db.awaitIndexes()")
    shared_db._connection.indexed.clear()
    return shared_db


@pytest.fixture
def db(module_db, _kept):
    """Empty before and after. Only for a test that writes by itself, or looks at the whole database."""
    wipe(module_db, _kept)
    yield module_db
    wipe(module_db, _kept)


@pytest.fixture
def plain(server, home):
    """A client with no buffer."""
    with SteinerDB.local(home, buffer_mb=0) as opened:
        yield opened


@pytest.fixture
def write_csv(tmp_path):
    def write(name, header, rows):
        with (tmp_path / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *rows])
        return tmp_path / name

    return write


@pytest.fixture
def load(module_db, _kept, write_csv):
    """load([(source, target[, weight[, type[, properties]]]), ...], {key: keywords}) gives a new graph `g`.

    `then` is Cypher to run before any build. `index` may hold the build's options.
    The index is `current`, unless `unverified` asks for a commit after the build.
    """

    def load_graph(edges, nodes=None, *, name="g", then=None, index=False, unverified=False, replace=True, **options):
        _kept.clear()
        header = ["source", "target", "weight", "type"][: len(edges[0]) if edges else 3]
        if edges and len(edges[0]) > len(header):
            names = sorted({name for edge in edges for name in edge[-1]})
            header, edges = header + names, [[*edge[:-1], *map(edge[-1].get, names)] for edge in edges]
        listed = write_csv("nodes.csv", ["id", "keywords"], nodes.items()) if nodes else None
        module_db.load(write_csv("edges.csv", header, edges), nodes=listed, graph=name, replace=replace, **options)
        if then:
            module_db.cypher(then)
        graph = module_db.graph(name)
        if index:
            graph.index.build(**({} if index is True else index))
        if unverified:
            commit_nothing(module_db)
        return graph

    return load_graph


@pytest.fixture
def shared(load, _kept):
    """As `load`, for a test that changes nothing. If the test before it had the same graph, that one serves."""

    def shared_graph(*arguments, **options):
        key = repr((arguments, options))
        if key not in _kept:
            _kept[key] = load(*arguments, **options)
        return _kept[key]

    return shared_graph


@pytest.fixture
def small_lists(monkeypatch):
    """So that a small graph has keyword lists that are cut short, in several shards."""
    monkeypatch.setattr("steinerdb.tuning.LONGEST_LIST", 6)
    monkeypatch.setattr("steinerdb.tuning.SHARD_ENTRIES", 50)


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
