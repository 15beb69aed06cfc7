"""What the command does to start sooner. The library leaves its caller's process alone."""

import gc
import importlib
import os
from collections.abc import Callable
from typing import Any

#: SciPy looks up every name in NumPy, which would import these. Nothing here needs them.
_UNUSED = ("f2py", "testing", "ma", "polynomial", "fft", "char", "rec", "ctypeslib")


class _Deferred:
    """Stands for a submodule of NumPy until something is asked of it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(importlib.import_module(f"numpy.{self._name}"), attribute)


def tune_process() -> None:
    # Starting BLAS's idle threads, and collecting garbage among numba's many long-lived objects,
    # would each take longer than a small solve.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(1_000_000)


def on_roomy_stack(work: Callable[[], None]) -> None:
    """CPython maps and unmaps a piece of its stack whenever a call crosses the end of one.

    That has cost an import a tenth of a second. Under one large frame, the piece has room for all calls.
    """

    def call() -> None:
        work()

    call.__code__ = call.__code__.replace(co_stacksize=2**15)
    call()


def defer_imports() -> None:
    import numpy

    for name in _UNUSED:
        vars(numpy).setdefault(name, _Deferred(name))
