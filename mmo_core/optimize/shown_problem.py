"""The problem as an algorithm is shown it in a run. It keeps nothing itself, and looks all up in the run's table."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from mmo_core.arrays import Array, as_rows
from mmo_core.evaluations.evaluator import Evaluator
from mmo_core.evaluations.table import ROWS_AT_ONCE, Evaluations, Table, keys_of
from mmo_core.optimize.coordinates import Coordinates
from mmo_core.optimize.substitutes import Scale, is_feasible, scale_of, substitutes
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import BudgetSpent, MeteredProblem
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.thinning import thin_by_spacing

SAMPLE = 20  # the fewest evaluations that show the objectives' ranges
SAMPLES_IN_BUDGET = 10  # we draw a sample of our own only if the budget would pay for this many
MOST_REPEATS = 20  # times the budget; repeats cost nothing, so an algorithm that has converged would never end


def all_failed(table: Table) -> ValueError:
    """The error for a run that has no values at all."""
    cause = table.errors.get(len(table) - 1, "a NaN or infinite value")
    return ValueError(f"all {len(table):,} evaluations failed, the last with {cause}")


class ShownProblem(MeteredProblem):
    """A metered problem that hides kinds, constraints and failures, and with `normalize` units too.

    Below, `points` are solutions as the algorithm sees them, and `X` the same as the user's designs. The rows that the
    evaluator's table has at the start are the run's past.

    Parameters
    ----------
    evaluator : Evaluator
    max_evals : int
    normalize : bool
    x0 : ndarray, optional
        The designs that the first sample begins with.
    best_of_past : callable, optional
        Gives up to so many designs of the past, which fill that sample.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        max_evals: int,
        normalize: bool = False,
        x0: Array | None = None,
        best_of_past: Callable[[int], Array] | None = None,
    ) -> None:
        problem = evaluator.problem
        super().__init__(problem, max_evals)
        self._evaluator = evaluator
        self._table = evaluator.table
        self._normalize = normalize
        self._coordinates = Coordinates(problem, normalize)
        self._starts = np.empty((0, self.n_var)) if x0 is None else self._coordinates.to_points(x0)
        self._best_of_past = best_of_past if len(self._table) else None
        self._scale: Scale | None = None
        self._n_repeats = 0
        is_countable = problem.kinds and problem._kinds.is_countable
        self._n_designs = math.prod(np.maximum(self.levels, 1).tolist()) if is_countable else math.inf

        self.lower = self._coordinates.lower
        self.upper = self._coordinates.upper
        self.n_past = len(self._table)
        has_penalties = problem.is_constrained or problem.on_failure == "infeasible"
        self.hides_values = has_penalties or not self._coordinates.are_the_users

    @property
    def n_starts(self) -> int:
        return len(self._starts)

    @property
    def n_unknown(self) -> float:
        return self._n_designs - self._table.n_designs

    def sample(self, n: int, rng: np.random.Generator, *, with_starts: bool = True, with_past: bool = True) -> Array:
        points = super().sample(n, rng)
        if not with_starts or self.n_starts > n:
            return points
        starts = self._starts
        if with_past and self._best_of_past and len(starts) < n:
            starts = np.vstack([starts, self._coordinates.to_points(self._best_of_past(n - len(starts)))])
        points[: len(starts)] = self.clip(starts)
        self._starts = starts[:0]
        return points

    def end_start(self) -> None:
        """From now on a sample is random. Until the first generation, each population starts from the past."""
        self._best_of_past = None

    def past(self) -> Iterator[tuple[Array, Array]]:
        rows = self._table.last_rows() if self.n_past else np.arange(0)
        rows = rows[rows < self.n_past]
        for start in range(0, len(rows), ROWS_AT_ONCE):
            found = self._table.take(rows[start : start + ROWS_AT_ONCE])
            yield self._coordinates.to_points(found.X), self.shown_values(*found)

    def is_known(self, X: Array) -> Array:
        return self._table.find(self._coordinates.to_designs(X)) >= 0

    def evaluate(self, X: Array, *, free: bool = False) -> Array:
        points = as_rows(X, "X", self.n_var)
        if not (self.hides_values or self.n_past):
            return self._evaluated(points, free).F
        found = self._paid_for(points, free)
        if not self.hides_values:
            return found.F
        if self._scale is None:
            self._scale = self._first_scale(found)
        return substitutes(found, self._scale, self._normalize)

    def evaluate_true(self, X: Array) -> tuple[Array, Array]:
        found = self._paid_for(X, free=False)
        return found.F, found.G

    def true_values(self, X: Array, F: Array) -> tuple[Array, Array]:
        if not self.hides_values:
            return super().true_values(X, F)
        found = self.true_rows(X)
        return found.F, found.G

    def shown_values(self, X: Array, F: Array, G: Array) -> Array:
        if not self.hides_values:
            return F
        if self._scale is None:  # there is only the past
            self._scale = scale_of(self._table.whole)
        return substitutes(Evaluations(X, F, G), self._scale, self._normalize)

    def is_feasible(self, F: Array) -> Array:
        if self._scale is None:
            return super().is_feasible(F)
        return is_feasible(F, self._scale, self._normalize)

    def rows_of(self, points: Array) -> Array:
        """The table's row for each point, or -1 if it was never evaluated."""
        return self._table.find(self._coordinates.to_designs(points))

    def true_rows(self, points: Array) -> Evaluations:
        """What was last found at these points."""
        rows = self.rows_of(points)
        if (rows < 0).any():
            raise ValueError("the algorithm yielded a solution that it never evaluated")
        return self._table.take(rows)

    def answer(self, points: Array) -> Evaluations:
        """The feasible ones among `points`. If there is none, as many of the best evaluations of the whole run."""
        proposed = self.true_rows(points)
        feasible = proposed.violation == 0
        found = proposed.take(feasible) if feasible.any() else self._best_of_the_run(len(points))
        if self._problem.kinds and len(found.X):  # several points may stand for one design
            return found.take(np.sort(distinct_rows(found.X)))
        return found

    def _best_of_the_run(self, n: int) -> Evaluations:
        """Up to `n` non-dominated feasible solutions or, failing that, the least violating ones."""
        rows = self._table.last_rows()
        rows = rows[distinct_rows(self._table.whole.X[rows])]  # in the order of the designs, which settles ties
        violation = self._table.whole.violation[rows]
        if not (violation == 0).any():
            least_violating = self._table.take(rows[np.argsort(violation, kind="stable")[:n]])
            return least_violating.take(~least_violating.failed)
        feasible = rows[violation == 0]
        front = self._table.take(feasible[nondominated(self._table.whole.F[feasible])])
        return front.take(thin_by_spacing(self._problem.to_unit(front.X), n))

    def _first_scale(self, first: Evaluations) -> Scale:
        """The scale of the first batch, and of any past. If that shows too little, we add a small random sample."""
        if self._problem.kinds:  # a further sample might exhaust a small space before the first answer
            return scale_of(self._table.whole if self.n_past else first)
        has_constant_objective = (first.F[0] == first.F).all(axis=0).any()
        shows_little = len(first.X) < SAMPLE or has_constant_objective
        if shows_little and self.remaining >= SAMPLES_IN_BUDGET * SAMPLE:
            self._paid_for(self.sample(SAMPLE, np.random.default_rng(0), with_starts=False), free=False)
        return scale_of(self._table.whole)

    def _paid_for(self, points: Array, free: bool) -> Evaluations:
        """Evaluate the points. A design of the past costs nothing, and nor does a repeat if variables have kinds."""
        X = self._coordinates.to_designs(points)
        if not (self.n_past or self._problem.kinds):
            return self._evaluated(X, free)

        # Once every design is known, an algorithm still gets a budget's worth of repeats, to select among them.
        most_repeats = self.max_evals if self.n_unknown <= 0 else MOST_REPEATS * self.max_evals
        if self.is_closed or self._n_repeats > most_repeats:
            raise BudgetSpent("no new design is left, or the algorithm has stopped finding any")
        rows = self._table.find(X)
        if self._problem.kinds:
            unknown = X[rows < 0]
            new = unknown[list({key: row for row, key in enumerate(keys_of(unknown))}.values())]
        else:
            new = X[(rows < 0) | (rows >= self.n_past)]
        if len(new):
            self._evaluated(new, free)
            rows = self._table.find(X)
        self._n_repeats += len(X) - len(new)
        return self._table.take(rows)

    def _evaluated(self, X: Array, free: bool) -> Evaluations:
        self.charge(len(X), free)
        found = self._evaluator.evaluate(X, self._pays_again)
        if found.F.shape[1] < 2:  # not even the number of objectives is known
            raise all_failed(self._table)
        return found

    def _pays_again(self, n: int) -> bool:
        if self.remaining < n:
            return False
        self.charge(n)
        return True
