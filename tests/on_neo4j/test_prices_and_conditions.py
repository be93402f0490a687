"""`where`, `parameters`, prices and order, through whole requests. Cases share a statement where they can."""

import math
import operator
import random
from datetime import UTC, date, datetime

import networkx as nx
import numpy as np
import pytest
from refusals import error_of

from steinerdb.arrays import as_ids
from steinerdb.ledger import Ledger
from steinerdb.query.opening import open_graph
from steinerdb.requests.parsing import parsed
from steinerdb.requests.shared import Filters
from steinerdb.store.scope import Scope

WHOLE = {"labels": ["g"], "key": "id", "weight": "weight", "text": ["name"]}
NODES = "CREATE (a:g {id: 'a'}), (b:g {id: 'b'}), (m:g:Bank {id: 'm', name: 'vault', risk: 7})"


@pytest.fixture
def drawn(db):
    """A graph of the nodes a, b and m, and these patterns."""

    def graph(patterns, **definition):
        db.cypher(f"{NODES}, {patterns}")
        return db.graph(WHOLE | definition)

    return graph


@pytest.fixture
def payments(drawn):
    """A small payment from a to b, and two large ones through m."""
    return drawn(
        "(a)-[:PAID {weight: 1, amount: 10, day: date('2024-01-01')}]->(b), "
        "(a)-[:PAID {weight: 1, amount: 9000, day: date('2024-05-01')}]->(m), "
        "(m)-[:SENT {weight: 1, amount: 8000, day: date('2024-06-01')}]->(b)"
    )


def assign(db, kind, name, value):
    db.cypher(f"MATCH ()-[r]->() WHERE type(r) = $kind SET r.{name} = {value}", {"kind": kind})


def paid(name, op, value):
    return [{"type": "PAID", "property": name, "op": op, "value": value}]


def bank(name, op, value):
    return [{"label": "Bank", "property": name, "op": op, "value": value}]


# A stored value in Cypher, the conditions that it meets, and those that it fails.
COMPARISONS = {
    "1000": (
        [("=", 1000.0), ("<>", 5), ("<>", "1000"), ("<", 1001), ("<=", 1000), (">", 1), ("in", ["x", 1000])],
        [("<", 1000), (">=", 1000.5), ("in", []), ("not in", [1000])],
    ),
    "null": ([], [("=", 1), ("<>", 1), ("not in", [])]),
    "true": ([("=", True), ("not in", [1])], [("=", False)]),
    "'it`s } $ids'": (
        [("contains", "} $"), ("starts with", "it`"), ("ends with", "ids"), (">", "a")],
        [("contains", "IT"), ("=", "' OR true //")],
    ),
    "'2024-05-01'": (
        [("=", date(2024, 5, 1)), ("<", "2024-05-01T00:00"), ("starts with", "2024")],
        [("=", "20240501")],
    ),
    "date('2024-05-01')": (
        [("=", "2024-05-01"), ("in", [date(2024, 5, 1)]), ("<", "2024-05-01T00:00:01"), (">", "2024"), (">", "1066")],
        [(">", "2024-05-01"), ("<>", datetime(2024, 5, 1, tzinfo=UTC))],
    ),
    "datetime('2024-05-01T12:00:00.000000001[Europe/Berlin]')": (
        [(">", "2024-05-01"), ("=", "2024-05-01T10:00:00.000000001Z"), (">", "2024-05-01T11:00+01:00")],
        [("<=", "2024-05-01"), ("<=", "2024-05-01T10:00")],
    ),
    "localdatetime('1969-05-01T12:00:00.5')": ([("=", "1969-05-01T12:00:00.5"), ("<", "1969-05-02")], [(">", "1970")]),
    "time('12:00+02:00')": ([("=", "10:00Z")], [(">", "11:00")]),
    "localtime('12:00')": ([(">", "11:59:59.9")], [("<", "12:00")]),
    "duration('PT-0.5S')": ([("=", "PT-0.5S")], [(">=", "PT0S")]),
    "duration('P1M')": ([(">", "P30D")], [(">", "P31D")]),
}


