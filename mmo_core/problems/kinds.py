"""Kinds of variable: real numbers, whole numbers, categories, and positive numbers on a log scale."""

from collections.abc import Sequence

import numpy as np

from mmo_core.arrays import Array

KINDS = ("real", "integer", "category", "log")
DISCRETE = ("integer", "category")
LARGEST_WHOLE = 2**50  # beyond this, a float cannot hold the halves that rounding needs


def checked_kinds(
    kinds: Sequence[str] | str | None, lower: Array, upper: Array, names: Sequence[str] = ()
) -> tuple[str, ...]:
    """A kind for each variable, or an empty tuple if all are real. One word stands for all variables."""
    if kinds is None:
        return ()
    chosen = (kinds,) * len(lower) if isinstance(kinds, str) else tuple(kinds)
    if len(chosen) != len(lower):
        raise ValueError(f"kinds must name a kind for each of the {len(lower)} variables; got {len(chosen)}")
    for name, kind, low, high in zip(names or range(1, len(lower) + 1), chosen, lower.tolist(), upper.tolist()):
        if kind not in KINDS:
            raise ValueError(f"the kind of variable {name!r} must be one of {', '.join(KINDS)}; got {kind!r}")
        has_whole_bounds = low.is_integer() and high.is_integer() and max(-low, high) <= LARGEST_WHOLE
        if kind in DISCRETE and not has_whole_bounds:
            raise ValueError(f"variable {name!r} is {kind}, so it needs whole bounds within ±2**50; got {low}, {high}")
        if kind == "log" and low <= 0:
            raise ValueError(f"variable {name!r} is on a log scale, so its lower bound must be positive; got {low}")
    return () if set(chosen) == {"real"} else tuple(map(str, chosen))


class Kinds:
    """The kinds of a problem's variables, and the map between the user's values and the box that is searched.

    In that box a log variable is its logarithm. A discrete one reaches half a step beyond each bound, so that rounding
    gives every value the same share.

    Attributes
    ----------
    is_log, is_category, is_discrete : ndarray of bool
        A mask of the variables.
    is_ordered : ndarray of bool
        A mask of the variables in which a small step exists: all but categories, bits and fixed ones.
    levels : ndarray of int
        How many values each discrete variable has; 0 for the others.
    is_countable : bool
        Whether every variable is discrete or fixed, so that the designs could be listed.
    search_lower, search_upper : ndarray
        The box that is searched.
    """

    def __init__(self, kinds: Sequence[str], lower: Array, upper: Array) -> None:
        names = np.array(kinds or ["real"] * len(lower))
        self._lower = lower
        self._upper = upper
        self.is_log = names == "log"
        self.is_category = names == "category"
        self.is_discrete = self.is_category | (names == "integer")
        self.levels = np.where(self.is_discrete, upper - lower + 1, 0).astype(np.int64)
        self.is_ordered = ~self.is_category & (self.levels != 2) & (upper > lower)
        self.is_countable = bool((self.is_discrete | (lower == upper)).all())
        margin = np.where(self.levels > 1, 0.5, 0)
        self.search_lower = self.to_search(lower) - margin
        self.search_upper = self.to_search(upper) + margin

    def to_search(self, X: Array) -> Array:
        """The user's values as points of the box that is searched."""
        points = np.array(X, dtype=float)
        points[..., self.is_log] = np.log(points[..., self.is_log])
        return points

    def to_user(self, points: Array) -> Array:
        """The valid values that points of the searched box stand for."""
        X = np.array(points, dtype=float)
        X[..., self.is_log] = np.exp(X[..., self.is_log])
        return self.nearest_valid(X)

    def nearest_valid(self, X: Array) -> Array:
        """The user's values, with the discrete ones rounded and all within their bounds."""
        rounded = np.where(self.is_discrete, np.floor(X + 0.5), X)
        return np.clip(rounded, self._lower, self._upper)
