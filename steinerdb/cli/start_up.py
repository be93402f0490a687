"""Setting up a command's process: what it loads for good, and a service's heap."""

import ctypes
import functools
import gc
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

M_ARENA_MAX = -8  # of glibc's malloc.h


@contextmanager
def for_good() -> Iterator[None]:
    """What is made within lasts as long as the process, so no collection, nor the one at exit, needs to look at it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@functools.cache
def load(module: str) -> ModuleType:
    with for_good():
        return import_module(module)


@functools.cache
def set_numba_up() -> None:
    """The first kernel takes half a second, which should not count as a request's time."""
    with for_good():
        from steinerdb.kernels.numbering import Numbering  # noqa: PLC0415 (start-up: the engine)

        Numbering().numbers(Numbering().ids)


def share_one_heap() -> None:
    """glibc gives threads heaps of their own, each of which keeps its peak. A service's memory would creep upward."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
