"""Loading the engine for one command, without what it would never use."""

import functools
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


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


@contextmanager
def _hidden(*packages: str) -> Iterator[None]:
    absent = [name for name in packages if name not in sys.modules]
    sys.modules.update(dict.fromkeys(absent))  # type: ignore[arg-type]
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]
