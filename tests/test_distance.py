"""`distance`: every method against NetworkX in memory, and through a real server."""

import json
import math
import random
from itertools import combinations, pairwise, product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from in_memory import MemoryIndex, arrays, forests
from oracle import check_distance, grid, hubs, model, named, shortest, small_graphs, suburbs

from steinerdb import SteinerDBError
from steinerdb.distance.methods import METHODS, run
from steinerdb.distance.question import Question, Route
from steinerdb.meter import Meter
from steinerdb.search.subgraph import Subgraph
from steinerdb.store.memory import MemoryGraph


def ask(size, edges, pairs, method, *, selection="mixed", max_arcs=None, hops=None):
    whole, meter = arrays(size, edges), Meter()
    meter.limit(None, max_arcs)
    graph = Subgraph(MemoryGraph(whole, meter))
    graph.numbers(range(size))
    question = Question(graph, [Route(*pair) for pair in pairs], selection and forests(whole, selection), hops)
    assert run(METHODS[method], question) or max_arcs is not None
    return question


@st.composite
def questions(draw):
    size, edges = draw(small_graphs(12, 24))
    return size, edges, draw(st.lists(st.sampled_from(list(combinations(range(size), 2))), min_size=1, max_size=3))


@pytest.mark.parametrize(("method", "selection"), [*product(METHODS, ["mixed"]), ("lls", "random"), ("auto", None)])
@given(questions(), st.none() | st.integers(0, 30))
def test_a_method_gives_true_paths_and_bounds_within_its_budget(method, selection, case, max_arcs):
    graph = model(case[1], range(case[0]))
    question = ask(*case, method, selection=selection, max_arcs=max_arcs)
    for route in question.routes:
        best = shortest(graph, route.source, route.target)
        assert question.bound(route) - 1e-9 <= best <= route.distance + 1e-9
        if route.path:
            assert (route.path[0], route.path[-1]) == (route.source, route.target)
            assert nx.is_simple_path(graph, route.path)
            assert nx.path_weight(graph, route.path, "weight") == pytest.approx(route.distance)
        if max_arcs is None:
            assert (route.distance == math.inf) == (best == math.inf) == (question.bound(route) == math.inf)
            assert question.is_settled(route) or method not in ("auto", "exact")
    assert max_arcs is None or question.graph.meter.arcs_read <= max_arcs


@pytest.mark.parametrize("selection", ["random", "centrality"])
def test_the_landmark_methods_are_what_the_paper_defines(selection):
    edges = grid(15, 15)
    graph, index = model(edges), forests(arrays(225, edges), selection)
    trees = [graph.edge_subgraph((v, p) for v, p in enumerate(row.tolist()) if v != p) for row in index.parents]
    chance, gains = random.Random(0), set()
    for _ in range(15):
        a, b = chance.sample(range(225), 2)
        found = {m: ask(225, edges, [(a, b)], m, selection=selection).routes[0].distance for m in METHODS}
        assert found["gls"] == min(
            shortest(graph, a, mark) + shortest(graph, mark, b) for mark in index.landmarks[:, 0]
        )
        assert found["lls"] == min(shortest(tree, a, b) for tree in trees)
        assert found["exact"] <= min(found["ls"], found["treesketch"])
        assert max(found["ls"], found["treesketch"]) <= found["lls"]
        gains |= {pair for pair in pairwise(["gls", "lls", "ls"]) if found[pair[0]] > found[pair[1]]}
    assert len(gains) == 2


def test_auto_reads_more_of_a_larger_graph(monkeypatch):
    def arcs_read(claimed_size):
        monkeypatch.setattr(MemoryIndex, "size", claimed_size)
        return ask(10_000, edges, [(0, 4_630)], "auto").graph.meter.arcs_read

    edges = [(a, (a + step) % 10_000, 1) for a in range(10_000) for step in (1, 21, 441)]
    assert arcs_read(100_000) <= 7_500 < 14_000 < arcs_read(500_000) == arcs_read(10**8) <= 14_250


def test_more_hops_read_more_and_find_no_longer_path():
    found = [ask(900, grid(30, 30), [(40, 850)], "ls", hops=hops) for hops in (1, 2, 4)]
    assert all(a.routes[0].distance >= b.routes[0].distance for a, b in pairwise(found))
    assert all(a.graph.meter.arcs_read < b.graph.meter.arcs_read for a, b in pairwise(found))


@pytest.mark.parametrize("edges", [named(grid(30, 30)), named(hubs(1200))], ids=["grid", "hubs"])
def test_every_method_through_neo4j(load, edges):
    graph, truth, chance = load(edges, index=True), model(edges), random.Random(1)
    for method, _ in product(METHODS, range(4)):
        ends = chance.sample(sorted(truth), 2)
        answer = graph.distance(*ends, method=method)
        excess = check_distance(truth, ends, answer)
        assert answer.confirmed == (method not in ("gls", "lls")) == (answer.stats.arcs_read > 0)
        assert excess <= {"auto": 1.02, "exact": 1}.get(method, math.inf)


@pytest.mark.parametrize("method", METHODS)
def test_a_node_itself_no_path_and_no_budget(load, method):
    graph = load([("a", "b", 2), ("c", "b", 0.5), ("x", "y", 1)], index=True)
    itself = graph.distance("c", "c", method=method)
    assert (itself.status, itself.distance, itself.path, itself.confirmed) == ("optimal", 0, ("c",), True)
    apart = graph.distance("a", "y", method=method)
    assert (apart.status, apart.distance, apart.lower_bound, apart.path) == ("disconnected", None, None, ())
    assert graph.distance("a", "c", method=method, timeout=0).status == "budget_exhausted"


