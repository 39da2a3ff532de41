"""Reservoirs (Li, Wang, Zhang and Lu, 2026, no. 18), with our constants: two equal reservoirs feed one river."""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.stored import read_reference

INFLOW, SIDE_INFLOW = np.array([100.0, 200.0, 150.0, 50.0]), np.array([20.0, 80.0, 120.0, 40.0])
START, EMPTY, FULL, END_TOLERANCE = 200.0, 100.0, 600.0, 25.0


def _storage(X: Array) -> Array:
    """The (n, 2, 5) water in each reservoir, at the start and after each period. What overflows is lost."""
    releases, storage = X.reshape(-1, 2, 4), np.full((len(X), 2, 5), START)
    for t in range(4):
        storage[..., t + 1] = np.minimum(FULL, storage[..., t] + INFLOW[t] - releases[..., t])
    return storage


def _objectives(X: Array) -> Array:
    head = 40 + 0.1 * (_storage(X)[..., :-1] - EMPTY)
    energy = (head.reshape(-1, 8) * X).sum(axis=1)
    return np.column_stack([(X[:, :4] + X[:, 4:] + SIDE_INFLOW).max(axis=1), -energy])


def _constraints(X: Array) -> Array:
    storage = _storage(X)[..., 1:]
    beyond_limits = np.maximum(storage - FULL, EMPTY - storage).max(axis=2)
    return np.hstack([beyond_limits, np.abs(storage[..., -1] - START) - END_TOLERANCE])


def reservoirs_problem() -> Problem:
    problem = Problem(
        _objectives,
        [0] * 8,
        [250] * 8,
        n_obj=2,
        constraints=_constraints,
        variables=[f"release_{reservoir}{t}" for reservoir in "ab" for t in range(1, 5)],
        objectives=["flood_peak", "minus_energy"],
        reference=partial(read_reference, "Reservoirs", _objectives),
        reach=0.1,
    )
    problem.origin, problem.front_scale = "published model with our constants", np.array([317.5, 21830.0])
    return problem
