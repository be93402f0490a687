"""A contender in a process of its own, so that its memory is its own and no other's garbage slows it."""

import multiprocessing
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection as Pipe
from typing import Any

import psutil

from steinerdb.bench.contenders import PEERS, method
from steinerdb.bench.measured import Ask, Measured, counted
from steinerdb.bench.questions import Question, cursor_of
from steinerdb.database import SteinerDB
from steinerdb.errors import SteinerDBError
from steinerdb.store.neo4j.statements import statement
from steinerdb.store.neo4j.store import GraphSpec

FLOOR_SAMPLES = 3  # empty round trips after each question: the fewest whose median passes over a slow one


@dataclass(frozen=True, slots=True)
class Entrant:
    name: str  # a method or a peer
    open: Callable[[], SteinerDB]
    graph: GraphSpec
    delay: float  # seconds, added to each round trip


class Runner:
    def __init__(self, entrant: Entrant) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(entrant, theirs), daemon=True)
        self._process.start()
        theirs.close()
        self._setup_seconds: float = self._received()

    def ask(self, question: Question) -> Measured:
        self._pipe.send(question)
        row: Measured = self._received()
        return row | {"setup_s": self._setup_seconds + row["setup_s"]}

    def close(self) -> None:
        self._pipe.close()
        self._process.join()

    def _received(self) -> Any:
        try:
            reply = self._pipe.recv()
        except EOFError:
            raise SteinerDBError("server_error", "A contender's process died, perhaps for lack of memory.") from None
        if isinstance(reply, SteinerDBError):
            raise reply
        return reply


def _serve(entrant: Entrant, pipe: Pipe) -> None:
    try:
        with entrant.open() as db, suppress(EOFError, KeyboardInterrupt):
            _answer(entrant, db, pipe)
    except ImportError as error:
        pipe.send(SteinerDBError("invalid_request", f"The peer {entrant.name} needs the extra `bench` ({error})."))
    except SteinerDBError as error:
        pipe.send(SteinerDBError(error.code, f"{entrant.name}: {error}"))


def _answer(entrant: Entrant, db: SteinerDB, pipe: Pipe) -> None:
    waits: list[float] = []
    connection, graph = db._connection, db.graph(entrant.graph)
    run = connection._run

    def timed(*arguments: Any) -> Any:
        began = time.perf_counter()
        if entrant.delay:
            time.sleep(entrant.delay)
        rows = run(*arguments)
        waits.append(1e3 * (time.perf_counter() - began))
        return rows

    connection._run = timed  # type: ignore[method-assign, assignment]
    began, peer = time.perf_counter(), PEERS.get(entrant.name)
    cursor = cursor_of(graph)
    with peer.enter(cursor) if peer else method(graph, entrant.name) as ask:
        pipe.send(time.perf_counter() - began)
        while True:
            question = pipe.recv()
            began = time.perf_counter()
            with peer.prepare(cursor, question) if peer else nullcontext():
                row = {"setup_s": time.perf_counter() - began} | _timed(ask, question, waits)
            for _ in range(FLOOR_SAMPLES):
                connection.read(statement("bench/nothing"))
            empty_trip = statistics.median(waits[-FLOOR_SAMPLES:])
            pipe.send(row | {"floor_ms": row["round_trips"] * empty_trip, "peak_mb": _peak_mb()})


def _timed(ask: Ask, question: Question, waits: list[float]) -> Measured:
    """`waits` gets the milliseconds of each round trip."""
    waits.clear()
    began = time.perf_counter()
    row = ask(question)
    ms = 1e3 * (time.perf_counter() - began)
    if "answer" in row:
        row = counted(row["answer"].to_dict())
    return row | {"ms": ms, "waiting_ms": sum(waits), "round_trips": len(waits)}


def _peak_mb() -> float:
    if sys.platform == "linux":  # getrusage would count the parent's memory from before the spawn
        with open("/proc/self/status") as status:  # noqa: PTH123
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e3
    return float(psutil.Process().memory_info().rss) / 1e6