def test_where_compares_each_kind_of_value(db, drawn):
    """By one read, since each sort of condition is a statement of its own."""
    reader = open_graph(drawn("(a)-[:PAID {weight: 1, it: 0}]->(b)")._store, Ledger()).reader
    [ends] = db.cypher("MATCH (a)-[:PAID]->(b) RETURN [id(a)] AS tails, [id(b)] AS heads")

    def passes(op, value):
        scoped = reader.within(Scope(parsed(Filters, {"where": paid("it", op, value)})))
        return len(scoped.links(as_ids(ends["tails"]), as_ids(ends["heads"])).tails) == 1

    for stored, (met, failed) in COMPARISONS.items():
        assign(db, "PAID", "it", stored)
        assert [condition for condition in met + failed if passes(*condition)] == met, stored
    assert reader.ledger.accounts()["warnings"] == ()

    for stored, op, value in [("['1999']", "<", "2024"), ("time('10:00Z')", ">", "2024"), ("5", "contains", "5")]:
        assign(db, "PAID", "it", stored)
        assert not passes(op, value)
        assert f"PAID.it {op} {value!r}" in reader.ledger.accounts()["warnings"][0]


def test_where_tells_of_values_that_it_cannot_compare_and_of_unknown_properties(payments):
    for condition, told in [
        (paid("amount", ">=", "1000"), "another kind than its own, for PAID.amount >= '1000'."),
        (paid("amount", "=", "10"), "for PAID.amount = '10'."),
        (paid("day", ">", "May 1"), "for PAID.day > 'May 1'."),
        (paid("ammount", ">", 1), "'ammount', which the database lacks. Did you mean 'amount'?"),
    ]:
        answer = payments.distance("a", "b", where=condition)
        assert (answer.status, told in " ".join(answer.warnings)) == ("disconnected", True), condition


def test_where_binds_its_own_type_and_label_and_spares_named_nodes(payments):
    large = paid("amount", ">", 8500)  # which SENT is not
    assert payments.distance("a", "b", where=large + bank("risk", "<", 9)).distance == 2
    assert payments.distance("a", "b", where=large + bank("risk", "<", 5)).status == "disconnected"
    assert "for Bank.risk < '9'." in payments.distance("a", "b", where=large + bank("risk", "<", "9")).warnings[-1]
    spared = payments.distance("a", "m", where=large + bank("risk", "<", "9"))
    assert (spared.distance, spared.warnings) == (1, ())


def test_carriers_obey_where(payments):
    def nearest(value):
        answer = payments.nearest("a", ":Bank", where=paid("amount", ">", 0) + bank("risk", "<", value))
        return len(answer.matches), "nodes that match a keyword" in " ".join(answer.warnings)

    assert [nearest(9), nearest(5), nearest("9")] == [(1, False), (0, False), (0, True)]


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"direction": {"PAYD": "out"}}, "no relationship type 'PAYD'. Did you mean 'PAID'?"),
        ({"type_costs": {"paid": 2}}, "no relationship type 'paid'. Did you mean 'PAID'?"),
        ({"where": [paid("amount", ">", 1)[0] | {"type": "Bank"}]}, "no relationship type 'Bank'."),
        ({"where": [bank("risk", ">", 1)[0] | {"label": "Bnak"}]}, "no label 'Bnak'. Did you mean 'Bank'?"),
        ({"in_order_of": "dya"}, "no property 'dya'. Did you mean 'day'?"),
        ({"relationship_cost": "n.risk"}, "`relationship_cost` must be an expression on `r`."),
        ({"relationship_cost": "sum(r.amount)"}, "`relationship_cost` must be an expression on `r`."),
        ({"relationship_cost": "$rate", "parameters": {"rates": 1}}, "$rate, which `parameters` lacks. Did you mean"),
        ({"node_where": "id(n) IN $exempt"}, "`node_where` uses $exempt, which `parameters` lacks."),
        ({"node_where": "id(n) IN $/**/exempt"}, "Expected parameter(s): exempt"),
    ],
)
def test_what_would_silently_do_nothing_is_refused(payments, fields, told):
    assert told in str(error_of(payments.distance, "a", "b", **fields))


def test_the_checks_take_one_round_trip_and_a_plain_direction_none(payments):
    def trips(**fields):
        return payments.distance("a", "a", **fields).stats.round_trips

    many = {"direction": {"PAID": "in"}, "type_costs": {"SENT": 2}, "relationship_cost": "r.price"}
    assert (trips(direction="out"), trips(**many, avoid={"labels": ["Bank"]})) == (trips(), trips() + 1)


def test_any_name_is_free_for_a_parameter(payments):
    given = {"ids": np.array([9000, 8000]), "text": date(2024, 2, 1), "ledger": 1.0, "exempt": 9, "graph": ["a", "b"]}
    answer = payments.connect(
        terminals_from="UNWIND $graph AS key RETURN key",
        relationship_where="r.amount IN $ids AND r.day > $text",
        node_where="n.risk < $exempt",
        relationship_cost="$ledger / r.amount",
        parameters=given,
    )
    assert (answer.trees[0].cost, answer.trees[0].score, answer.warnings) == (2, 1 / 9000 + 1 / 8000, ())
    assert "graph" in str(error_of(payments.connect, terminals_from="UNWIND $graph AS key RETURN key"))


