"""The buffer on a server that others write to. It saves reads, and changes no answer."""

import time
from contextlib import contextmanager

import neo4j
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test
from interception import intercept
from oracle import check_answer, check_distance, check_nearest, grid, model, named, three_terminal_optimum
from proxy import Proxy
from refusals import error_of
from twins import Twins

from steinerdb import SteinerDB
from steinerdb.store.neo4j import marks

DETOUR = [("a", "b", 1), ("b", "z", 1), ("a", "c", 2), ("c", "z", 2)]
CHEAPEN_DETOUR = "MATCH (:g {id: 'c'})-[r]-() SET r.weight = 0.5"  # it leaves the counts, and the way through b
MATCH_OLD = "MATCH (:g {id: $old[0]})-[r {weight: $old[2]}]->(:g {id: $old[1]}) WITH r LIMIT 1"
GRID = named(grid(12, 12))
INNS = {str(node): "inn" for node in range(5, 144, 9)}


@pytest.fixture
def write(server):
    """By another program, whose bookmarks ours never sees."""
    with neo4j.GraphDatabase.driver(server.uri, auth=("neo4j", server.password)) as driver:
        yield lambda statement, **parameters: driver.execute_query(statement, parameters)


@pytest.fixture
def client(server, home):
    with SteinerDB.local(home, buffer_mb=10) as opened:
        yield opened


@pytest.fixture
def twins(client, plain):
    return lambda: Twins(client.graph("g"), plain.graph("g"))


@pytest.mark.parametrize("index", [False, True])
def test_the_next_answer_reflects_each_commit_of_another_client(load, client, write, index):
    start, texts = named(grid(4, 3)), {"3": "inn", "8": "inn", "10": "inn"}
    keys, picks, weights = st.integers(0, 11).map(str), st.integers(0, len(start) - 1), st.sampled_from([0, 0.5, 3, 30])
    load(start, texts, index=index)
    graph, edges, changed = client.graph("g"), list(start), []

    def ask(ends):
        truth, tree = model(edges, map(str, range(12))), graph.connect(ends)
        path, nearest = graph.distance(*ends[:2]), graph.nearest(ends[0], "inn", k=2, method="exact")
        check_answer(truth, [[end] for end in ends], tree, three_terminal_optimum(truth, ends))
        check_distance(truth, ends[:2], path)
        check_nearest(truth, texts, ends[0], "inn", 2, nearest)
        assert "feasible" not in (tree.status, path.status, nearest.status)  # or the checks would allow any answer
        return [one.cost for one in tree.trees], path.distance, [match.distance for match in nearest.matches]

    class Writer(RuleBasedStateMachine):
        """Each run goes on with the graph that the last one left, since a load would take most of the time."""

        def between_equal_questions(self, ends, place, new, change):
            before = ask(ends)
            write(f"{MATCH_OLD} {change}", old=edges[place], new=new)
            edges[place] = new
            changed.append(ask(ends) != before)

        @rule(ends=st.lists(keys, min_size=3, max_size=3, unique=True), place=picks, weight=weights)
        def reweigh(self, ends, place, weight):
            self.between_equal_questions(ends, place, (*edges[place][:2], weight), "SET r.weight = $new[2]")

        @rule(ends=st.lists(keys, min_size=3, max_size=3, unique=True), place=picks, a=keys, b=keys, weight=weights)
        def swap(self, ends, place, a, b, weight):
            create = "MATCH (a:g {id: $new[0]}), (b:g {id: $new[1]}) CREATE (a)-[:LINK {weight: $new[2]}]->(b)"
            self.between_equal_questions(ends, place, (a, b, weight), f"DELETE r WITH count(*) AS _ {create}")

    examples = settings().max_examples // 10
    run_state_machine_as_test(Writer, settings=settings(max_examples=examples, stateful_step_count=8))
    assert any(changed)


@pytest.mark.parametrize(
    ("verb", "arguments"), [("connect", [["0", "77", "143"]]), ("distance", ["0", "143"]), ("nearest", ["0", "inn"])]
)
def test_a_repeated_request_only_opens_and_closes(shared, twins, verb, arguments):
    shared(GRID, INNS, index=True)
    ask = getattr(twins(), verb)
    first, again = ask(*arguments).stats, ask(*arguments).stats
    assert first.round_trips > again.round_trips == 2
    assert first.arcs_read > again.arcs_read


