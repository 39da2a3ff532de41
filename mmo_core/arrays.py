"""The array type of the whole package, and the checks that turn user input into arrays and counts."""

from math import isfinite
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]


def as_real(values: ArrayLike, name: str) -> Array:
    """A fresh C-ordered float array. Complex numbers and text are refused, not truncated."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cUS":
            raise TypeError(f"got {'complex numbers' if array.dtype.kind == 'c' else 'text'}")
        return array.astype(float, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None


def all_finite(rows: Array) -> bool:
    """For a few numbers Python beats NumPy, which counts where an algorithm evaluates one solution at a time."""
    return all(map(isfinite, rows.ravel().tolist())) if rows.size < 32 else bool(np.isfinite(rows).all())


def as_rows(values: ArrayLike, name: str, columns: int | None = None) -> Array:
    """A finite float matrix with one solution per row, and at least one row."""
    rows = as_real(values, name)
    if rows.ndim != 2 or (columns is not None and rows.shape[1] != columns):
        raise ValueError(f"{name} must have shape (n, {columns or 'k'}), one solution per row; got {rows.shape}")
    if rows.size == 0:
        raise ValueError(f"{name} is empty")
    if not all_finite(rows):
        row = np.flatnonzero(~np.isfinite(rows).all(axis=1))[0]
        raise ValueError(f"{name} holds a NaN or infinite value in row {row + 1}: {rows[row].tolist()}")
    return rows


def in_unit_box(points: Array, low: Array, high: Array) -> Array:
    """Map the box from `low` to `high` onto the unit cube. A side of no length maps to 0."""
    span = high / 2 - low / 2  # halving is exact, and no range overflows
    return (points / 2 - low / 2) / np.where(span > 0, span, 1)


def whole_number(value: Any, name: str, least: int) -> int:
    """`value` as an int; 1e4 is one, 2.5 and True are not."""
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value).is_integer():
        raise ValueError(f"{name} must be a whole number; got {value!r}")
    if int(value) < least:  # type: ignore[call-overload]
        raise ValueError(f"{name} must be at least {least}; got {value!r}")
    return int(value)  # type: ignore[call-overload]