def test_a_cost_scores_in_place_of_the_weight_unless_it_is_null(db, payments):
    assign(db, "PAID", "price", "r.amount")
    answer = payments.distance("a", "m", relationship_cost="r.price", type_costs={"SENT": 0.5})
    assert (answer.distance, answer.score) == (2, 10.5)


def test_a_bad_cost_names_its_relationship(db, payments):
    [sent] = db.cypher("MATCH ()-[r:SENT]->() RETURN elementId(r) AS id")
    for stored, shown in [("-1", "-1"), ("0.0/0.0", "NaN"), ("1.0/0.0", "Infinity"), ("'5'", "'5'"), ("true", "True")]:
        assign(db, "SENT", "price", stored)
        error = error_of(payments.distance, "m", "b", relationship_cost="r.price", type_costs={"SENT": 1})
        assert error.code == "invalid_weight"
        assert f"`relationship_cost` is {shown} for the SENT relationship {sent['id']}." in str(error)


def test_a_cost_that_fails_is_named_but_not_tried_on_what_is_barred(db, payments):
    assign(db, "SENT", "amount", 0)
    assign(db, "PAID", "cleared", "true")
    fields = {"relationship_cost": "9000 / r.amount", "relationship_where": "r.cleared"}
    assert payments.distance("m", "b", **fields).score == 901
    assign(db, "SENT", "cleared", "true")
    error = error_of(payments.distance, "m", "b", **fields)
    assert (error.code, "`relationship_cost` failed" in str(error)) == ("invalid_cypher", True)


def test_a_cost_may_read_the_clock(payments):
    answer = payments.distance("a", "b", relationship_cost="timestamp() * r.amount")
    assert (answer.distance, answer.status) == (1, "optimal")


def test_a_score_beyond_floats_is_an_error_and_not_a_missing_link(db, payments):
    assign(db, "PAID", "price", 1e200)
    error = error_of(payments.distance, "a", "b", relationship_cost="r.price", type_costs={"PAID": 1e200})
    assert error.code == "invalid_weight"


@pytest.mark.parametrize("meaning", ["confidence", "strength"])
def test_an_edge_shows_its_stored_weight_and_0_is_no_link_at_any_price(drawn, meaning):
    patterns = "(a)-[:PAID {weight: 0, price: 0}]->(b), (a)-[:PAID {weight: 0.5}]->(m), (m)-[:PAID {weight: 1}]->(b)"
    answer = drawn(patterns, weight_as=meaning).distance("a", "b", relationship_cost="r.price", type_costs={"PAID": 0})
    assert [getattr(edge, meaning) for edge in answer.edges] == [0.5, 1]
    assert {edge.strength if meaning == "confidence" else edge.confidence for edge in answer.edges} == {None}


EARLIER_AND_LATER = [
    ("9007199254740992.0", "9007199254740993"),
    ("date('2024-05-01')", "datetime('2024-05-01T00:00:00.000000001Z')"),
    ("datetime('2024-05-01T12:00[Asia/Tokyo]')", "localdatetime('2024-05-01T04:00')"),
    ("date('-5000-01-01')", "date('+99999-01-01')"),
    ("'2024-05-01T12:00+09:00'", "'2024-05-01T04:00Z'"),
    ("time('12:00+09:00')", "localtime('04:00')"),
    ("duration('PT25H')", "duration('P2D')"),
]


def test_in_order_of_sorts_each_kind_of_value(db, drawn):
    graph = drawn("(a)-[:PAID {weight: 1}]->(m), (m)-[:SENT {weight: 1}]->(b)")

    def forth_and_back(first, second):
        assign(db, "PAID", "at", first)
        assign(db, "SENT", "at", second)
        return [graph.distance(*ends, in_order_of="at").distance == 2 for ends in ("ab", "ba")]

    for earlier, later in EARLIER_AND_LATER:
        assert forth_and_back(earlier, later) == [True, False], earlier
    assert forth_and_back("datetime('2024-05-01T02:00+02:00')", "date('2024-05-01')") == [True, True]
    assert forth_and_back("5", "null") == [True, True]
    assert [edge.properties for edge in graph.distance("a", "b", in_order_of="at").edges] == [{"at": 5}, {}]
    for first, second, told in [("5", "date('2024-05-01')", "the value 5"), ("[1, 2]", "null", "the value [1, 2]")]:
        assert told in str(error_of(forth_and_back, first, second))


