"""Many clients of `steinerdb serve` beside a writer: their statuses, any wrong answers, and the service's memory.

    python benchmarks/service_load.py edges.csv connect.jsonl

The edges have a source, a target and a weight. They are loaded as the graph `crowded`, which is deleted at the end.
Each question has `terminals`, and their optimum as `expect`. It is asked as `connect`, and its first two as `distance`.

The writer keeps adding and deleting cheap shortcuts between the terminals of a question, so that answers use them, and
notes when each may have existed. The answers are checked afterwards, with NetworkX alone.
"""

import argparse
import json
import math
import random
import time
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

import networkx as nx
import pandas as pd
import psutil
from services import Json, post, served

from steinerdb import SteinerDB

GRAPH = "crowded"
SHORTCUTS = 50  # that exist at once
PAUSE = 0.02  # seconds between the writer's turns
ADD = f"""MATCH (a:{GRAPH} {{id: $a}}), (b:{GRAPH} {{id: $b}})
CREATE (a)-[r:SHORTCUT {{weight: $weight}}]->(b) RETURN elementId(r) AS id"""
DELETE = "MATCH ()-[r]->() WHERE elementId(r) = $id DELETE r"
Edge = tuple[str, str, float]


@dataclass
class Asked:
    question: Json
    began: float
    status: int
    answer: Json
    ended: float


def write(db: SteinerDB, questions: list[Json], until: float) -> dict[Edge, list[float]]:
    """For each shortcut, a time before it was made and one after it was gone."""
    lives, standing = {}, deque()
    while time.monotonic() < until:
        edge = a, b, weight = *random.sample(random.choice(questions)["terminals"], 2), random.uniform(1, 2)
        lives[edge] = [time.monotonic(), math.inf]
        standing.append((edge, db.cypher(ADD, {"a": a, "b": b, "weight": weight})[0]))
        if len(standing) > SHORTCUTS:
            oldest, its_id = standing.popleft()
            db.cypher(DELETE, its_id)
            lives[oldest][1] = time.monotonic()
        time.sleep(PAUSE)
    return lives


def ask(port: int, questions: list[Json], until: float) -> list[Asked]:
    connection, asked = HTTPConnection("127.0.0.1", port), []
    while (began := time.monotonic()) < until:
        question = random.choice(questions)
        asked.append(Asked(question, began, *post(connection, question), time.monotonic()))
    return asked


def verdict(asked: Asked, lasting: set[Edge], lives: dict[Edge, list[float]]) -> str:
    """Shortcuts only lower an optimum, so no bound and no proved cost may exceed the one without them."""
    question, answer = asked.question, asked.answer
    if answer["status"] not in ("optimal", "feasible"):
        return answer.get("code", answer["status"])
    if question["op"] == "connect":
        terminals, found, cost = question["terminals"], answer["trees"][0], answer["trees"][0]["cost"]
    else:
        terminals, found, cost = [question["source"], question["target"]], answer, answer["distance"]
    edges = [(edge["source"], edge["target"], edge["weight"]) for edge in found["edges"]]
    tree, shortcuts = nx.MultiGraph([edge[:2] for edge in edges]), set(edges) - lasting
    if not (edges and nx.is_tree(tree) and set(terminals) <= set(tree)):
        return "WRONG: no tree of the terminals"
    if not all(edge in lives and lives[edge][0] < asked.ended and asked.began < lives[edge][1] for edge in shortcuts):
        return "WRONG: an edge that did not exist during the request"
    if not math.isclose(cost, sum(weight for *_, weight in edges)):
        return "WRONG: the cost"
    if (cost if answer["status"] == "optimal" else answer["lower_bound"]) > question["expect"] * (1 + 1e-9):
        return "WRONG: the bound"
    return "right, over a shortcut" if shortcuts else "right"


def distances_in(questions: list[Json], edges: set[Edge]) -> list[Json]:
    network = nx.MultiGraph()
    network.add_weighted_edges_from(edges)
    pairs = [question["terminals"][:2] for question in questions]
    return [
        {"op": "distance", "source": a, "target": b, "expect": nx.shortest_path_length(network, a, b, "weight")}
        for a, b in pairs
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("edges", type=Path)
    parser.add_argument("questions", type=Path)
    parser.add_argument("--clients", type=int, default=16)
    parser.add_argument("--seconds", type=int, default=60)
    options = parser.parse_args()
    table = pd.read_csv(options.edges, dtype={"source": str, "target": str}, keep_default_na=False)
    lasting = set(table[["source", "target", "weight"]].itertuples(index=False, name=None))
    trees = list(map(json.loads, options.questions.read_text("utf-8").splitlines()))
    questions, megabytes = trees + distances_in(trees, lasting), []
    with SteinerDB.open() as db:
        db.load(options.edges, graph=GRAPH, replace=True)  # an interrupted run leaves its graph
        try:
            db.graph(GRAPH).index.build()
            with served(GRAPH) as (port, pid), ThreadPoolExecutor(options.clients + 1) as pool:
                until = time.monotonic() + options.seconds
                writer = pool.submit(write, db, trees, until)
                clients = [pool.submit(ask, port, questions, until) for _ in range(options.clients)]
                for _ in range(10):
                    time.sleep(options.seconds / 10)
                    megabytes.append(round(psutil.Process(pid).memory_info().rss / 1e6))
                lives, asked = writer.result(), [one for client in clients for one in client.result()]
        finally:
            db.graph(GRAPH).drop(delete_data=True)
    milliseconds = pd.Series([1e3 * (one.ended - one.began) for one in asked])
    print(f"{len(asked)} requests, beside {len(lives)} shortcuts made:", dict(Counter(one.status for one in asked)))
    print("answers:", dict(Counter(verdict(one, lasting, lives) for one in asked)))
    print("ms:", milliseconds.quantile([0.5, 0.99, 1]).round().to_dict())
    print("resident MB after each tenth of the time:", megabytes)


if __name__ == "__main__":
    main()