def test_a_path_is_shown_with_its_relationships(load, cli):
    graph = load([("a", "m", 2, "TO"), ("b", "m", 3, "TO"), ("x", "y", 1, "TO")], index=True)
    answer = graph.distance("a", "b", properties=["id"])
    assert [node.properties["id"] for node in answer.nodes] == list(answer.path) == ["a", "m", "b"]
    assert answer.to_pandas().source.tolist() == ["a", "b"]
    drawn = "● a\n-[TO 2]-> ○ m\n<-[TO 3]- ● b\n\ndistance 5, optimal"
    assert cli("distance", "a", "b", "-g", "g").out.startswith(drawn)
    assert cli("distance", "a", "b", "-g", "g", "--method", "lls").out.startswith("distance 5 by the index")
    assert json.loads(cli("distance", "a", "b", "-g", "g", "--json").out)["path"] == ["a", "m", "b"]
    assert [cli("distance", "a", end, "-g", "g").status for end in ("x", "nope")] == [3, 1]


@pytest.mark.parametrize("frozen", [False, True])
def test_exact_labels_give_shortest_paths_and_prove_them_only_if_the_graph_is_frozen(load, frozen):
    edges = named([*grid(12, 12), *((v, v + 1, 0.1) for v in range(143, 700)), (900, 901, 1)])
    graph, truth, chance = load(edges, frozen=frozen), model(edges), random.Random(2)
    assert graph.index.build(exact=True).labels == "exact"
    for ends in [("0", "700"), *(chance.sample(sorted(truth)[:-30], 2) for _ in range(10))]:
        answer = graph.distance(*ends)
        assert check_distance(truth, ends, answer) == pytest.approx(1)
        assert answer.stats.round_trips <= 5 + len(answer.path) // 256
        assert (answer.status == "optimal") == frozen
    assert graph.distance("0", "900").status == "disconnected"


def test_exact_labels_are_refused_above_the_limit_before_anything_is_written(load):
    graph = load(named(grid(12, 12)))
    with pytest.raises(SteinerDBError, match=r"entries a node.*--max-gb") as raised:
        graph.index.build(exact=True, max_gb=1e-6)
    assert (raised.value.code, graph.index.status().state) == ("index_too_large", "none")


@pytest.mark.parametrize("selection", ["mixed", "random"])
def test_compression_gives_the_same_sketches_from_a_smaller_index(db, load, selection):
    graph = load(named(suburbs(8)))
    ids = [row["id"] for row in db.cypher("MATCH (n:g) RETURN id(n) AS id")]
    sizes, sketches = [], []
    for compress in (False, True):
        sizes.append(graph.index.build(selection=selection, landmarks=16, compress=compress).bytes)
        sketches.append(graph._opened().index.sketches(ids))
    assert len(sketches[0]) == len(ids)
    assert sketches[0] == sketches[1]
    assert sizes[1] < 0.7 * sizes[0]


@pytest.mark.parametrize("method", [*METHODS, "exact labels"])
def test_a_table_of_pairs_and_a_matrix(load, method):
    edges = [*named(hubs(1200)), ("x", "y", 1)]
    graph, truth = load(edges), model(edges)
    graph.index.build(exact=method == "exact labels")
    options = {"method": method.replace("exact labels", "auto")}
    sources, targets = [str(node) for node in range(0, 1200, 100)], ["7", "100", "555", "1100"]
    matrix = graph.distance_matrix(sources, targets, **options)
    assert (list(matrix.index), list(matrix.columns)) == (sources, targets)
    assert method == "exact" or matrix.attrs["stats"]["round_trips"] <= 12
    for a, b in product(sources, targets):
        best = shortest(truth, a, b)
        assert best <= matrix.loc[a, b] <= best * (1 if method.startswith("exact") else 3)

    table = graph.distances([("5", "x"), ("x", {"key": "y"}), ("5", "nope")], on_unresolved="skip", **options)
    assert (table.status[0], table.status[2]) == ("disconnected", "error")
    assert table.distance.tolist() == pytest.approx([math.inf, 1, math.nan], nan_ok=True)
    assert table.attrs["unresolved"][0]["name"] == "nope"
    assert graph.distances([], **options).empty


@pytest.mark.parametrize(
    ("call", "mention"),
    [
        (lambda graph: graph.distance("a", None), "`target` is None"),
        (lambda graph: graph.distance("a", "b", hops=2), "ls, since"),
        (lambda graph: graph.distance("a", "b", method="gls"), "index build --graph g`"),
        (lambda graph: graph.distance("a", "nope", on_unresolved="skip"), "'nope'"),
        (lambda graph: graph.distances([("a", "b", "a")]), "two names"),
        (lambda graph: graph.distances([("a", "nope")]), "'nope'"),
        (lambda graph: graph.distance_matrix(["a"] * 400, ["b"] * 400), "160,000 cells"),
    ],
)
def test_a_bad_request_is_refused_by_name(load, call, mention):
    with pytest.raises(SteinerDBError) as raised:
        call(load([("a", "b")]))
    assert mention in str(raised.value)
