"""Waiting for a call no longer than one likes. The driver has no timeout that covers all of a statement."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, TypeVar

from steinerdb.ledger import BudgetExhausted

T = TypeVar("T")
MOST_ABANDONED = 16  # each holds a thread and a connection, of the 100 that a driver has by default


def in_background(call: Callable[[], T]) -> Future[T]:
    """In a daemon thread: the process would wait for those of an executor when it exits."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="steinerdb", daemon=True).start()
    return future


class TimedCalls:
    """A call that outlasts its time is abandoned, and left to end by itself."""

    def __init__(self) -> None:
        self._abandoned: set[Future[Any]] = set()

    def abandoned(self) -> list[Future[Any]]:
        return [future for future in self._abandoned.copy() if not future.done()]

    def within(self, seconds: float, call: Callable[[], T]) -> T:
        deadline = time.monotonic() + seconds
        while len(abandoned := self.abandoned()) >= MOST_ABANDONED:
            if not wait(abandoned, deadline - time.monotonic(), FIRST_COMPLETED).done:
                raise BudgetExhausted
        future = in_background(call)
        if wait([future], deadline - time.monotonic()).done:
            return future.result()
        self._abandoned.add(future)
        future.add_done_callback(self._abandoned.discard)
        raise BudgetExhausted
