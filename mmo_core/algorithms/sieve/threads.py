"""Sieve's own linear algebra runs on one thread, or its last digits would depend on the number of cores."""

from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


@cache
def blas() -> ThreadpoolController:
    """The BLAS of NumPy and that of SciPy. Finding them is slow, so it is done once."""
    import scipy.linalg  # noqa: F401  (this loads SciPy's)

    return ThreadpoolController().select(user_api="blas")


def one_thread() -> Any:
    """A context, or a decorator."""
    return blas().wrap(limits=1)
