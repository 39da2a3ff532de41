"""Show an algorithm a plain problem in place of one with constraints, failures or awkward units.

An algorithm sees only objectives, and it remembers them. So we build Deb's (2000) rule into the values that it is
shown: every feasible solution beats every infeasible one, and a small violation beats a large one. The first
evaluations fix this map for the whole run. This is our extension, and no paper's.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array, as_rows
from mmo_core.optimize.errors import EvaluatorError
from mmo_core.optimize.evaluations import LARGEST, Evaluations, Ledger, joined
from mmo_core.parts.ordering import distinct_rows
from mmo_core.parts.run import MeteredProblem
from mmo_core.parts.sorting import nondominated
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.problems import Problem
from mmo_core.problems.reading import OutputShapeError

SAMPLE = 20  # the fewest evaluations that show the objectives' ranges
SAMPLES_IN_BUDGET = 10  # we draw a sample of our own only if the budget would pay for this many
PENALTY_RATIO = 1e9  # a value this many times farther out than all the others is taken for a penalty

# The algorithm is shown a level for each objective. The first sample runs from level 0 to level 1.
LOWEST_LEVEL = -1e150  # its square is still finite
WORST_FEASIBLE = 2  # worse values than the sample's are squeezed in below this level
FAILED = 3  # infeasible solutions lie between WORST_FEASIBLE and this
MOST_SQUEEZED = 1e15  # a larger value would be rounded up to WORST_FEASIBLE itself


class Scale(NamedTuple):
    """What the first sample showed: each objective's least value and range, and a typical violation."""

    low: Array
    span: Array
    violation: float


def scale_of(sample: Evaluations) -> Scale:
    F = np.clip(sample.F[~sample.failed], -LARGEST, LARGEST)
    if not len(F):
        F = np.zeros((1, sample.F.shape[1]))
    low = F.min(axis=0)
    high = F.max(axis=0)

    # One huge value, a penalty for part of the box, must not squeeze all the others into one.
    span_below_highest = np.where(high > F, F, low).max(axis=0) - low
    has_penalty = (span_below_highest > 0) & (span_below_highest < (high - low) / PENALTY_RATIO)
    span = np.where(has_penalty, span_below_highest, high - low)
    span_if_constant = np.where(low != 0, np.abs(low), 1)

    violation = sample.violation
    violations = violation[(violation > 0) & np.isfinite(violation)]
    typical_violation = np.median(violations) if len(violations) else 1
    return Scale(low, np.where(span > 0, span, span_if_constant), typical_violation)


def _shown(evaluations: Evaluations, scale: Scale, normalize: bool) -> Array:
    """The objectives that the algorithm sees.

    With `normalize`, the first sample runs from 1 to 2. Without it, feasible values up to the sample's worst are true.
    """
    violation = evaluations.violation[:, None]
    with np.errstate(all="ignore"):
        scaled = np.maximum((evaluations.F - scale.low) / scale.span, LOWEST_LEVEL)
        squeezed = WORST_FEASIBLE - 1 / np.minimum(scaled, MOST_SQUEEZED)
        if_feasible = np.where(scaled > 1, squeezed, scaled)
        if_infeasible = FAILED - 1 / (1 + np.log1p(violation / scale.violation))
        level = np.where(violation > 0, if_infeasible, if_feasible)
        if normalize:
            return 1 + level
        return np.where(level <= 1, evaluations.F, scale.low + scale.span * level)


