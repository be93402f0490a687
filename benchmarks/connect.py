"""Times `connect` through Neo4j, beside NetworkX with the graph already in memory, on the same seeded questions.

    python benchmarks/connect.py --graph slashdot --method sketchls --networkx

The contenders take turns on each question, so that a noisy machine slows them alike.
"""

import argparse
import time
from collections.abc import Callable

import networkx as nx
import numpy as np
import pandas as pd

from steinerdb import Graph, SteinerDB
from steinerdb.kernels.graphs import components, csr, edges
from steinerdb.progress import silent
from steinerdb.store.scan import scan

Contender = Callable[[list[int]], dict[str, float]]


def largest_component(graph: Graph) -> nx.Graph:
    """With the database's ids for nodes. NetworkX refuses a graph of several components."""
    ids, arcs = scan(graph._opened().graph, silent)
    whole = csr(len(ids), *arcs)
    component = components(whole)
    tails, heads, weights = edges(whole)
    kept = component[tails] == np.bincount(component).argmax()
    copy = nx.Graph()
    copy.add_weighted_edges_from(zip(*(x[kept].tolist() for x in (ids[tails], ids[heads], weights)), strict=True))
    return copy


def through_neo4j(graph: Graph, method: str, element_ids: dict[int, str]) -> Contender:
    def ask(terminals: list[int]) -> dict[str, float]:
        answer = graph.connect([{"element_id": element_ids[node]} for node in terminals], method=method)
        cost = answer.trees[0].cost if answer.trees else np.nan
        return {"cost": cost, "round_trips": answer.stats.round_trips, "arcs": answer.stats.arcs_read}

    return ask


def in_memory(copy: nx.Graph) -> Contender:
    return lambda terminals: {"cost": nx.approximation.steiner_tree(copy, terminals).size("weight")}


def race(contenders: dict[str, Contender], questions: list[list[int]]) -> pd.DataFrame:
    rows = []
    for number, terminals in enumerate(questions):
        for name, ask in contenders.items():
            started = time.perf_counter()
            row = ask(terminals)
            rows.append({"question": number, "name": name, "ms": 1e3 * (time.perf_counter() - started), **row})
    runs = pd.DataFrame(rows)
    runs["excess"] = 100 * (runs.cost / runs.groupby("question").cost.transform("min") - 1)
    summary = runs.groupby("name", sort=False).agg(
        answered=("cost", "count"),
        percent_above_best=("excess", "mean"),
        median_ms=("ms", "median"),
        p95_ms=("ms", lambda ms: ms.quantile(0.95)),
        round_trips=("round_trips", "median"),
        arcs=("arcs", "median"),
    )
    return summary.assign(times_the_fastest=summary.median_ms / summary.median_ms.min())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--graph", required=True)
    parser.add_argument("--method", nargs="+", default=["auto"])
    parser.add_argument("--terminals", nargs="+", type=int, help="a table for each count (default: 3 to 7, mixed)")
    parser.add_argument("--questions", type=int, default=30)
    parser.add_argument("--warm-up", type=int, default=100, help="further questions, asked first and not timed")
    parser.add_argument("--networkx", action="store_true", help="also run its steiner_tree (Mehlhorn's method)")
    parser.add_argument("--without-index", action="store_true", help="also run each method with no index")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    with SteinerDB.open() as db:
        graph = db.graph(options.graph)
        copy = largest_component(graph)
        random, nodes = np.random.default_rng(options.seed), np.array(copy)
        for count in options.terminals or [None]:
            sizes = [count or random.integers(3, 8) for _ in range(options.warm_up + options.questions)]
            questions = [random.choice(nodes, size, replace=False).tolist() for size in sizes]
            asked = {"ids": sorted({node for terminals in questions for node in terminals})}
            [row] = db.cypher("MATCH (n) WHERE id(n) IN $ids RETURN collect([id(n), elementId(n)]) AS ids", asked)

            views = {"": graph}
            if options.without_index:
                views[", no index"] = db.graph(graph.show().definition)
            contenders = {
                method + note: through_neo4j(view, method, dict(row["ids"]))
                for note, view in views.items()
                for method in options.method
            }
            if options.warm_up:
                race(contenders, questions[: options.warm_up])
            if options.networkx:
                contenders["networkx"] = in_memory(copy)
            print(f"\n{options.graph}, {count or '3 to 7'} terminals")
            print(race(contenders, questions[options.warm_up :]).round(1).to_string())


if __name__ == "__main__":
    main()
