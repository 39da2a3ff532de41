"""Which of a result's sets forgives errors in the variables?"""

from numbers import Real

import numpy as np
import pandas as pd

from mmo_core.arrays import Array, whole_number
from mmo_core.evaluations.calls import Caller
from mmo_core.evaluations.evaluator import Evaluator
from mmo_core.evaluations.table import table_for
from mmo_core.problems import Problem
from mmo_core.problems.checks import require_function
from mmo_core.results.records import Solutions
from mmo_core.results.sets import rows_of_sets
from mmo_core.results.standing import Standing

FIRST_ROWS = 100  # of the table; they were drawn from all over the box
NO_RANGE = 1e-6  # of their usual distance from the front; a smaller range shows only how inexact the run was


def _half_ranges(result: Solutions) -> Array:
    """What the losses are shares of. It is halved, so that no difference overflows."""
    standing = Standing(result)
    front = result.F[standing.is_best] / 2
    others = result.F if result.table is None else result.table.whole.F[~result.table.whole.failed]
    distances = np.abs(others[:FIRST_ROWS] / 2 - np.median(front, axis=0))
    usual = np.array([np.median(column[column > 0]) if column.any() else 1 / 2 for column in distances.T])
    span = np.ptp(front, axis=0)
    is_a_point = standing.is_a_point or (span <= NO_RANGE * usual).all()
    return np.where(is_a_point | (span == 0), usual, span)


def _moved(X: Array, problem: Problem, error: float, rng: np.random.Generator) -> Array:
    """The designs, with each variable off by the `error`. If that moves none, one of them is off by a step."""
    kinds = problem._kinds
    signs = rng.choice([-1, 1], size=X.shape)
    lengths = error * (kinds.to_search(problem.upper) - kinds.to_search(problem.lower))
    lengths = np.where(kinds.is_discrete, np.rint(lengths) * ~kinds.is_category, lengths)
    free = np.flatnonzero(kinds.levels > 1)
    if lengths.any() or not len(free):
        return kinds.to_user(kinds.to_search(X) + lengths * signs)

    stepped = np.where((X + signs < problem.lower) | (X + signs > problem.upper), X - signs, X + signs)
    shifts = rng.integers(1, np.maximum(kinds.levels, 2), size=X.shape)
    switched = problem.lower + (X - problem.lower + shifts) % np.maximum(kinds.levels, 1)
    is_changed = np.arange(problem.n_var) == np.resize(rng.permutation(free), (len(X), 1))
    return np.where(is_changed, np.where(kinds.is_category, switched, stepped), X)


def robustness_frame(result: Solutions, error: float, tries: int, seed: int, gap: float | None) -> pd.DataFrame:
    """The table of `Result.robustness`."""
    if isinstance(error, bool) or not isinstance(error, Real) or not 0 < error < 1:
        raise ValueError(f"error must be a share of each variable's range, between 0 and 1; got {error!r}")
    tries = whole_number(tries, "tries", 1)
    problem = result.problem
    require_function(problem.f)
    half_ranges = _half_ranges(result)

    # All sets get the same errors, at the same places along their fronts. So chance hardly favours one of them.
    places = (np.arange(tries) + 0.5) / tries

    lines = []
    for rows, local in rows_of_sets(result, gap):
        along_the_front = rows[np.argsort(result.F[rows, 0], kind="stable")]
        chosen = along_the_front[(places * len(rows)).astype(int)]
        evaluator = Evaluator(Caller(problem), table_for(problem))
        found = evaluator.evaluate(_moved(result.X[chosen], problem, float(error), np.random.default_rng(seed)))
        rises = problem.minimized(found.F / 2 - result.F[chosen] / 2) / half_ranges
        losses = np.maximum(rises.max(axis=1), 0)[~found.failed]
        line = {
            "local": local,
            "mean loss": losses.mean() if len(losses) else np.nan,
            "worst loss": losses.max() if len(losses) else np.nan,
            "share infeasible": np.mean(found.violation > 0),
            "evaluations": len(evaluator.table),
        }
        lines.append(line)
    return pd.DataFrame(lines).rename_axis("set")
