"""Hot loops, compiled by numba. They see only arrays and numbers, and check no bounds."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compiled once and cached on disk. No fastmath: the kernels rely on inf."""
    return cast(Function, numba.njit(cache=True, nogil=True)(function))
