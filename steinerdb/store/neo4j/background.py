"""Waiting for a call no longer than one likes. The driver has no timeout that covers all of a statement."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from steinerdb.ledger import BudgetExhausted

T = TypeVar("T")
MOST_ABANDONED = 16  # each holds a thread and a connection, of the 100 that a driver has by default
IDLE_SECONDS = 5.0  # after which a thread ends: long enough for all the round trips of a request
FAR_SECONDS = 5.0  # a server that is well ends a statement within 2 s of its timeout, which is little of this
Job = tuple[Callable[[], Any], Future[Any]]

_idle: list[SimpleQueue[Job]] = []  # the inbox of each thread that waits for a call
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # a child has none of those threads


def in_background(call: Callable[[], T]) -> Future[T]:
    """In a daemon thread: the process would wait for those of an executor when it exits.

    It takes an idle one if it can, since to start one for each round trip makes a timed request a fifth slower.
    """
    future: Future[T] = Future()
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        threading.Thread(target=_work, args=[inbox], name="steinerdb", daemon=True).start()
    inbox.put((call, future))
    return future


def _work(inbox: SimpleQueue[Job]) -> None:
    while True:
        try:
            _run(*inbox.get(timeout=IDLE_SECONDS), inbox)
        except Empty:
            with suppress(ValueError):  # a caller has just taken it
                _idle.remove(inbox)
                return


def _run(call: Callable[[], T], future: Future[T], inbox: SimpleQueue[Job]) -> None:
    try:
        settle = partial(future.set_result, call())
    except BaseException as error:
        settle = partial(future.set_exception, error)
    _idle.append(inbox)  # before the caller wakes, so that its next call finds it
    settle()


class TimedCalls:
    """A call that outlasts its time is abandoned, and left to end by itself."""

    def __init__(self) -> None:
        self._abandoned: set[Future[Any]] = set()
        self._thread = threading.local()

    def abandoned(self) -> list[Future[Any]]:
        return [future for future in self._abandoned.copy() if not future.done()]

    def watching(self, seconds: float, call: Callable[[], T]) -> T:
        """As `within`, for a whole request. Its calls with a far deadline then need no thread of their own."""

        def watched() -> T:
            self._thread.is_watched = True
            try:
                return call()
            finally:
                self._thread.is_watched = False

        return self.within(seconds, watched)

    def within(self, seconds: float, call: Callable[[], T]) -> T:
        if seconds > FAR_SECONDS and getattr(self._thread, "is_watched", False):
            return call()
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
