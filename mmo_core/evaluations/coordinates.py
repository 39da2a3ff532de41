"""The one map between the user's designs and the points that an algorithm searches."""

import numpy as np

from mmo_core.arrays import Array, in_unit_box
from mmo_core.evaluations.table import keys_of
from mmo_core.problems import Problem


class Coordinates:
    """A box of real numbers, from `lower` to `upper`, in place of other kinds of variable and, with `normalize`, units.

    For the published algorithms this is our extension, and no paper's.
    """

    def __init__(self, problem: Problem, normalize: bool) -> None:
        self._kinds = problem._kinds
        self._has_kinds = bool(problem.kinds)
        self._normalize = normalize
        self._given: dict[bytes, Array] = {}  # the user's own designs, by what the way there and back makes of them
        self.are_the_users = not (normalize or self._has_kinds)
        self.lower = np.zeros(problem.n_var) if normalize else self._kinds.search_lower
        self.upper = np.where(problem.upper > problem.lower, 1.0, 0.0) if normalize else self._kinds.search_upper
        self.lower.setflags(write=False)
        self.upper.setflags(write=False)

    def to_points(self, X: Array) -> Array:
        """The points for these designs. `to_designs` will give the designs back to the bit."""
        if self.are_the_users:
            return X
        points = self._kinds.to_search(X)
        if self._normalize:
            points = in_unit_box(points, self._kinds.search_lower, self._kinds.search_upper)
        rounded = self._computed(points)
        has_moved = (rounded != X).any(axis=1)
        self._given.update(zip(keys_of(rounded[has_moved]), X[has_moved]))
        return points

    def to_designs(self, points: Array) -> Array:
        """The valid designs that these points stand for."""
        if self.are_the_users:
            return points
        X = self._computed(points)
        if self._given:
            for row, key in enumerate(keys_of(X)):
                X[row] = self._given.get(key, X[row])
        return X

    def _computed(self, points: Array) -> Array:
        lower = self._kinds.search_lower
        upper = self._kinds.search_upper
        X = lower + points * (upper - lower) if self._normalize else points
        if self._has_kinds:
            return self._kinds.to_user(X) + 0.0  # adding 0 turns -0.0 into 0.0
        return np.where(points <= 1, np.minimum(X, upper), X)  # rounding must not carry a point out of the box
