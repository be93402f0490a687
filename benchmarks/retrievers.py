"""How often each retriever's text holds an answer.

Usage: python benchmarks/retrievers.py GRAPH QUESTIONS [COUNT]
QUESTIONS has a JSON object a line, with a `text` and the names that answer it as `expect`.
"""

import json
import re
import statistics
import sys
from pathlib import Path

from steinerdb import SteinerDB, graphrag, langchain, llamaindex


def retrievers(graph, **options):
    """Each gives the texts for a question."""
    first, second, third = (module.SteinerRetriever(graph, **options) for module in (graphrag, langchain, llamaindex))
    return {
        "neo4j-graphrag": lambda question: [item.content for item in first.search(query_text=question).items],
        "LangChain": lambda question: [document.page_content for document in second.invoke(question)],
        "LlamaIndex": lambda question: [node.text for node in third.retrieve(question)],
    }


def share_found(text, expected):
    """A name counts only as a whole end of a fact."""
    return len(set(re.split(r" -\[.*?\]-> |\n", text)) & set(expected)) / len(set(expected))


def main(name, file, count=None):
    questions = list(map(json.loads, Path(file).read_text("utf-8").splitlines()))[: count and int(count)]
    with SteinerDB.open() as db:
        for max_nodes in (50, 100):
            for framework, retrieve in retrievers(db.graph(name), max_nodes=max_nodes).items():
                texts = ["\n".join(retrieve(question["text"])) for question in questions]
                shares = [share_found(text, one["expect"]) for text, one in zip(texts, questions, strict=True)]
                print(
                    f"{framework}, {max_nodes} nodes: {sum(map(bool, shares))} of {len(shares)} hold an answer, "
                    f"recall {statistics.mean(shares):.0%}, median {statistics.median(map(len, texts)):,.0f} characters"
                )


if __name__ == "__main__":
    main(*sys.argv[1:])
