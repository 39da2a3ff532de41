"""What a run's evaluations show of the ground around its solutions: is there a ridge, or a way downhill?"""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.evaluations.table import Evaluations
from mmo_core.parts.distances import nearest_rows
from mmo_core.parts.lag import ON_THE_FRONT
from mmo_core.results.records import Solutions
from mmo_core.results.standing import Standing

MOST_NUMBERS = 2_000_000  # of a long table, only the latest rows are read
WAYPOINTS = np.array([[0.3], [0.5], [0.7]])  # shares of the way; more than one, since a third set may lie between
NEAR_A_WAYPOINT = 0.15  # of the way's length
NEARBY = 0.1  # of each variable's range, or one step of a whole number
WITNESSES = 15  # of a piece
CATCHING_UP = 0.5  # of a solution's lag; a design nearby that makes up so much shows that it has not converged


class Terrain:
    """The evaluations of a result. One without its table has only its solutions."""

    def __init__(self, result: Solutions, standing: Standing) -> None:
        self._result = result
        self._standing = standing
        problem = result.problem
        kinds = problem._kinds
        known = Evaluations(result.X, result.F, result.F[:, :0])
        if result.table is not None:
            known = result.table.take(np.arange(len(result.table))[-(MOST_NUMBERS // problem.n_var) :])
        known = known.take(known.violation == 0)
        self._U = problem.to_unit(known.X)
        self._Y = standing.scaled(known.F)
        self._solutions = problem.to_unit(result.X)
        self._slack = ON_THE_FRONT + standing.blur

        # No step changes a category, unless there is nothing else to change.
        self._step = np.where(kinds.is_discrete, 1 / np.maximum(kinds.levels - 1, 1), 0)
        self._reach = np.maximum(NEARBY, 1.5 * self._step)
        if kinds.is_ordered.any():
            self._reach[kinds.is_category] = self._step[kinds.is_category] / 2

    def waypoints(self, first: int, second: int) -> Array:
        """The designs on the straight way between two solutions by which `is_open` judges it."""
        problem = self._result.problem
        kinds = problem._kinds
        start, end = self._result.X[[first, second]]
        if problem.is_constrained:  # a mixture's constraint is straight in the user's units, and not in logarithms
            return kinds.nearest_valid(start + WAYPOINTS * (end - start))
        start, end = kinds.to_search(start), kinds.to_search(end)
        return kinds.to_user(start + WAYPOINTS * (end - start))

    def is_open(self, first: int, second: int) -> bool:
        """Whether the way between two solutions is known to have no ridge.

        Near each waypoint, a feasible evaluation must be as good as the worse of the two, in every objective.
        """
        is_level = (self._standing.Y[[first, second]].max(axis=0) + self._slack >= self._Y).all(axis=1)
        if not is_level.any():
            return False
        distances, _ = nearest_rows(self._result.problem.to_unit(self.waypoints(first, second)), self._U[is_level])
        length = np.linalg.norm(self._solutions[first] - self._solutions[second])
        return bool((distances <= NEAR_A_WAYPOINT * length).all())

    def is_beaten_nearby(self, piece: Array, gap: float) -> bool:
        """Whether most of these solutions have an evaluation nearby that leaves their piece, or its lag, behind."""
        standing = self._standing
        witnesses = piece[:: len(piece) // WITNESSES + 1]
        n_beaten = 0
        for row in witnesses:
            lead = (standing.Y[row] - self._Y).min(axis=1)
            better = np.flatnonzero(lead > self._slack)
            better = better[(np.abs(self._U[better] - self._solutions[row]) <= self._reach).all(axis=1)]
            if len(better):
                from_the_piece, _ = nearest_rows(self._U[better], self._solutions[piece])
                n_beaten += lead[better].max() > CATCHING_UP * standing.lag[row] or from_the_piece.max() > gap / 2
        return 2 * n_beaten > len(witnesses)
