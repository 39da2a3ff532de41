"""Reservoirs (Li, Wang, Zhang and Lu, 2026, no. 18), with our constants: two equal reservoirs feed one river.

The variables are the releases of the first reservoir in four periods, and then those of the second. The objectives
are the flood peak of the river, and the energy produced, negated. Swapping the two schedules changes neither.
"""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.stored import read_reference

N_PERIODS = 4
N_RELEASES = 2 * N_PERIODS
MAX_RELEASE = 250

# The water that arrives in each period.
INFLOW = np.array([100.0, 200.0, 150.0, 50.0])  # in each reservoir
SIDE_INFLOW = np.array([20.0, 80.0, 120.0, 40.0])  # in the river, below the reservoirs

# The water in a reservoir.
START = 200.0  # at the start
EMPTY = 100.0  # the least allowed
FULL = 600.0  # the most that it holds
END_TOLERANCE = 25.0  # it must end within this of the start

# The head is the height from which released water falls.
_HEAD_WHEN_EMPTY = 40
_HEAD_PER_UNIT_STORED = 0.1


def by_reservoir(X: Array) -> Array:
    """The (n, 8) releases in the shape (n, 2, 4): solutions, reservoirs, periods."""
    return X.reshape(-1, 2, N_PERIODS)


def river_flow(X: Array) -> Array:
    """The (n, 4) flow of the river in each period, for (n, 8) releases."""
    return X[:, :N_PERIODS] + X[:, N_PERIODS:] + SIDE_INFLOW


def _storage(X: Array) -> Array:
    """The (n, 2, 5) water in each reservoir, at the start and after each period. What overflows is lost."""
    releases = by_reservoir(X)
    storage = np.full((len(X), 2, N_PERIODS + 1), START)
    for period in range(N_PERIODS):
        before_overflow = storage[..., period] + INFLOW[period] - releases[..., period]
        storage[..., period + 1] = np.minimum(FULL, before_overflow)
    return storage


def _objectives(X: Array) -> Array:
    flood_peak = river_flow(X).max(axis=1)
    storage_before_release = _storage(X)[..., :-1]
    head = _HEAD_WHEN_EMPTY + _HEAD_PER_UNIT_STORED * (storage_before_release - EMPTY)
    energy = (head.reshape(-1, N_RELEASES) * X).sum(axis=1)
    return np.column_stack([flood_peak, -energy])


def _constraints(X: Array) -> Array:
    """Each reservoir must stay between empty and full (two columns), and end near its start (two more)."""
    storage = _storage(X)[..., 1:]
    beyond_limits = np.maximum(storage - FULL, EMPTY - storage).max(axis=2)
    beyond_tolerance = np.abs(storage[..., -1] - START) - END_TOLERANCE
    return np.hstack([beyond_limits, beyond_tolerance])


def reservoirs_problem() -> Problem:
    """Reservoirs: 8 variables, 2 objectives and 4 constraints."""
    periods = range(1, N_PERIODS + 1)
    releases_a = [f"release_a{period}" for period in periods]
    releases_b = [f"release_b{period}" for period in periods]
    problem = Problem(
        _objectives,
        lower=[0] * N_RELEASES,
        upper=[MAX_RELEASE] * N_RELEASES,
        n_obj=2,
        constraints=_constraints,
        variables=releases_a + releases_b,
        objectives=["flood_peak", "minus_energy"],
        reference=partial(read_reference, "Reservoirs", _objectives),
        reach=0.1,
    )
    problem.origin = "published model with our constants"
    problem.front_scale = np.array([317.5, 21830.0])  # the range of the reference front
    return problem
