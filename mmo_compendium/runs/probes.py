"""What a problem and an algorithm do, on a few fixed inputs.

Reading code misses what it imports, or takes from a file or the environment. Behaviour does not. It goes into a run's
cache key, and a worker must show the driver's before it may run anything.
"""

import hashlib
import warnings
from typing import NamedTuple

import numpy as np

from mmo_compendium.runs.deadline import FAILURES, time_limit
from mmo_compendium.runs.job import Job
from mmo_core.arrays import Array
from mmo_core.optimize import minimize
from mmo_core.problems import Problem
from mmo_core.problems.problem import OutputShapeError

POINTS, GENERATIONS = 8, 5


class Behaviour(NamedTuple):
    """Either part is None where it cannot be checked: it failed, or it differs from one call to the next."""

    values: list[list[float]] | None  # of the problem, at the fixed points
    trial: str | None  # a digest of the algorithm's short run


def values_at(problem: Problem, X: Array | list[list[float]], timeout: float | None = None) -> list[list[float]] | None:
    """Objectives and constraints, or None if it fails there; the runs will tell. A wrong shape stops the study."""
    try:
        with time_limit(timeout):
            return np.nan_to_num(np.hstack(problem.values(X, finite=problem.on_failure == "raise"))).tolist()
    except OutputShapeError:
        raise
    except FAILURES:
        return None


def probe_problem(problem: Problem, timeout: float | None = None) -> list[list[float]] | None:
    unit = np.random.default_rng(0).random((POINTS, problem.n_var))
    return values_at(problem, problem.lower + unit * (problem.upper - problem.lower), timeout)


def same_values(a: object, b: object) -> bool:
    """Equal, but for the rounding that another processor or another number of rows can bring."""
    if a is None or b is None or np.shape(a) != np.shape(b):  # type: ignore[call-overload]
        return False
    a, b = np.asarray(a), np.asarray(b)
    with np.errstate(over="ignore"):
        return bool(np.allclose(a, b, rtol=1e-9, atol=1e-12 * np.quantile(np.abs(a), 0.25, method="lower")))


def probe_algorithm(job: Job, n_obj: int, timeout: float | None = None) -> str | None:
    """A digest of a few generations on a stand-in with the job's sizes. It also compiles the algorithm's kernels."""
    weights = np.random.default_rng(0).uniform(1, 9, (job.problem.n_var, n_obj))
    stand_in = Problem(lambda X: 2 + np.sin(X @ weights), *np.outer([0, 1], np.ones(job.problem.n_var)))
    budget = min(job.max_evals, GENERATIONS * job.pop_size)
    try:
        with time_limit(timeout), warnings.catch_warnings(action="ignore"):
            result = minimize(stand_in, job.algorithm, pop_size=job.pop_size, max_evals=budget, seed=0, **job.settings)
    except FAILURES:
        return None
    return hashlib.sha256(result.X.tobytes()).hexdigest()
