"""Sieve's own linear algebra runs on one thread, or its last digits would depend on the number of cores."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def _libraries() -> list[Any]:
    """The BLAS of NumPy and that of SciPy. Finding them is slow, so it is done once."""
    import scipy.linalg  # noqa: F401  (this loads SciPy's)

    return ThreadpoolController().select(user_api="blas").lib_controllers


def blas_threads() -> list[int]:
    """How many threads each library may use now."""
    return [library.num_threads for library in _libraries()]


@contextmanager
def with_blas_threads(counts: list[int] | None = None) -> Iterator[None]:
    """Give the libraries one thread each, or the `counts` that `blas_threads` returned earlier."""
    before = blas_threads()
    wanted = counts or [1] * len(before)
    if wanted == before:
        yield
        return
    try:
        _set_threads(wanted)
        yield
    finally:
        _set_threads(before)


def _set_threads(counts: list[int]) -> None:
    for library, count in zip(_libraries(), counts):
        library.set_num_threads(count)
