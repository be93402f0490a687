"""Setting up a command's process: the engine without what it would never use, and a service's heap."""

import ctypes
import functools
import gc
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

M_ARENA_MAX = -8  # of glibc's malloc.h


@functools.cache
def load_engine(module: str) -> None:
    """Import `module`, which brings in numba, and perhaps the driver."""
    # The driver imports pandas to send DataFrames, and numba imports SciPy's BLAS to multiply matrices, if they can.
    with _hidden("pandas", "pyarrow", "scipy"):
        gc.disable()
        import_module(module)
        from steinerdb.kernels.numbering import Numbering  # noqa: PLC0415 (start-up: the engine)

        Numbering().numbers(Numbering().ids)  # the first kernel sets numba up
        gc.freeze()  # no later collection, nor the one at exit, needs to look at all this
        gc.enable()


def share_one_heap() -> None:
    """glibc gives threads heaps of their own, each of which keeps its peak. A service's memory would creep upward."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)


@contextmanager
def _hidden(*packages: str) -> Iterator[None]:
    absent = [name for name in packages if name not in sys.modules]
    sys.modules.update(dict.fromkeys(absent))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]
