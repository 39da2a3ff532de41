"""Check the arguments of the public parts. Their kernels trust what they get, and would be wrong in silence."""

import inspect
from collections.abc import Callable
from functools import wraps
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from mmo_core.arrays import Array, as_real, whole_number

Function = TypeVar("Function", bound=Callable[..., Any])
_LEAST = {"n": 0, "k": 1, "min_points": 0}


def _numbers(value: Any, name: str, ndim: int, infinite: bool) -> Array:
    array = as_real(value, name)
    if array.ndim != ndim:
        expected = "(n, k), one solution per row" if ndim == 2 else "(n,), one value per solution"
        raise ValueError(f"{name} must have shape {expected}; got {array.shape}")
    bad = np.isnan(array) if infinite else ~np.isfinite(array)
    if bad.any():
        raise ValueError(
            f"{name} holds a NaN{'' if infinite else ' or infinite value'} in row {np.argwhere(bad)[0, 0] + 1}"
        )
    return array


def _checked(name: str, value: Any, compares_only: bool) -> Any:
    if value is None:
        return None
    if name in ("X", "F", "points", "parents"):
        rows = _numbers(value, name, 2, compares_only)
        # Only the order counts, and the sorting routines keep infinity as a mark of their own.
        return (
            rows
            if np.isfinite(rows).all()
            else np.column_stack([np.unique(f, return_inverse=True)[1] for f in rows.T]) * 1.0
        )
    if name in ("rank", "labels"):  # kernels index by them
        return np.unique(_numbers(value, name, 1, True), return_inverse=True)[1]
    if name in ("room", "times"):
        array = _numbers(value, name, 1, name == "room")
        if name == "times" and ((array < 0) | (array % 1 != 0)).any():
            raise ValueError("times must hold whole numbers of at least 0")
        return array if name == "room" else array.astype(np.int64)
    if name == "keys":
        return tuple(_numbers(key, "each key", 1, True) for key in value)
    if name == "radius" and not (isinstance(value, Real) and float(value) >= 0):
        raise ValueError(f"radius must be a number of at least 0; got {value!r}")
    return whole_number(value, name, _LEAST[name]) if name in _LEAST else value


def guarded(function: Function, compares_only: bool = False) -> Function:
    """The function behind a check of each argument, by its name. If it `compares_only`, infinity is a value too."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*arguments: Any, **named: Any) -> Any:
        bound = signature.bind(*arguments, **named)
        given = bound.arguments
        given.update({name: _checked(name, value, compares_only) for name, value in given.items()})
        arrays = [value for value in (*given.values(), *given.get("keys", ())) if isinstance(value, np.ndarray)]
        if len(lengths := {len(array) for array in arrays}) > 1:
            raise ValueError(f"{function.__name__} needs one row or value per solution; got lengths {sorted(lengths)}")
        if "problem" in given and arrays[0].shape[1] != given["problem"].n_var:
            raise ValueError(f"the problem has {given['problem'].n_var} variables, the solutions {arrays[0].shape[1]}")
        if lengths == {0} and function.__name__ in ("kmeans", "tournament") and given.get("n", 1):
            raise ValueError(f"{function.__name__} was given no solutions")
        return function(*bound.args, **bound.kwargs)

    checked.__module__ = "mmo_core.parts"  # where pickle finds it
    return checked  # type: ignore[return-value]
