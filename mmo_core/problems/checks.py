"""Checks of the bounds and the names that a `Problem` is given."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mmo_core.arrays import Array, as_real

MAX_VARIABLES = 10_000
_LARGEST_BOUND = 1e150  # squared distances must stay finite


def checked_names(names: Sequence[str] | None, kind: str, count: int | None) -> tuple[str, ...]:
    """The names of the "variables" or "objectives" (`kind`) as a tuple, which is empty if none were given.

    They must all differ, and there must be `count` of them if that is known.
    """
    if names is None:
        return ()
    chosen = tuple(str(name) for name in names)
    has_repeats = len(set(chosen)) != len(chosen)
    has_wrong_count = bool(count) and len(chosen) != count
    if isinstance(names, str) or has_repeats or has_wrong_count:
        raise ValueError(f"{kind} must be a list of {count or 'M'} different names; got {names!r}")
    return chosen


def _fault_of_bounds(lower: float, upper: float) -> str | None:
    """What is wrong with the bounds of one variable, if anything."""
    if np.isnan([lower, upper]).any():
        return "missing (NaN)"
    if np.isinf([lower, upper]).any():
        return "infinite"
    if max(abs(lower), abs(upper)) > _LARGEST_BOUND:
        return "past the limit of 1e150"
    if lower > upper:
        return "reversed"
    return None


def checked_box(lower: ArrayLike, upper: ArrayLike) -> tuple[Array, Array]:
    """The lower and the upper bounds as read-only (D,) arrays. Raises `ValueError` unless they make a box."""
    if lower is None:
        raise ValueError("the lower bounds are missing")
    if upper is None:
        raise ValueError("the upper bounds are missing")

    lows = np.atleast_1d(as_real(lower, "the lower bounds"))
    highs = np.atleast_1d(as_real(upper, "the upper bounds"))
    if lows.ndim != 1 or lows.shape != highs.shape or len(lows) == 0:
        raise ValueError(f"bounds need one number per variable; lower has shape {lows.shape}, upper {highs.shape}")
    if len(lows) > MAX_VARIABLES:
        raise ValueError(f"{len(lows):,} variables are past the limit of {MAX_VARIABLES:,}")

    bounds = zip(lows.tolist(), highs.tolist())
    for number, (low, high) in enumerate(bounds, start=1):
        fault = _fault_of_bounds(low, high)
        if fault:
            raise ValueError(f"bounds for variable {number} are {fault}: lower {low}, upper {high}")

    lows.setflags(write=False)
    highs.setflags(write=False)
    return lows, highs
