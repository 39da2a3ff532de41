"""How each solution of a result stands against the others: is it dominated, and by how much?"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.lag import lag_behind
from mmo_core.parts.run import Evidence
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.ties import levelled
from mmo_core.results.records import Solutions

STANDARD_ERRORS = 3  # a lead within so many may be noise


class Standing:
    """A result's objectives, with lower as better, in shares of its best front's range.

    Attributes
    ----------
    evidence : Evidence or None
        The result's, unless its solutions have been changed since.
    is_best : ndarray
        A mask of the solutions that no other dominates. Differences by rounding do not count.
    Y : ndarray
        The scaled objectives.
    lag : ndarray
        By how much each solution must improve, in every objective, to be non-dominated.
    is_a_point : bool
        Whether the front is one point. It has no range then, and `lag` is in what a small step costs.
    blur : float
        The lag that noise explains.
    """

    def __init__(self, result: Solutions) -> None:
        self._problem = result.problem
        self.evidence = evidence_of(result)
        halves = levelled(result.problem.minimized(result.F)) / 2  # so that no difference overflows
        self.is_best = nondominated(halves)
        self._lowest = halves.min(axis=0)
        span = np.ptp(halves[self.is_best], axis=0)
        span = np.where(span > 0, span, np.ptp(halves, axis=0))
        self._span = np.where(span > 0, span, 1)
        with np.errstate(over="ignore"):
            self.Y = (halves - self._lowest) / self._span

        given_lag = None if self.evidence is None else self.evidence.lag
        self.is_a_point = given_lag is not None
        self.lag = lag_behind(self.Y, self.Y[self.is_best]) if given_lag is None else given_lag
        self.blur = 0.0 if result.noise is None else float(STANDARD_ERRORS * (result.noise / 2 / self._span).max())

    def scaled(self, F: Array) -> Array:
        """Other objectives, with the user's signs, on the scale of `Y`."""
        with np.errstate(over="ignore"):
            return (self._problem.minimized(F) / 2 - self._lowest) / self._span


def evidence_of(result: Solutions) -> Evidence | None:
    """The result's evidence, unless its solutions have been changed since."""
    if result.evidence is not None and np.array_equal(result.evidence.X, result.X):
        return result.evidence
    return None


def is_untested(result: Solutions) -> bool:
    """Whether the run ended before it could test its local sets."""
    if result.evidence is None:
        return result.stopped_by is not None
    return not result.evidence.tested
