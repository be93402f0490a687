"""How often a context holds an answer: that of `context`, and plain Cypher expansions of the same size.

    python benchmarks/context.py --graph movies --file questions.jsonl [WORD_REFUND=0 hub_penalty=0]

The file has `context` lines of `batch`, each with the keys of its right answers in `expect`. The graph is one that
`load` made. A setting in capitals is a number of `steinerdb.tuning`, and any other a field of the request.
The expansions cannot read a question, so they start from the surest entity that `context` found in it.
"""

import argparse
import ast
import json
import time
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pandas as pd

from steinerdb import SteinerDB, tuning
from steinerdb.store.neo4j.statements import quoted

# DISTINCT makes it a breadth-first search, which LIMIT stops early.
EXPANSION = """
MATCH (start:{label} {{id: $key}})
MATCH path = (start)-[*0..3]-(n) WHERE {condition}
WITH DISTINCT n LIMIT $size
RETURN collect(n.id) AS keys
"""
CONDITIONS = {
    "expansion": "true",
    "expansion without hubs": "all(x IN nodes(path) WHERE x = start OR COUNT { (x)--() } <= 100)",
}


def row(question: dict[str, Any], keys: set[str], **costs: float) -> dict[str, float]:
    right = keys.intersection(question["expect"])
    return {"hit": 100 * bool(right), "recall": 100 * len(right) / len(question["expect"]), **costs}


def of_context(db: SteinerDB, graph: str, questions: list[dict[str, Any]], **fields: Any) -> list[dict[str, Any]]:
    lines = [{name: value for name, value in one.items() if name != "expect"} | fields for one in questions]
    return list(db.batch(lines, graph=graph))


def rows_of(questions: list[dict[str, Any]], answers: list[dict[str, Any]]) -> list[dict[str, float]]:
    told = [{edge[end] for edge in answer["edges"] for end in ("source", "target")} for answer in answers]
    return [row(one, keys, **answer["stats"]) for one, keys, answer in zip(questions, told, answers, strict=True)]


def expanded(db: SteinerDB, statement: str, question: dict[str, Any], answer: dict[str, Any]) -> dict[str, float]:
    key = next((one["key"] for one in answer["resolved"]), None)
    began = time.perf_counter()
    [found] = db.cypher(statement, {"key": key, "size": question["max_nodes"]})
    return row(question, set(found["keys"]), ms=1e3 * (time.perf_counter() - began), round_trips=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("settings", nargs="*", metavar="NAME=VALUE")
    parser.add_argument("--graph", required=True)
    parser.add_argument("--file", type=Path, required=True)
    parser.add_argument("--questions", type=int, default=200)
    options = parser.parse_args()
    questions = [json.loads(line) for line in options.file.read_text("utf-8").splitlines()[: options.questions]]
    with SteinerDB.open() as db:
        answers = of_context(db, options.graph, questions)
        runs = {"context": rows_of(questions, answers)}
        for name, condition in CONDITIONS.items():
            statement = EXPANSION.format(label=quoted(options.graph), condition=condition)
            runs[name] = [expanded(db, statement, *pair) for pair in zip(questions, answers, strict=True)]
        for setting in options.settings:
            name, _, text = setting.partition("=")
            value = {name: ast.literal_eval(text)}
            with patch.dict(vars(tuning), value if name.isupper() else {}):
                fields = {} if name.isupper() else value
                runs[setting] = rows_of(questions, of_context(db, options.graph, questions, **fields))
    tables = {name: pd.DataFrame(rows) for name, rows in runs.items()}
    figures = {name: {**table.median(), **table[["hit", "recall"]].mean()} for name, table in tables.items()}
    print(pd.DataFrame(figures).T.round(1).to_string())


if __name__ == "__main__":
    main()
