"""Load, index, ask and refresh generated graphs with hubs, of several sizes.

    python benchmarks/scale.py 500000 10000000

Each node links to three earlier ones, chosen by their degree (Barabási and Albert). The graphs are loaded as `scaleN`,
and left in the database. The questions go to all of them in turn, from a client with no buffer.
"""

import argparse
import random
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from upkeep import change, command

from steinerdb import SteinerDB

LINKS = 3
CHANGES = 50
WARM_UP = 20  # questions


def write_graph(nodes: int, file: Path) -> None:
    """Each edge copies a random end of an earlier one. End 2i is the tail of edge i, and end 2i + 1 its head."""
    tails = np.repeat(np.arange(1, nodes), LINKS)
    ends = (np.random.default_rng(0).random(len(tails)) * 2 * LINKS * (tails - 1)).astype(np.int64)
    ends[:LINKS] = -2  # node 0
    while len(copies_of_heads := np.flatnonzero(ends % 2)):
        ends[copies_of_heads] = ends[ends[copies_of_heads] // 2]
    pd.DataFrame({"source": tails, "target": np.where(ends < 0, 0, tails[ends // 2])}).to_csv(file, index=False)


def ask(db: SteinerDB, sizes: list[int], questions: int) -> pd.DataFrame:
    chance, graphs, rows = random.Random(0), {size: db.graph(f"scale{size}") for size in sizes}, []
    for _ in range(WARM_UP + questions):
        terminals = chance.randint(3, 7)
        for size, graph in graphs.items():
            answer = graph.connect([str(node) for node in chance.sample(range(size), terminals)])
            stats, bound = answer.stats, 100 * answer.lower_bound / answer.trees[0].cost
            rows.append([size, stats.ms, stats.round_trips, stats.arcs_read, bound])
    table = pd.DataFrame(rows[WARM_UP * len(sizes) :], columns=["nodes", "ms", "round_trips", "arcs", "bound_of_cost"])
    return table.groupby("nodes").agg(["median", "mean"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sizes", type=int, nargs="+")
    parser.add_argument("--questions", type=int, default=100)
    options = parser.parse_args()
    for size in options.sizes:
        # In a process of its own, since Linux counts this one's peak memory towards each command that it starts.
        with TemporaryDirectory() as folder, ProcessPoolExecutor(1) as generator:
            generator.submit(write_graph, size, edges := Path(folder, "edges.csv")).result()
            print(size, "load", command("load", edges, "--graph", f"scale{size}", "--replace"), flush=True)
        print(size, "build", command("index", "build", "--graph", f"scale{size}"), flush=True)
    with SteinerDB.open(buffer_mb=0) as db:
        print(ask(db, options.sizes, options.questions).round(1).to_string(), flush=True)
        for size in options.sizes:
            change(db, f"scale{size}", CHANGES)
            print(size, "refresh", command("index", "refresh", "--graph", f"scale{size}"), flush=True)


if __name__ == "__main__":
    main()
