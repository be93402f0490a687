"""What the k-NK paper reports beside error and hit rate: Spearman's rho, and the saving of global storage.

    python benchmarks/nearest.py --graph toronto --method auto pivot

Sources are drawn at random, keywords by their frequency, and k from 2 to 128. The methods take turns with `exact`.
"""

import argparse

import numpy as np
import pandas as pd

from steinerdb import Graph, SteinerDB
from steinerdb.bench.questions import cursor_of
from steinerdb.index.forests import Forests
from steinerdb.index.labels import tree_labels
from steinerdb.index.lists import ListMaker, merged, shortened
from steinerdb.index.replica import read_replica
from steinerdb.index.seeds import seed_sets
from steinerdb.index.workers import Workers
from steinerdb.kernels.dijkstra import dijkstra
from steinerdb.kernels.runs import ranks_of
from steinerdb.progress import silent


class Copy:
    def __init__(self, graph: Graph) -> None:
        cursor = cursor_of(graph)
        snapshot = read_replica(cursor, Workers(), silent).snapshot(cursor.definition, [])
        self.ids, self.graph, self.carriers = snapshot.ids, snapshot.graph, snapshot.carriers
        self.keywords = [keyword for keyword, nodes in self.carriers.items() for _ in nodes if keyword[0] != ":"]


def rho(true: np.ndarray) -> float:
    """Between the order given and the true distances. Equal distances are in order either way."""
    shifts = np.argsort(true.round(6), kind="stable") - np.arange(len(true))
    return 1 - 6 * float(shifts @ shifts) / (len(true) ** 3 - len(true)) if len(true) > 1 else np.nan


def race(db: SteinerDB, graph: Graph, copy: Copy, methods: list[str], questions: int) -> pd.DataFrame:
    [row] = db.cypher(
        "UNWIND $ids AS i MATCH (n) WHERE id(n) = i RETURN collect(elementId(n)) AS names", {"ids": copy.ids.tolist()}
    )
    place, random, rows = {name: i for i, name in enumerate(row["names"])}, np.random.default_rng(0), []
    for _ in range(questions):
        source, keyword = random.integers(len(place)), copy.keywords[random.integers(len(copy.keywords))]
        true, k = dijkstra(copy.graph, [source]).distance, 2 ** int(random.integers(1, 8))
        for method in [*methods, "exact"]:
            answer = graph.nearest({"element_id": row["names"][source]}, keyword, k=k, method=method)
            found = true[[place[match.element_id] for match in answer.matches]]
            rows.append({"method": method, "rho": rho(found), "ms": answer.stats.ms})
    summary = pd.DataFrame(rows).groupby("method", sort=False).agg(rho=("rho", "mean"), median_ms=("ms", "median"))
    return summary.assign(times_as_fast=summary.median_ms["exact"] / summary.median_ms)


def storage(copy: Copy) -> pd.DataFrame:
    """Entries for each occurrence of a keyword, with a list for each forest and with one for all."""
    ranks = ranks_of(copy.ids, np.ones(len(copy.ids), np.bool_))
    forests = Forests(copy.graph, seed_sets(copy.graph, "mixed", None, 0), ranks)
    labels, apart = tree_labels(forests, silent)
    maker, boundk = ListMaker(forests, labels, copy.ids, {}), np.zeros(3)
    for keyword in np.random.default_rng(0).choice(copy.keywords, 50):
        _, entries = maker.compact_trees(nodes := copy.carriers[keyword], 8)
        boundk += np.array([len(entries.node), len(shortened(merged(entries), 8).node), len(nodes)]) / len(nodes)
    rows = {"pivot": np.array([apart, len(labels.pivot)]) / len(copy.ids), "boundk": boundk[:2] / boundk[2]}
    table = pd.DataFrame(rows, index=["apart", "global"]).T
    return table.assign(percent_saved=100 * (1 - table["global"] / table.apart))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--graph", required=True)
    parser.add_argument("--method", nargs="+", default=["auto", "pivot"])
    parser.add_argument("--questions", type=int, default=100)
    options = parser.parse_args()
    with SteinerDB.open() as db:
        copy = Copy(graph := db.graph(options.graph))
        print(race(db, graph, copy, options.method, options.questions).round(3).to_string(), end="\n\n")
        print(storage(copy).round(1).to_string())


if __name__ == "__main__":
    main()
