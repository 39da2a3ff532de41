"""What a problem and an algorithm do, on a few fixed inputs.

Reading a function's code can miss what it imports, or takes from a file or an environment variable. Calling it does
not. So its behaviour goes into a run's cache key, and a worker must behave as the driver does before it may run a job.
"""

import hashlib
import warnings
from functools import partial
from typing import NamedTuple

import numpy as np

from mmo_compendium.runs.deadline import FAILURES, call_within
from mmo_compendium.runs.job import Job
from mmo_core.arrays import Array
from mmo_core.optimize import minimize
from mmo_core.problems import Problem
from mmo_core.problems.problem import OutputShapeError

POINTS = 8  # at which a problem is evaluated; few, since a user's function may be costly
GENERATIONS = 5  # of an algorithm's trial run
_SEED = 0  # every process must probe with the same random numbers

_RELATIVE_TOLERANCE = 1e-9  # far above rounding error
_TOLERANCE_NEAR_ZERO = 1e-12  # as a share of a typical value
_TYPICAL_QUANTILE = 0.25  # a low one, so that a few huge values cannot loosen the tolerance


class Behaviour(NamedTuple):
    """What the two probes found. A part is None if its probe failed, or differs from one call to the next."""

    values: list[list[float]] | None  # of the problem, at the fixed points
    trial: str | None  # a digest of the algorithm's short run


def values_at(problem: Problem, X: Array | list[list[float]], timeout: float | None = None) -> list[list[float]] | None:
    """For each row of `X`, the objectives followed by the constraints.

    If the problem fails there, the answer is None, and it is left to the runs to report the failure. Only an output
    of the wrong shape is raised, to stop the study.
    """
    must_be_finite = problem.on_failure == "raise"
    try:
        values = np.hstack(call_within(timeout, partial(problem.values, X, finite=must_be_finite)))
        return np.nan_to_num(values).tolist()  # a NaN would not equal itself in the next call
    except OutputShapeError:
        raise
    except FAILURES:
        return None


def probe_problem(problem: Problem, timeout: float | None = None) -> list[list[float]] | None:
    """The problem's values at `POINTS` fixed points of its box, as `values_at` gives them."""
    in_unit_box = np.random.default_rng(_SEED).random((POINTS, problem.n_var))
    X = problem.lower + in_unit_box * (problem.upper - problem.lower)
    if problem.kinds:
        X = problem._kinds.nearest_valid(X)
    return values_at(problem, X, timeout)


def same_values(a: list[list[float]] | None, b: list[list[float]] | None) -> bool:
    """Whether two tables of values are equal, but for rounding. None equals nothing.

    Another processor, or another number of rows in one call, can round differently.
    """
    if a is None or b is None or np.shape(a) != np.shape(b):
        return False
    with np.errstate(over="ignore"):
        typical_size = np.quantile(np.abs(a), _TYPICAL_QUANTILE, method="lower")
        return bool(np.allclose(a, b, rtol=_RELATIVE_TOLERANCE, atol=_TOLERANCE_NEAR_ZERO * typical_size))


def _stand_in_problem(n_var: int, n_obj: int) -> Problem:
    """A cheap problem on the unit box, whose objectives are positive waves. Its coefficients are arbitrary."""
    weights = np.random.default_rng(_SEED).uniform(1, 9, (n_var, n_obj))

    def waves(X: Array) -> Array:
        return 2 + np.sin(X @ weights)

    return Problem(waves, np.zeros(n_var), np.ones(n_var))


def probe_algorithm(job: Job, n_obj: int, timeout: float | None = None) -> str | None:
    """A digest of a few generations on a stand-in problem with the job's sizes, or None if that run fails.

    As a side effect, it compiles the algorithm's kernels.
    """
    stand_in = _stand_in_problem(job.problem.n_var, n_obj)
    budget = min(job.max_evals, GENERATIONS * job.pop_size)
    run = partial(minimize, stand_in, job.algorithm, pop_size=job.pop_size, max_evals=budget, seed=_SEED)
    try:
        with warnings.catch_warnings(action="ignore"):
            result = call_within(timeout, partial(run, **job.settings))
    except FAILURES:
        return None
    return hashlib.sha256(result.X.tobytes()).hexdigest()
