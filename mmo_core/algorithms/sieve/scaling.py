"""How Sieve measures objectives: on a scale where the best front runs from 0 to 1, half by value and half by rank.

By value alone, one extreme point (a penalty, a reciprocal near 0) would squeeze the rest of the front into a corner.
Ranks do not change under any increasing function of an objective, so their half of the scale is always there.

The front may also be one point, as for the roots of equations. It then has no range, and we take the scale from how
fast the objectives rise around it.
"""

import functools
from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, extremes, squared_distances

RANK_WEIGHT = 0.5
QUANTILES = 17  # ranks are interpolated between this many; more would follow the noise of a small front
JUMP = 3  # a gap between two values is a jump if it is this many times all the smaller gaps together
JUMP_MARGIN = 0.05  # of those smaller gaps
FEWEST_TO_SHOW_A_JUMP = 10
LARGEST = 1e15  # scaled values are cut off here, so that their squares fit in single precision

SMALL_STEP = 0.01  # in the unit cube: designs that are nearer to each other than this count as one
WITNESSES = 10  # the evaluated points from which the effect of such a step is read
NEGLIGIBLE = 0.1  # a deficit of this share of that effect is none
LARGEST_VALUE = 1e300  # objectives are cut off here, so that their differences stay finite


class Scale:
    """Maps objectives so that `front` runs from 0 to 1 in each. Outside the front's range the map is linear.

    A range is taken to be at least `least_range`. All values are halved first, so that no difference overflows.
    """

    def __init__(self, front: Array, least_range: Array, ranks: bool = True) -> None:
        ascending = np.sort(columns_of(front) / 2, axis=1)
        self._low = ascending[:, :1]
        span = np.maximum(ascending[:, -1:] - self._low, least_range[:, None] / 2)
        self._span = np.where(span > 0, span, 1)
        self._curves = [_curve(values, least / 2) for values, least in zip(ascending, least_range)] if ranks else None

    def __call__(self, F: Array) -> Array:
        """The (n, M) objectives `F`, scaled."""
        if self._curves is None:
            return self.by_value(F)
        Y = columns_of(F) / 2
        for values, curve in zip(Y, self._curves):
            with np.errstate(over="ignore"):
                beyond = (values - values.clip(curve.knots[0], curve.knots[-1])) / curve.span
            values[:] = np.interp(values, curve.knots, curve.heights) + beyond
        return Y.clip(-LARGEST, LARGEST).T

    @property
    def span(self) -> Array:
        """The range of each objective that counts as 1."""
        return 2 * self._span[:, 0]

    def by_value(self, F: Array) -> Array:
        """The objectives as shares of the front's range, with no regard to ranks. Users' figures are in these."""
        with np.errstate(over="ignore"):
            Y = (columns_of(F) / 2 - self._low) / self._span
        return Y.clip(-LARGEST, LARGEST, out=Y).T


class Curve(NamedTuple):
    """One objective's scale: straight lines through the `heights` at the `knots`, and slope 1 / `span` beyond."""

    knots: Array
    heights: Array
    span: float


def _curve(ascending: Array, least_span: float) -> Curve:
    """The scale for one objective, from its values on the front."""
    is_new = np.concatenate([[True], ascending[1:] > ascending[:-1]])
    values, by_value, beside_jumps = _without_jumps(ascending[is_new])
    n_steps = max(min(QUANTILES, len(values)) - 1, 1)
    steps = np.arange(min(QUANTILES, len(values)))
    quantiles = steps * (len(values) - 1) // n_steps
    knots = np.union1d(quantiles, beside_jumps) if len(beside_jumps) else quantiles

    by_rank = np.interp(by_value[knots], by_value[quantiles], steps * (by_value[-1] / n_steps))
    span = float(max(by_value[-1], least_span)) or 1.0
    heights = ((1 - RANK_WEIGHT) * by_value[knots] + RANK_WEIGHT * by_rank) / span
    return Curve(values[knots], heights, span)


def _without_jumps(values: Array) -> tuple[Array, Array, Array]:
    """Close the jumps between these distinct ascending values.

    A jump is a gap that dwarfs all the smaller ones together, as a penalty makes. A margin is kept at either side of
    it, so that the front can still grow into it. Returns the values with those margins among them, each one's distance
    from the first once the jumps are closed, and the places in that list where the jumps begin and end.
    """
    unchanged = values, values - values[0], np.empty(0, int)
    if len(values) < FEWEST_TO_SHOW_A_JUMP:
        return unchanged
    gaps = values[1:] - values[:-1]
    ascending = np.sort(gaps)
    totals = np.cumsum(ascending)
    half = len(gaps) // 2  # most gaps are ordinary ones
    is_jump = ascending[half:] / JUMP > totals[half - 1 : -1]
    if not is_jump.any():
        return unchanged

    first = half + is_jump.argmax()
    ordinary = totals[first - 1]
    margin = JUMP_MARGIN * ordinary
    jumps = np.flatnonzero(gaps >= ascending[first])
    values = np.unique(np.concatenate([values, values[jumps] + margin, values[jumps + 1] - margin]))
    gaps = np.diff(values)
    jumps = np.flatnonzero(gaps > ordinary)
    gaps[jumps] = margin
    return values, np.concatenate([[0], np.cumsum(gaps)]), np.concatenate([jumps, jumps + 1])


class Knee(NamedTuple):
    """The point that comes nearest to being best in every objective, and what its surroundings show.

    Attributes
    ----------
    F : ndarray of shape (M,)
        Its objectives.
    deficit : ndarray of shape (M,)
        By how much it falls short of the best value of each objective.
    rise : ndarray of shape (M,)
        How much worse each objective is at the nearest points that are a small step away, or more.
    is_a_point : bool
        Whether the deficits are nothing beside what a small step costs. Then the objectives hardly conflict.
    """

    F: Array
    deficit: Array
    rise: Array
    is_a_point: bool


def knee_of(U: Array, F: Array, scale: Scale) -> Knee:
    """The knee of the points `U` with objectives `F`."""
    Y = scale.by_value(F)
    knee = functools.reduce(np.maximum, (column - column.min() for column in Y.T)).argmin()
    limited = F.clip(-LARGEST_VALUE, LARGEST_VALUE)
    deficit = limited[knee] - extremes(limited)[0]

    squares = np.empty(len(U))
    squared_distances(columns_of(U), U[knee].copy(), squares)
    distance = np.sqrt(squares)
    apart = np.flatnonzero(distance > SMALL_STEP)
    if not len(apart):
        return Knee(F[knee], deficit, np.zeros_like(deficit), False)
    witnesses = apart[np.argsort(distance[apart], kind="stable")[:WITNESSES]]
    rises = np.maximum(limited[witnesses] - limited[knee], 0)
    rises_in_a_step = rises * (SMALL_STEP / distance[witnesses, None])
    is_a_point = (deficit <= NEGLIGIBLE * _upper_quartile(rises_in_a_step)).all()
    return Knee(F[knee], deficit, _upper_quartile(rises), bool(is_a_point))


def usual_values(F: Array) -> Array:
    """The median of each objective in a random sample, without the ties for its best value."""
    worse = [np.sort(column[column > column.min()]) for column in F.T]
    return np.array([values[len(values) // 2] if len(values) else np.inf for values in worse])


def _upper_quartile(rows: Array) -> Array:
    return np.sort(rows, axis=0)[3 * len(rows) // 4]
