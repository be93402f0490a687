"""The adjacency on Neo4j, and the plans of its statements."""

import random
from collections import Counter
from dataclasses import replace

import memory
import numpy as np
import pytest
from adjacency_contract import EDGES, AdjacencyContract

from steinerdb import SteinerDBError
from steinerdb.arrays import as_ids
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph
from steinerdb.requests.shared import PathFilters, Prices
from steinerdb.store.neo4j.cursor import parameters_of
from steinerdb.store.neo4j.holders import holder_fragments
from steinerdb.store.neo4j.statements import statement
from steinerdb.store.protocols import unordered
from steinerdb.store.scope import Scope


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


def text_of(query, graph):
    definition = graph._store.entry.definition
    return statement(query, definition, **holder_fragments(definition, []))


@pytest.mark.parametrize("name", ["g", None])
@pytest.mark.parametrize(
    ("query", "needed"),
    [
        ("search/neighbours", "Expand(All)"),
        ("search/regions", "VarLengthExpand(Pruning,BFS,All)"),
        ("search/neighbours_page", "Expand(All)"),
        ("search/facts", "Expand(All)"),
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
        plan = session.run("EXPLAIN " + text_of(query, db.graph(name))).consume().plan
    used = set(operators(plan))
    assert needed in used
    assert not [operator for operator in used if "Scan" in operator or operator == "Eager"]


def test_a_side_of_a_dense_node_is_counted_and_not_walked(db, load):
    graph = load([(str(i), "hub") for i in range(500)] + [("hub", "0")])
    [hub] = (row["id"] for row in db.cypher("MATCH (n:g {id: 'hub'}) RETURN id(n) AS id"))
    where = [{"label": "g", "property": "id", "op": "<>", "value": "7"}]
    scope = Scope(PathFilters(direction="out", where=where), Prices(relationship_cost="r.fee"))
    cursor = open_graph(graph._store, Ledger()).reader.within(scope).cursor
    given = {"sides": [2 * hub, 2 * hub + 1], "outgoing": 0, "max_degree": 9, "max_arcs": 9, **parameters_of(scope)}
    with db._connection.driver.session(notifications_min_severity="OFF") as session:
        result = session.run("PROFILE " + cursor.statement("search/side_neighbours"), given)
        row, profile = result.single(), result.consume().profile
    assert (row["degrees"], len(row["arcs"]["tails"])) == ([1, 500], 1)
    assert hits(profile) < 100


def hits(plan):
    return plan["dbHits"] + sum(map(hits, plan.get("children", [])))


@pytest.mark.parametrize("query", ["index/later_runs", "index/later_runs_1", "index/pivot_paths"])
def test_following_a_stored_path_scans_nothing(db, load, query):
    """A plan does not show its nested ones, so this counts the reads."""
    graph = load([(str(i), str(i + 1)) for i in range(500)])
    [node] = db.cypher("MATCH (n:g {id: '9'}) RETURN id(n) AS id")
    parameters = {"stops": [[node["id"], node["id"] + 1]], "runs": 2, "hops": 2, "layers": []}
    with db._connection.driver.session(notifications_min_severity="OFF") as session:
        profile = session.run("PROFILE " + text_of(query, graph), parameters).consume().profile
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


SIZE = 14
ORDERED = {"in_order_of": "day", "max_degree": 70}
# Filters and prices. Those that differ only in their values share their plans, which take most of the time.
SCOPES = [
    ({"max_hops": 3}, {}),
    (ORDERED | {"direction": "out"}, {"type_costs": {"A": 0.1, "B": 0.0}, "hub_penalty": 0.3}),
    (ORDERED | {"direction": "in"}, {"type_costs": {"C": 7.0}, "hub_penalty": 0.3}),
    (ORDERED | {"direction": {"A": "out", "B": "in", "C": "any"}}, {"type_costs": {"A": 1.0}, "hub_penalty": 1.0}),
    (ORDERED | {"direction": {"C": "in"}, "max_degree": 9}, {"type_costs": {"B": 0.5}, "hub_penalty": 2.0}),
]


def multigraph(seed):
    """With loops and parallel relationships. Node 0 has over 50, which Neo4j stores in another way."""
    rng = random.Random(seed)
    ends = [(rng.randrange(SIZE), rng.randrange(SIZE)) for _ in range(30)] + [(0, 0), (1, 1), (1, 1)]
    ends += [rng.sample([0, rng.randrange(1, SIZE)], 2) for _ in range(55)]
    days = [{}, {"day": 2**62}, {"day": 2**62 + 1}, {"day": -1.5}]
    return [(a, b, rng.randrange(9) / 7, rng.choice("ABC"), rng.choice(days)) for a, b in ends]


class Seen:
    """What a reader gives and counts, with nodes by their keys and in no order."""

    def __init__(self, graph, ids, filters, prices):
        self.ids, self.keys = as_ids(ids), {node: key for key, node in enumerate(ids)}
        scope = Scope(PathFilters(**filters), Prices(**prices), exempt=(ids[1],))
        self.reader = open_graph(graph._store, Ledger()).reader.within(scope)

    def arcs(self, arcs):
        moments = [None] * len(arcs.tails) if arcs.moments is None else arcs.moments
        columns = zip(arcs.tails, arcs.heads, arcs.weights.round(12), moments, strict=True)
        return Counter((self.keys[tail], self.keys[head], *rest) for tail, head, *rest in columns)

    def neighbours(self, keys, *limits):
        nodes, degrees, expanded, arcs = self.reader.neighbours(self.ids[keys], *limits)
        return [self.keys[node] for node in [*nodes, *expanded]], degrees.tolist(), self.arcs(arcs)

    def side_neighbours(self, sides, *limits):
        found, degrees, expanded, arcs = self.reader.side_neighbours(2 * self.ids[sides // 2] + sides % 2, *limits)
        return [(self.keys[side // 2], side % 2) for side in [*found, *expanded]], degrees.tolist(), self.arcs(arcs)

    def pages(self, read, place):
        pages = [read(int(place), skip, 25) for skip in (0, 25, 50)]
        return [degree for degree, _ in pages], sum((self.arcs(arcs) for _, arcs in pages), Counter())

    def regions(self, key):
        nodes, _, _, arcs = self.reader.regions(self.ids[[key]], SIZE, 40, self.ids[:0])
        return {self.keys[node] for node in nodes}, self.arcs(arcs)

    def links(self, pairs):
        return self.arcs(self.reader.links(*self.ids[np.transpose(pairs)]))

    def details(self, pairs):
        asked = [unordered(*self.ids[list(pair)].tolist()) for pair in pairs]
        found = self.reader.details(self.ids.tolist(), asked, ["day"], []).links
        return Counter(
            (
                pair,
                repr(replace(edge, element_id="")),
                *sorted((self.keys[tail], self.keys[head]) for tail, head in steps),
                round(score, 12),
                round(drift, 12),
                moment,
            )
            for pair, its_ids in zip(pairs, asked, strict=True)
            for edge, steps, score, drift, moment in found.get(its_ids, ())
        )


@pytest.fixture
def twins(module_db, load):
    """One random graph on Neo4j and in memory, each with the ids of its nodes."""

    def both(seed):
        edges, texts = multigraph(seed), dict.fromkeys(range(SIZE), "")
        live = load([(a, b, weight, kind) for a, b, weight, kind, _ in edges[:1]], texts)
        module_db.cypher("MATCH (:g)-[r]->() DELETE r")
        for kind in "ABC":
            module_db.cypher(
                "UNWIND $edges AS e MATCH (a:g {id: toString(e[0])}), (b:g {id: toString(e[1])}) "
                f"CREATE (a)-[r:{kind}]->(b) SET r = e[4], r.weight = e[2]",
                {"edges": [list(edge) for edge in edges if edge[3] == kind]},
            )
        ids = [row["id"] for row in module_db.cypher("MATCH (n:g) RETURN id(n) AS id ORDER BY toInteger(n.id)")]
        live = module_db.graph({"labels": ["g"], "types": list("ABC"), "key": "id", "weight": "weight"})
        return (live, ids), (memory.load(edges, texts), list(range(SIZE)))

    return both


@pytest.mark.parametrize("seed", range(2))
def test_neo4j_and_memory_agree_under_direction_prices_and_order(twins, seed):
    graphs, rng = twins(seed), np.random.default_rng(seed)
    pairs = [(a, b) for a in range(SIZE) for b in range(a, SIZE)]
    for filters, prices in SCOPES:
        keys, sides = rng.permutation(SIZE), rng.permutation(2 * SIZE)
        reads = [
            lambda seen, keys=keys: [seen.neighbours(keys, *limits) for limits in [(99, 999), (9, 40), (0, 0)]],
            lambda seen: seen.pages(seen.reader.page, seen.ids[1]),
            lambda seen: seen.regions(1),
            lambda seen: seen.links(pairs),
            lambda seen: seen.details(pairs),
        ]
        if filters.get("direction") in ("out", "in"):
            reads += [
                lambda seen, sides=sides: [seen.side_neighbours(sides, *limits) for limits in [(99, 999), (5, 30)]],
                lambda seen: [seen.pages(seen.reader.side_page, 2 * seen.ids[0] + side) for side in (0, 1)],
            ]
        live, held = (Seen(*graph, filters, prices) for graph in graphs)
        for read in reads:
            assert read(live) == read(held), filters
            assert live.reader.ledger.arcs_read == held.reader.ledger.arcs_read
            assert live.reader.ledger.round_trips == held.reader.ledger.round_trips
