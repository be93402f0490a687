"""Whether `batch`, HTTP and MCP give the same answers, and how long each takes.

    python benchmarks/services.py movies find.jsonl context2.jsonl

Each door is a process of its own. Every question goes to all of them in turn, in an order that is shuffled, and is
timed until its answer is decoded. One round before that is not counted. The services give each request a timeout, which
costs time of its own, so `batch` is asked both with one and without.
"""

import argparse
import json
import os
import random
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import pandas as pd
from anyio.from_thread import start_blocking_portal
from mcp import Client, StdioServerParameters

from steinerdb import tuning

Json = dict[str, Any]
Door = Callable[[Json], Json]
COMMAND = [sys.executable, "-m", "steinerdb"]


def request_in(question: Json) -> Json:
    return {name: value for name, value in question.items() if name not in ("op", "expect")}


@contextmanager
def served(graph: str) -> Iterator[tuple[int, int]]:
    """The port and the process id."""
    with subprocess.Popen([*COMMAND, "serve", "--port", "0", "--graph", graph], stdout=subprocess.PIPE) as process:
        try:
            yield int(re.search(rb":(\d+)", process.stdout.readline())[1]), process.pid
        finally:
            process.terminate()


def post(connection: HTTPConnection, question: Json) -> tuple[int, Json]:
    connection.request("POST", f"/v1/{question['op']}", json.dumps(request_in(question)).encode())
    response = connection.getresponse()
    return response.status, json.load(response)


@contextmanager
def http(graph: str) -> Iterator[Door]:
    with served(graph) as (port, _):
        connection = HTTPConnection("127.0.0.1", port)
        yield lambda question: post(connection, question)[1]


@contextmanager
def batch(graph: str, **further: Any) -> Iterator[Door]:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, "batch", "--graph", graph], **pipes) as process:

        def ask(question: Json) -> Json:
            print(json.dumps({"op": question["op"]} | request_in(question) | further), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield ask


@contextmanager
def mcp(graph: str) -> Iterator[Door]:
    words = [*COMMAND[1:], "mcp", "--graph", graph]
    command = StdioServerParameters(command=COMMAND[0], args=words, env=dict(os.environ))
    with start_blocking_portal() as portal, portal.wrap_async_context_manager(Client(command)) as client:
        yield lambda question: portal.call(client.call_tool, question["op"], request_in(question)).structured_content


def compare(doors: dict[str, Door], questions: list[Json]) -> pd.DataFrame:
    milliseconds: dict[str, list[float]] = {name: [] for name in doors}
    differing = dict.fromkeys(doors, 0)
    for question in questions:
        answers = {}
        for name in random.sample(list(doors), len(doors)):
            began = time.perf_counter()
            answers[name] = doors[name](question)
            milliseconds[name].append(1e3 * (time.perf_counter() - began))
            del answers[name]["stats"]["ms"]
        for name, answer in answers.items():
            if answer != answers["batch"]:
                differing[name] += 1
                print(f"{name} differs on {question}:", answer, answers["batch"], sep="\n", file=sys.stderr)
    times = pd.DataFrame(milliseconds)
    added = times.sub(times["batch"], axis="index")
    return pd.DataFrame({"differ": differing, "median ms": times.median(), "median ms added": added.median()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("graph")
    parser.add_argument("questions", type=Path, nargs="+", help="lines of `batch`, which may have an `expect`")
    parser.add_argument("--first", type=int, default=200)
    options = parser.parse_args()
    random.seed(0)
    with ExitStack() as stack:
        doors = {
            "batch": stack.enter_context(batch(options.graph)),
            "batch with a timeout": stack.enter_context(batch(options.graph, timeout=tuning.SERVICE_TIMEOUT)),
            "HTTP": stack.enter_context(http(options.graph)),
            "MCP": stack.enter_context(mcp(options.graph)),
        }
        for file in options.questions:
            questions = list(map(json.loads, file.read_text("utf-8").splitlines()[: options.first]))
            compare(doors, questions)
            print(f"{file.name}: {len(questions)} questions", compare(doors, questions).round(1).to_string(), sep="\n")


if __name__ == "__main__":
    main()
