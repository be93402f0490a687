"""Hot loops, compiled by numba. They see only arrays and numbers, and check no bounds."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def always() -> bool:
    """For a `has_time` that is not given. A kernel cannot read the clock, so a long one returns to ask."""
    return True


def kernel(function: Function) -> Function:
    """Compiled once and cached on disk. No fastmath: the kernels rely on inf."""
    return cast(Function, numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, error_model="numpy")(function))


def inner_kernel(function: Function) -> Function:
    """Called by kernels alone, and cached with them. Having no Python entry, it compiles faster."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, error_model="numpy")(function))


def on_compile(tell: Callable[[], None]) -> None:
    """Call `tell` whenever a kernel is not in the cache, which means a wait of some seconds."""
    event.register("numba:compile", _OnCompile(tell))


def while_cached(call_kernels: Callable[[], None]) -> None:
    """Run `call_kernels` up to the first kernel that would have to be compiled."""

    def stop() -> None:
        raise _NotCached

    with suppress(_NotCached), event.install_listener("numba:compile", _OnCompile(stop)):
        call_kernels()


class _NotCached(Exception):
    pass


class _OnCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, tell: Callable[[], None]) -> None:
        self._tell = tell

    def on_start(self, _: object) -> None:
        self._tell()

    def on_end(self, _: object) -> None:
        pass