@contextmanager
def cut_once(server):
    with Proxy(server) as proxy, SteinerDB.open(proxy.uri, auth=proxy.auth) as db:

        def cut(_):
            proxy.on_request = lambda data: data

        yield db, lambda: setattr(proxy, "on_request", cut)


@contextmanager
def replaced_in_silence(server):
    """As the pool does with a connection that it finds dead."""
    with neo4j.GraphDatabase.driver(server.uri, auth=("neo4j", server.password)) as driver:

        def close_idle():
            for connections in driver._pool.connections.values():
                for connection in connections:
                    connection.close()

        yield SteinerDB.open(driver), close_idle


@pytest.mark.parametrize("link", [cut_once, replaced_in_silence])
@pytest.mark.parametrize("max_staleness", [0, 3_600])
def test_a_reconnect_drops_the_buffer(shared, server, monkeypatch, link, max_staleness):
    """A restart looks like either. The server may have been restored from a backup, and show the same bookmark."""
    monkeypatch.setattr(marks, "TRUSTED_SECONDS", 0)
    shared(GRID, INNS, index=True)
    with link(server) as (db, disconnect):
        graph = db.graph("g")
        cold, warm = (graph.distance("0", "143", max_staleness=max_staleness).stats for _ in range(2))
        disconnect()
        after, again = (graph.distance("0", "143", max_staleness=max_staleness).stats for _ in range(2))
    assert after.arcs_read == cold.arcs_read > warm.arcs_read == again.arcs_read


def test_a_commit_within_a_request_ends_its_use_of_the_buffer(load, client, write, monkeypatch):
    load([*DETOUR, *[(f"s{i}", f"s{i + 1}", 1) for i in range(3)], ("s3", "a", 1)])
    graph, trips = client.graph("g"), []
    assert graph.distance("a", "z", max_arcs=1_000).distance == 2

    def commit_before_the_second(run, text, parameters):
        trips.append(text)
        if len(trips) == 2:
            write(CHEAPEN_DETOUR)
        return run(text, parameters)

    intercept(monkeypatch, client._connection.driver, commit_before_the_second)
    assert graph.distance({"label": "g", "property": "id", "value": "a"}, "g:id=z").distance == 1
    assert graph.distance("a", "z").distance == 1


@pytest.mark.parametrize("trip", range(1, 5))
def test_nothing_that_was_read_around_a_commit_is_kept(load, client, write, monkeypatch, trip):
    load(DETOUR)
    graph, trips = client.graph("g"), []

    def commit_during_one(run, text, parameters):
        trips.append(result := run(text, parameters))
        if len(trips) == trip:
            write(CHEAPEN_DETOUR)
        return result

    intercept(monkeypatch, client._connection.driver, commit_during_one)
    assert graph.distance("a", "z").distance in (1, 2)
    assert len(trips) >= trip
    assert graph.distance("a", "z").path == ("a", "c", "z")


def test_a_missing_weight_warns_only_those_who_would_have_read_it(load, twins):
    load([*DETOUR, ("x", "y", 1)], then="MATCH (:g {id: 'c'})-[r]->() REMOVE r.weight")
    graph = twins()
    for _ in range(2):
        assert "have no 'weight'" in graph.distance("a", "z").warnings[0]
        assert "have no 'weight'" in graph.connect(["b", "c"]).warnings[0]
        assert graph.distance("x", "y").warnings == ()
    assert graph.saved_trips > 0


@pytest.mark.parametrize("bad", ["-1", "'heavy'"])
def test_a_bad_weight_fails_only_those_who_would_have_read_it(load, twins, bad):
    load([*DETOUR, ("x", "y", 1)], then=f"MATCH (:g {{id: 'c'}})-[r]->() SET r.weight = {bad}")
    graph = twins()
    for _ in range(2):
        assert graph.distance("x", "y").distance == 1
        assert error_of(graph.distance, "a", "z").code == "invalid_weight"
        assert error_of(graph.connect, ["x", "b", "c"]).code == "invalid_weight"
    assert graph.distance("x", "y").stats.round_trips == 2


