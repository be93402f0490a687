"""A user's program, written against release 0267632. It must run unchanged on every later one.

It returns only what cannot vary: its graphs have no ties, and it reads no text that is meant for people.
"""

import json
import os
import random
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import pandas as pd

import steinerdb
from steinerdb import SteinerDB, SteinerDBError
from steinerdb.graphrag import SteinerRetriever

FILMS = """
CREATE (ada:Person {name: 'Ada'}), (bob:Person {name: 'Bob'}), (heat:Movie {title: 'Heat'}), (:Person {name: 'Cy'}),
  (ada)-[:IN {score: 0.5}]->(heat), (bob)-[:IN {score: 0.25}]->(heat), (ada)-[:KNOWS {score: 0.1}]->(bob)
"""
ENDS = ["3", "41", "77"]


def store(db):
    """Every form of format 1: both slots, a refresh, compression, exact labels, all lists, hubs, and a view."""
    chance, grid = random.Random(0), nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))
    edges = pd.DataFrame(grid.edges, columns=["source", "target"])
    edges["weight"] = chance.sample(range(1_000, 100_000), len(edges))
    nodes = pd.DataFrame({"id": list(grid), "keywords": ["inn" if node % 2 else "well" for node in grid]})
    db.load(edges, nodes=nodes, graph="roads")
    db.graph("roads").index.build()
    db.graph("roads").index.build(lists=["boundk", "pmi"], max_k=4)
    db.cypher("MATCH (:roads {id: '0'})-[r]-(:roads {id: '1'}) SET r.weight = 7")
    db.graph("roads").index.refresh()

    spokes = [(hub, f"{hub}{leaf}", leaf + 0.5) for hub in "AB" for leaf in range(210)]
    db.load(pd.DataFrame([("A", "B", 3), *spokes], columns=["source", "target", "weight"]), graph="hubs", frozen=True)
    db.graph("hubs").index.build(exact=True, compress=True)

    db.cypher(FILMS)
    keys = {"Person": "name", "Movie": "title"}
    db.define("films", labels=list(keys), key=keys, weight="score", weight_as="confidence", text=["name", "title"])


def ask(home):
    with SteinerDB.local(home) as db, TemporaryDirectory() as scratch:
        return {
            "stored": {name: stored(db.graph(name)) for name in db.graphs()},
            "from the index": from_the_index(db.graph("roads"), db.graph("hubs")),
            "python": in_python(db, Path(scratch)),
            "json": as_json(db),
            "commands": commands(home, Path(scratch)),
        }


def stored(graph):
    status = graph.index.status().to_dict()
    of_index = {
        name: status[name] for name in ("state", "nodes", "rounds", "compressed", "labels", "lists", "keywords")
    }
    return {"graph": graph.show().to_dict(), "index": of_index}


def from_the_index(roads, hubs):
    """Methods that have nothing but the stored values to go by."""
    estimate, exact = roads.distance("3", "77", method="gls"), hubs.distance("A1", "B2")
    return {
        "gls": [estimate.distance, estimate.index, estimate.stats.arcs_read],
        "lls": roads.distance("3", "77", method="lls").distance,
        "sketch": roads.connect(ENDS, method="sketch").trees[0].cost,
        "exact labels": [exact.status, exact.index, exact.path],
        "hubs": hubs.connect(["A1", "B2", "B3"], method="sketchls").trees[0].cost,
        "lists": {
            method: [[match.key, match.distance] for match in roads.nearest("40", "inn", k=3, method=method).matches]
            for method in ("pivot", "boundk", "pmi")
        },
    }


def in_python(db, scratch):
    roads, films = db.graph("roads"), db.graph("films")
    answer = roads.connect(ENDS, keywords=["well"], method="exact", top=2, properties="all", timeout=60)
    answer.save(scratch / "trees.graphml")
    barred = {"avoid": {"nodes": ["40"]}, "node_where": "n.id <> '13'", "relationship_where": "r.weight > 7"}
    path = roads.distance(3, {"key": "77"}, method="exact", max_degree=4, hub_penalty=1, **barred)
    (scratch / "problem.gr").write_text("SECTION Graph\nE 1 2 5\nE 2 3 1\nEND\nSECTION Terminals\nT 1\nT 3\nEND\nEOF\n")
    solved = steinerdb.solve(scratch / "problem.gr", timeout=60)
    try:
        films.connect(["Person:name=Adda"])
    except SteinerDBError as error:
        refused = [error.code, error.unresolved[0].reason, error.unresolved[0].candidates[0]]
    return {
        "trees": [[tree.cost, sorted(node.key for node in tree.nodes)] for tree in answer.trees],
        "exports": [
            len(answer.to_pandas()),
            len(answer.to_networkx()),
            len(nx.read_graphml(scratch / "trees.graphml")),
        ],
        "path": [path.status, path.distance, round(path.score, 6), path.path],
        "table": roads.distances([("0", "80")], method="exact").to_dict("records"),
        "matrix": roads.distance_matrix(["0", "8"], ["80"], method="exact").to_numpy().tolist(),
        "found": [[node.key, node.name, node.labels] for node in films.find("heat", limit=1)],
        "parts": [
            part.terminals for part in films.connect(terminals_from="MATCH (p:Person) RETURN p ORDER BY p.name").parts
        ],
        "retrieved": SteinerRetriever(roads, method="exact").search(entities=ENDS).items[0].metadata["cost"],
        "solved": [solved.status, solved.cost, solved.edges],
        "refused": refused,
    }


def as_json(db):
    lines = [
        {"op": "connect", "terminals": ["Person:name=Ada", "Person:name=Bob"], "graph": "films", "id": 1},
        {"op": "distance", "source": "0", "target": "1", "properties": ["weight"], "max_arcs": None},
        {"op": "nearest", "source": "0", "keywords": "inn OR :Nothing", "k": 2, "method": "exact"},
        {"op": "connect", "terminals": ["0"], "metod": "star"},
        {"op": "connect", "terminals": ["0", "80"], "top": "2"},
        {"op": "nearest", "source": "nobody", "keywords": "inn"},
        {"op": "distance", "source": "0", "target": "1", "graph": "films", "method": "gls"},
    ]
    return [lasting(answer) for answer in db.batch(map(json.dumps, lines), graph="roads")]


def lasting(answer):
    return {name: value for name, value in answer.items() if name not in ("error", "warnings", "stats")} | {
        "stats": {name: type(value).__name__ for name, value in answer["stats"].items()}
    }


def commands(home, scratch):
    def run(*words):
        command = [sys.executable, "-m", "steinerdb", *words, "--json"]
        ran = subprocess.run(command, env=os.environ | {"STEINERDB_HOME": str(home)}, capture_output=True, text=True)
        return {"exit": ran.returncode, "answer": lasting(json.loads(ran.stdout))}

    flags = ["--keyword", "inn", "--avoid", "10", "--method", "exact", "--properties", "all"]
    return [
        run("connect", "0", "2", "-g", "roads", *flags, "--output", scratch / "tree.csv"),
        run("distance", "Person:name=Ada", "Person:name=Cy", "--graph", "films"),
    ]
