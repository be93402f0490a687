"""What it takes to keep an index in step: a build, a refresh and a round of a running watcher, as commands.

    python benchmarks/upkeep.py --graph actors
    python benchmarks/upkeep.py --graph ny-roads --weights

It changes the graph, which must have been loaded, and replaces its index. A watcher's time runs from the commit to its
line, and its CPU time is that of ten idle seconds.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import time
from typing import Any

import pandas as pd
import psutil

from steinerdb import SteinerDB

IDLE_SECONDS = 10
STEINERDB = [sys.executable, "-m", "steinerdb"]
# In one commit: deletes $gone, links the nodes of $pairs, and scales the weights of $reweighted.
CHANGE = """
CALL { UNWIND $gone AS i MATCH ()-[r]->() WHERE id(r) = i DELETE r }
CALL { UNWIND $pairs AS pair MATCH (a), (b) WHERE id(a) = pair[0] AND id(b) = pair[1] CREATE (a)-[:LINK]->(b) }
CALL { UNWIND $reweighted AS row MATCH ()-[r]->() WHERE id(r) = row[0] SET r.weight = r.weight * row[1] }
"""
SAMPLE = "MATCH (n:`{}`)-[r]->() WITH n, r ORDER BY rand() LIMIT $size RETURN id(n) AS node, id(r) AS link"


def command(*words: object) -> dict[str, Any]:
    """Its seconds and its peak memory, and what it tells of the index."""
    began = time.perf_counter()
    with subprocess.Popen([*STEINERDB, *map(str, words), "--json"], stdout=subprocess.PIPE, text=True) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{words} failed.")
    return {"seconds": time.perf_counter() - began, "peak_mb": usage.ru_maxrss / 1024} | of_index(printed)


def of_index(printed: str) -> dict[str, Any]:
    status = json.loads(printed)
    if "state" not in status:
        return {}
    return {"state": status["state"], "index_mb": status["bytes"] / 1e6, "written": status["written"]["nodes"]}


def change(db: SteinerDB, graph: str, count: int, *, weights: bool = False) -> None:
    """Halve or double that many weights. Or delete half as many relationships, and link as many pairs of nodes."""
    rows = db.cypher(SAMPLE.format(graph), {"size": 2 * count})
    links, nodes = ([row[column] for row in rows] for column in ("link", "node"))
    changes = {"gone": [], "pairs": [], "reweighted": []}
    if weights:
        changes["reweighted"] = [[link, random.choice([0.5, 2])] for link in links[:count]]
    else:
        changes["gone"], changes["pairs"] = links[: count // 2], [random.sample(nodes, 2) for _ in range(count // 2)]
    db.cypher(CHANGE, changes)


def watched(db: SteinerDB, options: argparse.Namespace) -> list[dict[str, Any]]:
    rows, words = [], ["index", "watch", "--graph", options.graph, "--json"]
    with subprocess.Popen([*STEINERDB, *words], stdout=subprocess.PIPE, text=True) as watcher:
        try:
            watcher.stdout.readline()
            for _ in range(options.rounds):
                change(db, options.graph, options.changes, weights=options.weights)
                began, line = time.perf_counter(), watcher.stdout.readline()
                rows.append({"step": "watch", "seconds": time.perf_counter() - began} | of_index(line))
            process = psutil.Process(watcher.pid)
            print(f"An idle watcher takes {process.cpu_percent(IDLE_SECONDS)}% of a core.")
        finally:
            watcher.terminate()
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--graph", required=True)
    parser.add_argument("--changes", type=int, default=50)
    parser.add_argument("--weights", action="store_true", help="change weights, not relationships")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with SteinerDB.open() as db:
        db.graph(options.graph).index.drop()  # or the build would also have to clear the one before it
        rows = [{"step": "build"} | command("index", "build", "--graph", options.graph)]
        for _ in range(options.rounds):
            change(db, options.graph, options.changes, weights=options.weights)
            rows.append({"step": "refresh"} | command("index", "refresh", "--graph", options.graph))
        table = pd.DataFrame(rows + watched(db, options))
    print(table.assign(of_a_build=table.seconds / table.seconds[0]).round(2).to_string(index=False))


if __name__ == "__main__":
    main()