@pytest.mark.parametrize(
    ("field", "cypher"),
    [
        ("node_where", "n.id <> 'b' OR timestamp() >= $turn"),
        ("relationship_where", "r.weight > 1 OR timestamp() >= $turn"),
        ("relationship_cost", "CASE WHEN r.weight = 1 AND timestamp() < $turn THEN 9 END"),
    ],
)
def test_what_a_cypher_field_gave_does_not_outlive_its_request(shared, client, field, cypher):
    """At `turn` a better way opens with no commit. The old one stays as it was, so no closing read would tell."""
    shared(DETOUR)
    graph, seconds = client.graph("g"), 0.1

    def way(turn):
        return graph.distance("a", "z", **{field: cypher}, parameters={"turn": 1e3 * turn}, max_staleness=60).path[1]

    assert way(time.time() + 3_600) == "c"
    while way(turn := time.time() + seconds) != "c":  # the machine was too slow
        seconds *= 2
    time.sleep(max(0, turn - time.time()) + 0.01)
    assert way(turn) == "b"


def test_filters_prices_and_directions_do_not_mix(load, twins):
    ways = {"b": ("PAID", 1, 10), "c": ("PAID", 2, 500), "d": ("SENT", 3, 900)}
    ends = [(end, via) if end == "a" else (via, end) for via in ways for end in "az"]
    rows = [(a, b, *ways[b if a == "a" else a][1::-1], {"amount": ways[b if a == "a" else a][2]}) for a, b in ends]
    load([*rows, ("z", "e", 4, "SENT", {}), ("e", "a", 4, "SENT", {})])

    def paid_over(least):
        return {"where": [{"type": "PAID", "property": "amount", "op": ">", "value": least}]}

    cases = [
        ({}, "b"),
        (paid_over(100), "c"),
        (paid_over(600), "d"),
        ({"type_costs": {"PAID": 9}}, "d"),
        ({"type_costs": {"PAID": 2}}, "b"),
        ({"direction": "out"}, "b"),
        ({"direction": "in"}, "e"),
        ({"direction": {"PAID": "in"}}, "d"),
        ({"avoid": {"nodes": ["b"]}}, "c"),
    ]
    graph = twins()
    for fields, via in cases:
        assert graph.distance("a", "z", **fields).path == ("a", via, "z")
    saved = graph.saved_trips
    for fields, via in reversed(cases):
        assert graph.distance("a", "z", **fields).path == ("a", via, "z")
    assert graph.saved_trips >= saved + len(cases)


def test_max_staleness_accepts_older_arcs_but_shows_only_live_edges(load, client, write):
    load(DETOUR)
    graph = client.graph("g")
    assert graph.distance("a", "z", max_staleness=3_600).stats.staleness == 0
    write(CHEAPEN_DETOUR)
    stale = graph.distance("a", "z", max_staleness=3_600)
    assert (stale.path, stale.stats.round_trips) == (("a", "b", "z"), 2)
    assert 0 < stale.stats.staleness < 3_600
    for too_short in (0, 1e-9):
        live = graph.distance("a", "z", max_staleness=too_short)
        assert (live.path, live.stats.staleness) == (("a", "c", "z"), 0)
    write("MATCH (:g {id: 'b'})-[r]-() DELETE r")
    answer = graph.distance("a", "z", max_staleness=3_600)
    assert (answer.path, answer.distance) == (("a", "c", "z"), 1)


@pytest.mark.parametrize("size", [-1, float("nan"), float("inf"), "much", True])
def test_a_bad_size_is_refused_by_its_name(server, home, monkeypatch, size):
    for error in (
        error_of(SteinerDB.local, home, buffer_mb=size),
        error_of(SteinerDB.open, server.uri, buffer_mb=size),
    ):
        assert (error.code, str(error).split()[0]) == ("invalid_request", "`buffer_mb`")
    monkeypatch.setenv("STEINERDB_BUFFER_MB", str(size))
    error = error_of(SteinerDB.local, home)
    assert (error.code, str(error).split()[0]) == ("invalid_request", "`STEINERDB_BUFFER_MB`")


def test_the_argument_overrides_the_environment(shared, home, monkeypatch):
    shared(DETOUR)
    monkeypatch.setenv("STEINERDB_BUFFER_MB", "0")
    for size, is_kept in [(None, False), (1, True)]:
        with SteinerDB.local(home, buffer_mb=size) as db:
            graph = db.graph("g")
            first, again = (graph.distance("a", "z").stats.round_trips for _ in range(2))
        assert (again < first) == is_kept
