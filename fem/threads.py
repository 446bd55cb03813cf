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


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _libraries().limit(limits=1, user_api="blas"):
        yield


@cache
def _libraries() -> ThreadpoolController:
    import_module("scipy.linalg")  # SciPy has its own BLAS, found once it is loaded
    return ThreadpoolController()
