"""The adjacency on Neo4j, and the plans of its statements."""

import numpy as np
import pytest
from adjacency_contract import EDGES, AdjacencyContract

from steinerdb import SteinerDBError
from steinerdb.arrays import as_ids
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph
from steinerdb.store.neo4j.statements import statement


class TestOnNeo4j(AdjacencyContract):
    @pytest.fixture
    def store(self, module_db, shared):
        reader = open_graph(shared(EDGES)._store, Ledger()).reader
        reader.ledger.round_trips = 0
        rows = module_db.cypher("MATCH (n:g) RETURN id(n) AS id ORDER BY toInteger(n.id)")
        return reader, np.array([row["id"] for row in rows])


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
        ("search/neighbours", "Expand(All)"),
        ("search/regions", "VarLengthExpand(Pruning,BFS,All)"),
        ("search/neighbours_page", "Expand(All)"),
        ("search/links", "Expand(Into)"),
        ("query/relationship_details", "Expand(Into)"),
        ("query/node_details", "NodeByIdSeek"),
        ("query/nodes_by_element_id", "NodeByElementIdSeek"),
        ("index/values", "NodeByIdSeek"),
        ("search/ancestry", "VarLengthExpand(Pruning,BFS,All)"),
        ("query/counts", "RelationshipCountFromCountStore"),
    ],
)
def test_no_statement_of_a_search_scans(module_db, shared, name, query, needed):
    shared(EDGES)
    db = module_db
    with db._connection.driver.session(notifications_min_severity="OFF") as session:
        plan = session.run("EXPLAIN " + statement(query, db.graph(name)._store.entry.definition)).consume().plan
    used = set(operators(plan))
    assert needed in used
    assert not [operator for operator in used if "Scan" in operator or operator == "Eager"]


@pytest.mark.parametrize("query", ["index/path_rests", "index/pivot_paths"])
def test_following_a_stored_path_scans_nothing(db, load, query):
    """A plan does not show its nested ones, so this counts the reads."""
    graph = load([(str(i), str(i + 1)) for i in range(500)])
    [node] = db.cypher("MATCH (n:g {id: '9'}) RETURN id(n) AS id")
    parameters = {"stops": [[node["id"], node["id"] + 1]], "runs": 2, "hops": 2, "layers": []}
    with db._connection.driver.session(notifications_min_severity="OFF") as session:
        profile = (
            session.run("PROFILE " + statement(query, graph._store.entry.definition), parameters).consume().profile
        )
    assert 0 < profile["children"][0]["dbHits"] < 100


@pytest.mark.parametrize("weight", [(), (2,)])
def test_a_batch_with_no_arcs_is_still_answered(db, load, weight):
    graph = load([("a", "b", *weight)], {"a": "", "b": "", "lone": ""})
    live = open_graph(graph._store, Ledger()).reader
    [lone] = (row["id"] for row in db.cypher("MATCH (n:g {id: 'lone'}) RETURN id(n) AS id"))
    nodes = as_ids([lone])
    found = [live.neighbours(nodes, 9, 9).arcs, live.regions(nodes, 9, 9, nodes[:0]).arcs, live.page(lone, 0, 9)[1]]
    found += [live.links(nodes, nodes), live.cursor.read_arcs("indexer/scan_arcs", ids=[lone], part=0, parts=1)[1]]
    assert [len(arcs.tails) for arcs in found] == [0] * 5
