"""Both forms of the adjacency keep the same promises."""

import networkx as nx
import numpy as np
import pytest
from in_memory import arrays
from oracle import grid, hubs, model

from steinerdb import SteinerDBError
from steinerdb.arrays import as_ids
from steinerdb.meter import Meter
from steinerdb.store.memory import MemoryGraph
from steinerdb.store.statements import statement

GRAPH = model(grid(10, 10) + [(100 + a, 100 + b, w) for a, b, w in hubs(200)])
EDGES = list(GRAPH.edges(data="weight"))


@pytest.fixture(params=["memory", "neo4j"])
def store(request):
    """An adjacency, and the id that it has for each node of GRAPH."""
    if request.param == "memory":
        return MemoryGraph(arrays(len(GRAPH), EDGES), Meter()), np.arange(len(GRAPH))
    live = request.getfixturevalue("load")(EDGES)._begin().graph
    rows = request.getfixturevalue("db").cypher("MATCH (n:g) RETURN id(n) AS id ORDER BY toInteger(n.id)")
    return live, np.array([row["id"] for row in rows])


def arcs_of(ids, nodes):
    return sorted((ids[a], ids[b], GRAPH[a][b]["weight"]) for a in nodes for b in GRAPH[a])


def listed(arcs):
    return sorted(zip(*arcs, strict=True))


def test_neighbours_skip_hubs_and_stop_at_the_budget(store):
    adjacency, ids = store
    asked = [0, 100, 11, 12, 9]
    found = adjacency.neighbours(ids[asked], 10, 9)
    assert found.nodes.tolist() == ids[asked].tolist()
    assert found.degrees.tolist() == [GRAPH.degree[node] for node in asked]
    assert found.expanded.tolist() == ids[[0, 11]].tolist()
    assert listed(found.arcs) == arcs_of(ids, [0, 11])
    assert (adjacency.meter.round_trips, adjacency.meter.arcs_read) == (1, 6)


def test_pages_add_up_to_a_nodes_arcs(store):
    adjacency, ids = store
    pages = [adjacency.page(int(ids[100]), skip, 40) for skip in (0, 40)]
    assert [degree for degree, _ in pages] == [GRAPH.degree[100]] * 2
    assert sorted(listed(pages[0][1]) + listed(pages[1][1])) == arcs_of(ids, [100])
    assert (adjacency.meter.round_trips, adjacency.meter.arcs_read) == (2, 40 + GRAPH.degree[100])


def test_degrees_cost_no_arcs(store):
    adjacency, ids = store
    assert adjacency.neighbours(ids, 0, 0).degrees.tolist() == [GRAPH.degree[node] for node in range(len(ids))]
    assert (adjacency.meter.round_trips, adjacency.meter.arcs_read) == (1, 0)


def test_a_region_is_the_nearest_nodes_in_hops_outside_the_known_ones(store):
    adjacency, ids = store
    known = [44, 46]
    ball = nx.single_source_shortest_path_length(nx.restricted_view(GRAPH, known, []), 45, cutoff=3)
    found = adjacency.regions(ids[[45, 100]], len(ball), 10, ids[known])
    assert sorted(found.expanded) == sorted(ids[list(ball)])
    assert listed(found.arcs) == arcs_of(ids, ball)
    assert (adjacency.meter.round_trips, adjacency.meter.arcs_read) == (1, 2 * len(found.arcs.tails))


def test_links_give_the_arcs_of_the_pairs_that_have_one(store):
    adjacency, ids = store
    found = adjacency.links(ids[[0, 0, 101]], ids[[1, 99, 100]])
    assert listed(found) == sorted((ids[a], ids[b], GRAPH[a][b]["weight"]) for a, b in [(0, 1), (101, 100)])
    assert (adjacency.meter.round_trips, adjacency.meter.arcs_read) == (1, 3)


@pytest.mark.parametrize(
    ("written", "quoted"),
    [
        ("-2.5", "-2.5"),
        ("0.0/0.0", "NaN"),
        ("1.0/0.0", "Infinity"),
        ("'nan'", "'nan'"),
        ("true", "True"),
        ("[1]", "[1]"),
    ],
)
def test_a_bad_weight_in_the_database_is_quoted(db, load, written, quoted):
    graph = load([("a", "b", 1), ("b", "c", 2)])
    db.cypher(f"MATCH ()-[r {{weight: 2}}]->() SET r.weight = {written}")
    for call in (lambda: graph.connect(["a", "c"]), graph.index.build):
        with pytest.raises(SteinerDBError) as raised:
            call()
        assert raised.value.code == "invalid_weight"
        assert f"= {quoted}." in str(raised.value)


def operators(plan):
    yield plan["operatorType"].partition("@")[0]
    for child in plan.get("children", []):
        yield from operators(child)


@pytest.mark.parametrize("name", ["g", None])
@pytest.mark.parametrize(
    ("query", "needed"),
    [
        ("neighbours", "Expand(All)"),
        ("regions", "VarLengthExpand(Pruning,BFS,All)"),
        ("neighbours_page", "Expand(All)"),
        ("links", "Expand(Into)"),
        ("relationship_details", "Expand(Into)"),
        ("node_details", "NodeByIdSeek"),
        ("nodes_by_element_id", "NodeByElementIdSeek"),
        ("index_values", "NodeByIdSeek"),
        ("ancestry", "VarLengthExpand(Pruning,BFS,All)"),
        ("counts", "RelationshipCountFromCountStore"),
    ],
)
def test_no_statement_of_a_search_scans(db, load, name, query, needed):
    load(EDGES)
    with db._connection.driver.session(notifications_min_severity="OFF") as session:
        plan = session.run("EXPLAIN " + statement(query, db.graph(name)._entry.definition)).consume().plan
    used = set(operators(plan))
    assert needed in used
    assert not [operator for operator in used if "Scan" in operator or operator == "Eager"]


@pytest.mark.parametrize("query", ["index_path_rests", "index_pivot_paths"])
def test_following_a_stored_path_scans_nothing(db, load, query):
    """A plan does not show its nested ones, so this counts the reads."""
    graph = load([(str(i), str(i + 1)) for i in range(500)])
    [node] = db.cypher("MATCH (n:g {id: '9'}) RETURN id(n) AS id")
    parameters = {"stops": [[node["id"], node["id"] + 1]], "runs": 2, "hops": 2, "layers": []}
    with db._connection.driver.session(notifications_min_severity="OFF") as session:
        profile = session.run("PROFILE " + statement(query, graph._entry.definition), parameters).consume().profile
    assert 0 < profile["children"][0]["dbHits"] < 100


@pytest.mark.parametrize("weight", [(), (2,)])
def test_a_batch_with_no_arcs_is_still_answered(db, load, weight):
    graph = load([("a", "b", *weight)], {"a": "", "b": "", "lone": ""})
    live = graph._opened().graph
    [lone] = (row["id"] for row in db.cypher("MATCH (n:g {id: 'lone'}) RETURN id(n) AS id"))
    nodes = as_ids([lone])
    found = [live.neighbours(nodes, 9, 9).arcs, live.regions(nodes, 9, 9, nodes[:0]).arcs, live.page(lone, 0, 9)[1]]
    found += [live.links(nodes, nodes), live.read_arcs("scan_arcs", ids=[lone])[1]]
    assert [len(arcs.tails) for arcs in found] == [0] * 5
