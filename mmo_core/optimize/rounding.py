"""Show an algorithm a box of real numbers in place of a problem with other kinds of variable.

For the published algorithms this is our extension, and no paper's.
"""

import math

import numpy as np

from mmo_core.arrays import Array, in_unit_box
from mmo_core.optimize.constraints_and_units import AdaptedProblem, Scale, scale_of
from mmo_core.optimize.evaluations import Evaluations, joined, keys_of
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import BudgetSpent
from mmo_core.problems import Problem

MOST_REPEATS = 20  # times the budget; repeats cost nothing, so an algorithm that has converged would never end


class RoundedProblem(AdaptedProblem):
    """An adapted problem that rounds each point to a valid design, and pays for each design only once."""

    def __init__(self, problem: Problem, max_evals: int, normalize: bool) -> None:
        super().__init__(problem, max_evals, normalize)
        self._kinds = problem._kinds
        if not normalize:
            self.lower = self._kinds.search_lower
            self.upper = self._kinds.search_upper
        self._n_designs = math.prod(np.maximum(self.levels, 1).tolist()) if self._kinds.is_countable else math.inf
        self._designs: dict[bytes, Evaluations] = {}
        self._n_repeats = 0

    @property
    def evaluated(self) -> Evaluations:
        return joined(list(self._designs.values()))

    def as_points(self, X: Array) -> Array:
        points = self._kinds.to_search(X)
        return in_unit_box(points, self._kinds.search_lower, self._kinds.search_upper) if self._normalize else points

    def answer(self, points: Array) -> Evaluations:
        found = super().answer(points)
        return found.take(np.sort(distinct_rows(found.X))) if len(found.X) else found

    def _in_users_units(self, points: Array) -> Array:
        kinds = self._kinds
        if self._normalize:
            points = kinds.search_lower + points * (kinds.search_upper - kinds.search_lower)
        return kinds.to_user(points) + 0.0  # adding 0 turns -0.0 into 0.0, so that equal designs have equal bytes

    def _paid_for(self, X: Array, free: bool) -> Evaluations:
        # Once every design is known, an algorithm still gets a budget's worth of repeats, to select among them.
        is_exhausted = len(self._designs) >= self._n_designs
        most_repeats = self.max_evals if is_exhausted else MOST_REPEATS * self.max_evals
        if self._is_closed or self._n_repeats > most_repeats:
            raise BudgetSpent("no new design is left, or the algorithm has stopped finding any")
        keys = keys_of(X)
        new_rows = {key: row for row, key in enumerate(keys) if key not in self._designs}
        if new_rows:
            found = super()._paid_for(X[list(new_rows.values())], free)
            self._designs |= {key: found.take(np.array([row])) for row, key in enumerate(new_rows)}
        self._n_repeats += len(X) - len(new_rows)
        return joined([self._designs[key] for key in keys])

    def _first_scale(self, first: Evaluations) -> Scale:
        return scale_of(first)  # a further sample might exhaust a small space before the first answer
