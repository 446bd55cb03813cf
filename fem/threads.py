"""Keeping BLAS to one thread while the solver works.

Its dense matrices are too small to gain from more. And where another program holds a
core, as on a CI runner, BLAS's threads wait for each other at every call, which was
seen to make a solve thirty times slower.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module

from threadpoolctl import ThreadpoolController

from fem.linear import has_cholmod


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _libraries().limit(limits=1):
        yield


@cache
def _libraries() -> ThreadpoolController:
    """SciPy and CHOLMOD each bring their own BLAS, found only once it is loaded."""
    import_module("scipy.linalg")
    has_cholmod()
    return ThreadpoolController()
