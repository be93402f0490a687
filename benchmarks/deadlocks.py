"""How often the indexer makes a user's own writer fail with a deadlock, and what avoiding that costs it.

    python benchmarks/deadlocks.py edges.csv 1000000 64 16

It loads the file as the graph `deadlocks`, and deletes that at the end. Each number is a value of
`tuning.NODES_PER_TRANSACTION`, and they take turns. A round is a rebuild, which also clears the build before it. It
runs once alone, to be timed, and once beside two writers that never repeat a transaction. One sets a property on both
ends of a random relationship, and the other does so for 50 relationships at once.
"""

import argparse
import multiprocessing
import random
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from threading import Event
from unittest.mock import patch

import pandas as pd
from neo4j.exceptions import TransientError

from steinerdb import SteinerDB, tuning

GRAPH = "deadlocks"
WRITERS = {"small": 1, "large": 50}  # relationships a transaction
DEADLOCK = "Neo.TransientError.Transaction.DeadlockDetected"
ENDS = f"MATCH (a:{GRAPH})-->(b) RETURN collect([id(a), id(b)]) AS pairs"
TOUCH = "UNWIND $ids AS i MATCH (n) WHERE id(n) = i SET n.touched = timestamp()"


def write(name: str, pairs: list[list[int]], done: Event) -> Counter[str]:
    """First one end of each relationship, and in a second statement the other."""
    tally = Counter({f"{name} writes": 0, f"{name} deadlocks": 0})
    with SteinerDB.open() as db:
        connection = db._connection
        with connection.driver.session(database=connection.database, notifications_min_severity="OFF") as session:
            while not done.is_set():
                tally[f"{name} writes"] += 1
                chosen = [random.sample(pair, 2) for pair in random.sample(pairs, WRITERS[name])]
                try:
                    with session.begin_transaction() as transaction:
                        for ends in zip(*chosen, strict=True):
                            transaction.run(TOUCH, ids=list(ends)).consume()
                except TransientError as error:
                    if error.code != DEADLOCK:
                        raise
                    tally[f"{name} deadlocks"] += 1
    return tally


@contextmanager
def writers(pairs: list[list[int]], tally: Counter[str]) -> Iterator[None]:
    """Each has its own share of the nodes, so that no deadlock is between the two."""
    owner = {node: random.choice(list(WRITERS)) for pair in pairs for node in pair}
    with multiprocessing.Manager() as manager, ProcessPoolExecutor(len(WRITERS)) as pool:
        done = manager.Event()
        running = [
            pool.submit(write, name, [[a, b] for a, b in pairs if owner[a] == owner[b] == name], done)
            for name in WRITERS
        ]
        try:
            yield
        finally:
            done.set()
        for writer in running:
            tally.update(writer.result())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("edges", type=Path)
    parser.add_argument("values", type=int, nargs="+")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--apart", action="store_true", help="build with this option")
    options = parser.parse_args()
    tallies: dict[int, Counter[str]] = {value: Counter() for value in options.values}
    seconds: dict[int, list[float]] = {value: [] for value in options.values}
    with SteinerDB.open() as db:
        db.load(options.edges, graph=GRAPH, replace=True)  # an interrupted run leaves its graph
        try:
            pairs, build = db.cypher(ENDS)[0]["pairs"], partial(db.graph(GRAPH).index.build, apart=options.apart)
            for _ in range(2):  # Java warms up
                build()
            for value in options.values * options.rounds:
                with patch.object(tuning, "NODES_PER_TRANSACTION", value):
                    began = time.perf_counter()
                    build()
                    seconds[value].append(time.perf_counter() - began)
                    with writers(pairs, tallies[value]):
                        build()
        finally:
            db.graph(GRAPH).drop(delete_data=True)
    medians = pd.DataFrame(seconds).median()
    print(pd.DataFrame(tallies).T.assign(seconds=medians, ratio=medians / medians.iloc[0]).round(2).to_string())


if __name__ == "__main__":
    main()
