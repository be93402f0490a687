"""Answers built by hand, for tests that need no server."""

from dataclasses import replace

from steinerdb.errors import Unresolved
from steinerdb.results import (
    CollectAnswer,
    ConnectAnswer,
    DistanceAnswer,
    Edge,
    Match,
    NearestAnswer,
    Node,
    Part,
    Stats,
    Tree,
)

ACCOUNTS = {"index": "none", "unresolved": (), "warnings": (), "stats": Stats(1.0, 2, 3, 0)}
HOSTILE = [
    "</script><script>window.ran = 1</script>",
    "<img src=x onerror='window.ran = 1'>",
    "<!--<script>",
    '"] -> x; y [label="',
    "ends in \\",
    "\\N \\l &amp; <b>",
    "\\u0022}] AS x CREATE () //",
    "\\\\u0027 \\U0001F600 `",
    "{{page.js}} {nodes}",
    "größer 東京 😀",
    "two\r\nlines\u2028😀",
]


def node(key, name=None, /, **properties):
    return Node(key, f"n:{key}", ("Thing",), name, properties)


def edge(source, target, kind="TO", weight=1.0, **properties):
    return Edge(source, target, kind, weight, f"r:{source}:{target}", properties)


def tree(nodes, edges, terminals, keywords=None):
    cost = sum((one.weight for one in edges), 0.0)
    return Tree(cost, cost, tuple(nodes), tuple(edges), tuple(terminals), keywords or {})


def connected(*trees):
    return ConnectAnswer("optimal", **ACCOUNTS, trees=trees, lower_bound=trees[0].cost, parts=())


def star(texts):
    """Each text is a key, a name, a type, and a property's name and value."""
    nodes = [node("hub"), *(node(text, text, **{text: text}) for text in texts)]
    return connected(tree(nodes, [edge("hub", text, text, **{text: text}) for text in texts], texts))


A, B, M = node("007", "Bond", big=2**60 + 1, key="own"), node("b"), node("m", "Middle")
BEST = tree([A, M, B], [edge("m", "007", "PAYS", 2.0, fare=7), edge("m", "b", "KNOWS", 0.5)], ["007"], {"inn": "b"})
SECOND = tree([A, B], [edge("007", "b", "FLIES", 4.0)], ["007"], {"inn": "b"})
TOP_TWO = connected(BEST, SECOND)
PARTS = (Part(("007",), SECOND), Part(("z",), tree([node("z")], [], ["z"])))
APART = ConnectAnswer("disconnected", **ACCOUNTS, trees=(), lower_bound=None, parts=PARTS)
EXHAUSTED = ConnectAnswer("budget_exhausted", **ACCOUNTS, trees=(), lower_bound=0.0, parts=())
PATH = DistanceAnswer("optimal", *ACCOUNTS.values(), 2.5, 2.5, 2.5, True, ("007", "m", "b"), BEST.nodes, BEST.edges)
ESTIMATE = DistanceAnswer("feasible", *ACCOUNTS.values(), 9.0, 9.0, 2.0, False, (), (), ())
MATCHES = (
    Match("b", "n:b", (), None, {}, 1.5, 1.5, True),
    Match("m", "n:m", (), "Inn", {"beds": 3}, 12.0, 12.0, False),
)
NEAR = NearestAnswer("feasible", **ACCOUNTS, matches=MATCHES)
NOTHING_NEAR = NearestAnswer("optimal", **ACCOUNTS, matches=())


def collected(trees, prizes, tree_cost=0.0):
    held = {one.key for its_tree in trees for one in its_tree.nodes}
    left_out = tuple(sorted(prizes.keys() - held, key=lambda key: (-prizes[key], key)))
    score = sum(one.score + tree_cost for one in trees) + sum(prizes[key] for key in left_out)
    fields = {"trees": tuple(trees), "score": score, "left_out": left_out, "prizes": prizes}
    return CollectAnswer("optimal", **ACCOUNTS, **fields, lower_bound=score, parts=())


def paid(source, target, amount):
    return replace(edge(source, target, "PAID", amount=amount), element_id=f"r:{source}:{target}:{amount}")


def reached(keys, edges):
    """A match with its path."""
    nodes, distance = tuple(map(node, keys)), float(len(edges))
    fields = {"path": tuple(keys), "nodes": nodes, "edges": tuple(edges)}
    return Match(keys[-1], f"n:{keys[-1]}", ("Thing",), None, {}, distance, distance, True, **fields)


TRANSFERS = replace(
    tree(map(node, "amb"), [paid("a", "m", 10), paid("m", "b", 9)], "ab"),
    other_edges=(paid("a", "m", 20), paid("a", "m", 30), paid("b", "a", 5)),
)
WITH_OTHERS = connected(TRANSFERS)
# In date order, the way to c takes another payment to m than the way to b does.
WITH_PATHS = NearestAnswer(
    "optimal",
    **ACCOUNTS,
    matches=(
        reached("a", []),
        reached("amb", [paid("a", "m", 10), paid("m", "b", 9)]),
        reached("amc", [paid("a", "m", 20), paid("m", "c", 8)]),
    ),
)
LIKELY = tree(
    map(node, ["GRB2", "SOS1", "EGFR"]),
    [
        replace(edge("GRB2", "SOS1", "binds", 0.5), confidence=0.6),
        replace(edge("EGFR", "SOS1", "binds", 1.0), confidence=0.37),
    ],
    ["GRB2"],
)
FOREST = collected([LIKELY, tree([node("TP53")], [], [])], {"EGFR": 9.5, "TP53": 4.0, "CBL": 0.25, "NA": 0.5}, 2.0)
SKIPPING = replace(connected(SECOND), unresolved=(Unresolved("z", "unreachable"), Unresolved("y", "not_found")))
