"""One BLAS thread for the references that make thousands of small dense calls.

With more, each call stalls whenever another program holds one of the cores.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


@contextmanager
def one_thread() -> Iterator[None]:
    from threadpoolctl import threadpool_limits

    import_module("scipy.linalg")  # its BLAS is not NumPy's, and must be loaded first
    with threadpool_limits(1, "blas"):
        yield