def test_a_heavier_parallel_relationship_may_be_the_one_in_time(drawn):
    graph = drawn(
        "(a)-[:PAID {weight: 1, at: 9}]->(m), (a)-[:PAID {weight: 2, at: 1}]->(m), (m)-[:PAID {weight: 1, at: 5}]->(b)"
    )
    assert graph.distance("a", "b", in_order_of="at").distance == 3


OPS = {"<": operator.lt, ">=": operator.ge, "<>": operator.ne, "in": lambda value, values: value in values}


def random_graph(db, chance):
    """Nodes by their keys, and relationships with their ends and types. A fifth of the properties are missing."""

    def some(**properties):
        return {name: value for name, value in properties.items() if chance.random() < 0.8}

    nodes = {str(key): some(risk=chance.randrange(6)) | {"id": str(key), "bank": key % 3 == 0} for key in range(12)}
    links = [
        some(amount=chance.randrange(6), fee=chance.randrange(9) / 4)
        | {"ends": chance.choices(list(nodes), k=2), "type": chance.choice(["PAID", "SENT"]), "weight": 1 + row % 3}
        for row in range(45)
    ]
    db.cypher(
        "UNWIND $nodes AS node CREATE (n:g) SET n = node WITH n WHERE n.bank SET n:Bank", {"nodes": [*nodes.values()]}
    )
    for kind in ("PAID", "SENT"):
        db.cypher(
            "UNWIND $links AS link MATCH (a:g {id: link.ends[0]}), (b:g {id: link.ends[1]}) "
            f"CREATE (a)-[r:{kind}]->(b) SET r = link",
            {"links": [link for link in links if link["type"] == kind]},
        )
    return nodes, links


def random_fields(chance, combined):
    ops = chance.choices(list(OPS), k=2)
    of_amount, of_risk = (chance.sample(range(6), 4) if op == "in" else chance.randrange(1, 5) for op in ops)
    fields = {"where": paid("amount", ops[0], of_amount) + bank("risk", ops[1], of_risk)}
    others = {
        "direction": chance.choice(["out", "in"]),
        "relationship_cost": "r.fee * $limit",
        "relationship_where": "r.weight <= $size",
        "parameters": {"limit": chance.choice([0.1, 3]), "size": chance.choice([2, 3])},
        "type_costs": {"SENT": chance.choice([0, 0.3, 4])},
        "hub_penalty": 0.25,
        "max_degree": chance.randrange(7, 12),
    }
    return fields | others if combined else fields


def oracle(nodes, links, fields, named):
    """The arcs that the fields allow, at their scores."""

    def meets(properties, condition):
        value = properties.get(condition["property"])
        return value is not None and OPS[condition["op"]](value, condition["value"])

    (of_links, of_nodes), given = fields["where"], fields.get("parameters", {})
    degrees = {key: sum(key in link["ends"] for link in links) for key in nodes}
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(
        key
        for key, node in nodes.items()
        if key in named
        or (degrees[key] <= fields.get("max_degree", 99) and (not node["bank"] or meets(node, of_nodes)))
    )
    for link in links:
        (a, b), kind, direction = link["ends"], link["type"], fields.get("direction", "any")
        if a in graph and b in graph and (kind != "PAID" or meets(link, of_links)):
            cost = link["fee"] * given["limit"] if given and "fee" in link else link["weight"]
            toll = fields.get("hub_penalty", 0) * math.log2(degrees[a] * degrees[b]) / 2
            arcs = {"out": [(a, b)], "in": [(b, a)], "any": [(a, b), (b, a)]}[direction]
            if link["weight"] <= given.get("size", math.inf):
                graph.add_edges_from(arcs, weight=cost * fields.get("type_costs", {}).get(kind, 1) + toll)
    return graph


@pytest.mark.parametrize("combined", [False, True])
def test_paths_and_trees_score_as_networkx_says(db, combined):
    chance = random.Random(combined)
    nodes, links = random_graph(db, chance)
    graph, scores = db.graph(WHOLE), set()
    for _ in range(15):
        fields, (root, *leaves) = random_fields(chance, combined), chance.sample(list(nodes), 3)

        far = nx.floyd_warshall(oracle(nodes, links, fields, [root, leaves[0]]))
        path = graph.distance(root, leaves[0], method="exact", **fields)
        assert (math.inf if path.score is None else path.score) == pytest.approx(far[root][leaves[0]]), fields

        far = nx.floyd_warshall(oracle(nodes, links, fields, [root, *leaves]))
        best = min(far[root][fork] + sum(far[fork][leaf] for leaf in leaves) for fork in list(far))
        trees = graph.connect(leaves, root=root, method="exact", **fields).trees
        assert min((tree.score for tree in trees), default=math.inf) == pytest.approx(best), fields
        scores.add(best)
    assert len(scores) > 3
