"""The array type of the whole package, and the checks that turn user input into arrays and counts."""

from math import isfinite
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

# Below this many numbers a Python loop beats NumPy, which matters where an algorithm evaluates one solution at a time.
_SMALL_ARRAY = 32


def as_real(values: ArrayLike, name: str) -> Array:
    """Copy `values` into a C-ordered float array. `name` is what an error message calls them.

    Complex numbers and text raise `ValueError`, although NumPy could convert some of them.
    """
    try:
        array = np.asarray(values)
        kind = array.dtype.kind
        if kind == "c":
            raise TypeError("got complex numbers")
        if kind in ("U", "S"):
            raise TypeError("got text")
        return array.astype(float, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None


def all_finite(rows: Array) -> bool:
    """Whether the array is free of NaN and infinity."""
    if rows.size < _SMALL_ARRAY:
        numbers = rows.ravel().tolist()
        return all(map(isfinite, numbers))
    return bool(np.isfinite(rows).all())


def first_nonfinite_row(rows: Array) -> int:
    """The index of the first row that holds a NaN or an infinity. There must be such a row."""
    is_finite = np.isfinite(rows).all(axis=1)
    return int(np.flatnonzero(~is_finite)[0])


def as_rows(values: ArrayLike, name: str, columns: int | None = None) -> Array:
    """Copy `values` into a float matrix with one solution per row. `name` is what an error message calls them.

    Raises `ValueError` if the matrix is empty, is not finite, or lacks the given number of `columns`.
    """
    rows = as_real(values, name)
    if rows.ndim != 2 or (columns is not None and rows.shape[1] != columns):
        raise ValueError(f"{name} must have shape (n, {columns or 'k'}), one solution per row; got {rows.shape}")
    if rows.size == 0:
        raise ValueError(f"{name} is empty")
    if not all_finite(rows):
        row = first_nonfinite_row(rows)
        raise ValueError(f"{name} holds a NaN or infinite value in row {row + 1}: {rows[row].tolist()}")
    return rows


def in_unit_box(points: Array, low: Array, high: Array) -> Array:
    """Scale the (n, D) `points` so that the box from `low` to `high` becomes the unit cube.

    Where a side of the box has no length, the points on it map to 0.
    """
    # Everything is halved first: that is exact, and then no difference can overflow.
    half_span = high / 2 - low / 2
    half_offset = points / 2 - low / 2
    return half_offset / np.where(half_span > 0, half_span, 1)


def whole_number(value: Any, name: str, least: int) -> int:
    """Convert `value` to an int of at least `least`, or raise a `ValueError` that calls it `name`.

    1e4 counts as a whole number; 2.5 and True do not.
    """
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not float(value).is_integer():
        raise ValueError(f"{name} must be a whole number; got {value!r}")
    number = int(value)
    if number < least:
        raise ValueError(f"{name} must be at least {least}; got {value!r}")
    return number
