"""Check the arguments of the public parts. Their compiled kernels check nothing, and would give wrong answers.

An argument's name decides how it is checked: `X` is always a matrix of solutions, `k` always a count, and so on.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from mmo_core.arrays import Array, as_real, whole_number

Function = TypeVar("Function", bound=Callable[..., Any])

_MATRICES = ("X", "F", "points", "parents")  # the arguments that hold one solution per row
_LABELS = ("rank", "labels")  # the arguments that say which group each solution is in
_LEAST_COUNT = {"n": 0, "k": 1, "min_points": 0}  # the arguments that are counts, and the least value of each
_NEED_SOLUTIONS = ("kmeans", "tournament")  # the functions that draw from the solutions, and so need at least one


def _numbers(value: Any, name: str, *, ndim: int, allow_infinite: bool) -> Array:
    """`value` as a float array of `ndim` dimensions, without NaN."""
    array = as_real(value, name)
    if array.ndim != ndim:
        expected = "(n, k), one solution per row" if ndim == 2 else "(n,), one value per solution"
        raise ValueError(f"{name} must have shape {expected}; got {array.shape}")

    if allow_infinite:
        refused = np.isnan(array)
        fault = "a NaN"
    else:
        refused = ~np.isfinite(array)
        fault = "a NaN or infinite value"
    if refused.any():
        first_row = np.argwhere(refused)[0, 0]
        raise ValueError(f"{name} holds {fault} in row {first_row + 1}")
    return array


def _dense_ranks(values: Array) -> Array:
    """Replace the least value by 0, the next larger one by 1, and so on."""
    return np.unique(values, return_inverse=True)[1]


def _checked_matrix(value: Any, name: str, compares_only: bool) -> Array:
    matrix = _numbers(value, name, ndim=2, allow_infinite=compares_only)
    if np.isfinite(matrix).all():
        return matrix
    # The sorting routines use infinity as a marker. Only the order within a column counts, so ranks can stand in.
    ranked_columns = [_dense_ranks(column) for column in matrix.T]
    return np.column_stack(ranked_columns).astype(float)


def _checked_times(value: Any) -> Array:
    times = _numbers(value, "times", ndim=1, allow_infinite=False)
    if (times < 0).any() or (times % 1 != 0).any():
        raise ValueError("times must hold whole numbers of at least 0")
    return times.astype(np.int64)


def _checked_radius(value: Any) -> Real:
    if isinstance(value, Real) and float(value) >= 0:
        return value
    raise ValueError(f"radius must be a number of at least 0; got {value!r}")


def _checked_argument(name: str, value: Any, compares_only: bool) -> Any:
    """The argument in the form that the kernels expect. One with an unknown name is passed on as it is."""
    if value is None:
        return None
    if name in _MATRICES:
        return _checked_matrix(value, name, compares_only)
    if name in _LABELS:
        labels = _numbers(value, name, ndim=1, allow_infinite=True)
        return _dense_ranks(labels)  # kernels use labels as indices
    if name in _LEAST_COUNT:
        return whole_number(value, name, _LEAST_COUNT[name])
    if name == "room":
        return _numbers(value, name, ndim=1, allow_infinite=True)
    if name == "keys":
        return tuple(_numbers(key, "each key", ndim=1, allow_infinite=True) for key in value)
    if name == "times":
        return _checked_times(value)
    if name == "radius":
        return _checked_radius(value)
    return value


def _require_matching_sizes(function_name: str, arguments: dict[str, Any]) -> None:
    """Check the arguments against each other, once each has been checked alone."""
    values = [*arguments.values(), *arguments.get("keys", ())]
    arrays = [value for value in values if isinstance(value, np.ndarray)]
    lengths = {len(array) for array in arrays}
    if len(lengths) > 1:
        raise ValueError(f"{function_name} needs one row or value per solution; got lengths {sorted(lengths)}")

    if "problem" in arguments:
        n_columns = arrays[0].shape[1]
        n_var = arguments["problem"].n_var
        if n_columns != n_var:
            raise ValueError(f"the problem has {n_var} variables, the solutions {n_columns}")

    if lengths == {0} and function_name in _NEED_SOLUTIONS:
        n_draws = arguments.get("n", 1)  # a tournament for no winners draws nothing
        if n_draws:
            raise ValueError(f"{function_name} was given no solutions")


def guarded(function: Function, compares_only: bool = False) -> Function:
    """Wrap `function` so that it checks and converts its arguments first.

    A function that `compares_only` does no arithmetic on its matrix, which may therefore hold infinite values.
    """
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*positional: Any, **named: Any) -> Any:
        call = signature.bind(*positional, **named)
        for name, value in call.arguments.items():
            call.arguments[name] = _checked_argument(name, value, compares_only)
        _require_matching_sizes(function.__name__, call.arguments)
        return function(*call.args, **call.kwargs)

    checked.__module__ = "mmo_core.parts"  # where pickle finds it
    return checked  # type: ignore[return-value]
