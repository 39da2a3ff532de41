"""Show an algorithm a plain problem in place of one with constraints, failures or awkward units.

The algorithm sees objectives alone, and keeps them. So constraint-domination (Deb, 2000) is built into the values that
it is shown, by a map that the first evaluations fix for the whole run. This is our extension, and no paper's.
"""

from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array, as_rows
from mmo_core.parts.run import MeteredProblem
from mmo_core.parts.sorting import distinct_rows, nondominated
from mmo_core.parts.thinning import thin_by_spacing
from mmo_core.problems import Problem
from mmo_core.problems.problem import OutputShapeError

SAMPLE = 20  # the fewest evaluations that show the objectives' ranges


class Rows(NamedTuple):
    """Evaluated solutions in the user's units."""

    X: Array
    F: Array
    G: Array

    @property
    def violation(self) -> Array:
        """The sum of the positive constraint values; infinite for a failed evaluation."""
        sound = np.isfinite(self.F).all(axis=1) & np.isfinite(self.G).all(axis=1)
        with np.errstate(over="ignore", invalid="ignore"):
            return np.where(sound, np.minimum(np.maximum(self.G, 0).sum(axis=1), 1e300), np.inf)

    def take(self, rows: Array) -> "Rows":
        return Rows(self.X[rows], self.F[rows], self.G[rows])


def _joined(batches: list[Rows]) -> Rows:
    X, F, G = zip(*batches)
    width = max(each.shape[1] for each in G)  # a failed call does not show how many constraints there are
    return Rows(np.vstack(X), np.vstack(F), np.vstack([g if g.shape[1] else np.zeros((len(g), width)) for g in G]))


class Scale(NamedTuple):
    low: Array
    span: Array
    violation: float


def _scale_of(sample: Rows) -> Scale:
    violation = sample.violation
    F = np.clip(sample.F[np.isfinite(violation)], -1e300, 1e300) if np.isfinite(violation).any() else None
    F = np.zeros((1, sample.F.shape[1])) if F is None else F
    low, high = F.min(axis=0), F.max(axis=0)
    # One huge value, a penalty for part of the box, must not squeeze all the others into one.
    rest = np.where(high > F, F, low).max(axis=0) - low
    span = np.where((rest > 0) & (rest < (high - low) / 1e9), rest, high - low)
    broken = violation[(violation > 0) & np.isfinite(violation)]
    return Scale(
        low, np.where(span > 0, span, np.where(low != 0, np.abs(low), 1)), np.median(broken) if len(broken) else 1
    )


def _shown(rows: Rows, scale: Scale, normalize: bool) -> Array:
    """In units of the first sample's range: feasible values keep their order below 2, and infeasible ones follow by
    their violation, up to 3 for a failure. With `normalize`, that range is [1, 2]; otherwise it is left as it is."""
    violation = rows.violation[:, None]
    with np.errstate(all="ignore"):
        y = np.maximum((rows.F - scale.low) / scale.span, -1e150)
        penalised = 3 - 1 / (1 + np.log1p(violation / scale.violation))
        level = np.where(violation > 0, penalised, np.where(y > 1, 2 - 1 / np.minimum(y, 1e15), y))
        return 1 + level if normalize else np.where(level <= 1, rows.F, scale.low + scale.span * level)


class AdaptedProblem(MeteredProblem):
    """It remembers every evaluation, so that an answer comes back with its true values at no further cost."""

    def __init__(self, problem: Problem, max_evals: int, normalize: bool) -> None:
        super().__init__(problem, max_evals)
        self._normalize, self._tolerant = normalize, problem.on_failure == "infeasible"
        if normalize:
            self.lower, self.upper = np.zeros(self.n_var), (problem.upper > problem.lower).astype(float)
            self.lower.setflags(write=False)
            self.upper.setflags(write=False)
        self._batches: list[Rows] = []
        self._places: dict[bytes, tuple[int, int]] = {}  # each solution's batch and row
        self._scale: Scale | None = None
        self._one_by_one = self._tolerant and not problem.vectorized
        self.last_failure = "a NaN or infinite value"

    def _attempt(self, X: Array) -> Rows | None:
        try:
            return Rows(X, *self._problem.values(X, finite=not self._tolerant))
        except Exception as error:
            if not self._tolerant or isinstance(error, OutputShapeError):
                raise
            self.last_failure = f"{type(error).__name__}: {error}"
            return None

    def _values(self, X: Array) -> Rows:
        if not self._one_by_one:
            if rows := self._attempt(X):
                return rows
            self._one_by_one = True  # an exception does not say which row it is about
            if len(X) == 1 or self.remaining < len(X):
                return self._with_failures(X, [None] * len(X))
            self.charge(len(X))
        return self._with_failures(X, [self._attempt(X[k : k + 1]) for k in range(len(X))])

    def _with_failures(self, X: Array, attempts: list[Rows | None]) -> Rows:
        if not (n_obj := self._problem.known_n_obj):
            raise ValueError(f"all of the first {len(X)} evaluations failed, the last with {self.last_failure}")
        failed = np.full((1, n_obj), np.nan), np.empty((1, 0))
        return _joined([rows or Rows(X[k : k + 1], *failed) for k, rows in enumerate(attempts)])

    def _record(self, points: Array, free: bool) -> Rows:
        self.charge(len(points), free)
        lower, upper = self._problem.lower, self._problem.upper
        X = (
            np.minimum(lower + points * (upper - lower), np.where(points <= 1, upper, np.inf))
            if self._normalize
            else points
        )
        self._batches.append(self._values(X))
        self._places.update((point.tobytes(), (len(self._batches) - 1, k)) for k, point in enumerate(points))
        return self._batches[-1]

    def evaluate(self, X: Array, *, free: bool = False) -> Array:
        rows = self._record(as_rows(X, "X", self.n_var), free)
        if self._scale is None:
            shows_little = len(rows.X) < SAMPLE or (rows.F[0] == rows.F).all(axis=0).any()
            if shows_little and self.remaining >= 10 * SAMPLE:
                self._record(self.sample(SAMPLE, np.random.default_rng(0)), False)
            self._scale = _scale_of(self.evaluated)
        return _shown(rows, self._scale, self._normalize)

    @property
    def evaluated(self) -> Rows:
        return _joined(self._batches)

    def true_rows(self, points: Array) -> Rows:
        places = [self._places.get(point.tobytes()) for point in np.asarray(points, dtype=float)]
        if None in places:
            raise ValueError("the algorithm yielded a solution that it never evaluated")
        return _joined([self._batches[batch].take(np.array([row])) for batch, row in filter(None, places)])

    def answer(self, points: Array) -> Rows:
        """The feasible ones among `points`; failing that, the best feasible or the least violating of the run."""
        rows = self.true_rows(points)
        if not (feasible := rows.violation == 0).any():
            rows = self.evaluated
            rows = rows.take(distinct_rows(rows.X))
            if not (feasible := rows.violation == 0).any():
                order = np.argsort(rows.violation, kind="stable")[: len(points)]
                return rows.take(order[np.isfinite(rows.violation[order])])
            feasible[feasible] = nondominated(rows.F[feasible])
            feasible[feasible] = thin_by_spacing(self._problem.to_unit(rows.X[feasible]), len(points))
        return rows.take(feasible)
