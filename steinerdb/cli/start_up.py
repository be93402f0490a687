"""Loading the engine for one command, without what it would never use."""

import functools
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@functools.cache
def load_engine() -> None:
    # The driver imports pandas to send DataFrames, and numba imports SciPy's BLAS to multiply matrices, if they can.
    with _hidden("pandas", "pyarrow", "scipy"):
        gc.disable()
        import steinerdb.database  # noqa: F401
        from steinerdb.kernels.numbering import Numbering

        Numbering().numbers(Numbering().ids)  # the first kernel sets numba up
        gc.freeze()  # no later collection, nor the one at exit, needs to look at all this
        gc.enable()


@contextmanager
def _hidden(*packages: str) -> Iterator[None]:
    absent = [name for name in packages if name not in sys.modules]
    sys.modules.update(dict.fromkeys(absent))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]