class AdaptedProblem(MeteredProblem):
    """A metered problem that hides constraints and failures, and with `normalize` units too.

    It remembers every evaluation, so that an answer comes back with its true values at no further cost. Below,
    `points` are solutions as the algorithm sees them, and `X` the same in the user's units.
    """

    def __init__(self, problem: Problem, max_evals: int, normalize: bool) -> None:
        super().__init__(problem, max_evals)
        self._normalize = normalize
        if normalize:
            self.lower = np.zeros(self.n_var)
            self.upper = np.where(problem.upper > problem.lower, 1.0, 0.0)
            self.lower.setflags(write=False)
            self.upper.setflags(write=False)
        self._ledger = Ledger()
        self._scale: Scale | None = None
        self._tolerates_failure = problem.on_failure == "infeasible"
        self._one_by_one = self._tolerates_failure and not problem.vectorized
        self.last_failure = "a NaN or infinite value"

    def evaluate(self, X: Array, *, free: bool = False) -> Array:
        evaluations = self.record(as_rows(X, "X", self.n_var), free)
        if self._scale is None:
            self._scale = self._first_scale(evaluations)
        return _shown(evaluations, self._scale, self._normalize)

    def is_feasible(self, F: Array) -> Array:
        assert self._scale is not None, "nothing has been evaluated"
        if self._normalize:
            return F[:, 0] < 1 + WORST_FEASIBLE
        return F[:, 0] < self._scale.low[0] + self._scale.span[0] * WORST_FEASIBLE

    def true_values(self, X: Array, F: Array) -> tuple[Array, Array]:
        found = self.true_rows(X)
        return found.F, found.G

    def evaluate_true(self, X: Array) -> tuple[Array, Array]:
        found = self.record(X, free=False)
        return found.F, found.G

    def shown_values(self, X: Array, F: Array, G: Array) -> Array:
        assert self._scale is not None, "nothing has been evaluated"
        return _shown(Evaluations(X, F, G), self._scale, self._normalize)

    @property
    def evaluated(self) -> Evaluations:
        """Everything that has been evaluated."""
        return self._ledger.entries

    def true_rows(self, points: Array) -> Evaluations:
        """What was found when these points were evaluated."""
        return self._ledger.look_up(points)

    def answer(self, points: Array) -> Evaluations:
        """The feasible ones among `points`. If there is none, as many of the best evaluations of the whole run."""
        proposed = self.true_rows(points)
        feasible = proposed.violation == 0
        if feasible.any():
            return proposed.take(feasible)
        return self._best_of_the_run(len(points))

    def _best_of_the_run(self, n: int) -> Evaluations:
        """Up to `n` non-dominated feasible solutions or, failing that, the least violating ones."""
        evaluated = self.evaluated
        evaluated = evaluated.take(distinct_rows(evaluated.X))
        feasible = evaluated.take(evaluated.violation == 0)
        if not len(feasible.X):
            least_violating = evaluated.take(np.argsort(evaluated.violation, kind="stable")[:n])
            return least_violating.take(~least_violating.failed)
        front = feasible.take(nondominated(feasible.F))
        return front.take(thin_by_spacing(self._problem.to_unit(front.X), n))

    def _first_scale(self, first: Evaluations) -> Scale:
        """The scale of the first batch. If that shows too little, we add a small random sample."""
        has_constant_objective = (first.F[0] == first.F).all(axis=0).any()
        shows_little = len(first.X) < SAMPLE or has_constant_objective
        if shows_little and self.remaining >= SAMPLES_IN_BUDGET * SAMPLE:
            self.record(self.sample(SAMPLE, np.random.default_rng(0), with_starts=False), free=False)
        return scale_of(self.evaluated)

    def record(self, points: Array, free: bool) -> Evaluations:
        """Pay for the points, evaluate them, and remember what was found."""
        evaluations = self._paid_for(self._in_users_units(points), free)
        return self._ledger.enter(points, evaluations)

    def as_points(self, X: Array) -> Array:
        """Solutions in the user's units, as the algorithm would see them."""
        return self._problem.to_unit(X) if self._normalize else X

    def _paid_for(self, X: Array, free: bool) -> Evaluations:
        self.charge(len(X), free)
        return self._evaluations_of(X)

    def _in_users_units(self, points: Array) -> Array:
        if not self._normalize:
            return points
        lower = self._problem.lower
        upper = self._problem.upper
        X = lower + points * (upper - lower)
        return np.where(points <= 1, np.minimum(X, upper), X)  # rounding must not carry a point out of the box

    def _evaluations_of(self, X: Array) -> Evaluations:
        """Evaluate a batch. An exception does not say which row it is about, so after one we go row by row."""
        if not self._one_by_one:
            evaluations = self._attempt(X)
            if evaluations is not None:
                return evaluations
            self._one_by_one = True
            if len(X) == 1 or self.remaining < len(X):
                return self._with_failures(X, [None] * len(X))
            self.charge(len(X))  # the second try costs again
        if self._evaluator is not self._problem:
            self._evaluator.prepare(X)
        return self._with_failures(X, [self._attempt(X[row : row + 1]) for row in range(len(X))])

    def _attempt(self, X: Array) -> Evaluations | None:
        """One call of the problem; None if it raised an exception that the user has asked us to tolerate."""
        try:
            F, G = self._evaluator.values(X, finite=not self._tolerates_failure)
        except Exception as error:
            if not self._tolerates_failure or isinstance(error, OutputShapeError | EvaluatorError):
                raise
            self.last_failure = f"{type(error).__name__}: {error}"
            return None
        return Evaluations(X, F, G)

    def _with_failures(self, X: Array, attempts: list[Evaluations | None]) -> Evaluations:
        """Join one attempt per row. Those that failed get NaN objectives."""
        n_obj = self._problem.known_n_obj
        if not n_obj:
            raise ValueError(f"all of the first {len(X)} evaluations failed, the last with {self.last_failure}")
        rows = []
        for x, attempt in zip(X, attempts):
            if attempt is None or attempt.failed.all():
                attempt = Evaluations(x[None], np.full((1, n_obj), np.nan), np.empty((1, 0)))
            rows.append(attempt)
        return joined(rows)
