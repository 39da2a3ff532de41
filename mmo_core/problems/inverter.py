"""Inverter (Kumar et al., 2021, no. 30): the switching angles of a power inverter, in degrees.

The objectives are the harmonic distortion, and the squared error of the fundamental. The published problem has 25
angles; this one has 5, so that its Pareto sets can be known.
"""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.stored import read_reference

TARGET = 0.32  # the amplitude that the fundamental should have

_N_ANGLES = 5
_LARGEST_ANGLE = 90  # the angles lie in a quarter of a period
_LEAST_GAP = 1e-6  # each angle must exceed the one before it by this much
_SIGNS = np.array([1.0, -1.0, 1.0, -1.0, 1.0])  # the angles switch on and off in turn

# The distortion counts the odd harmonics from 5 to 97 that are not multiples of 3. The official code skips 89 too.
_HARMONICS = np.array([k for k in range(5, 98, 2) if k % 3 != 0 and k != 89], dtype=float)
_WEIGHTS = _HARMONICS**-4 / np.sum(_HARMONICS**-4)


def fundamental(X: Array) -> Array:
    """The (n,) amplitudes of the fundamental, for (n, 5) angles in degrees."""
    return (np.cos(np.radians(X)) * _SIGNS).sum(axis=1)


def _objectives(X: Array) -> Array:
    phases = _HARMONICS[:, None] * np.radians(X)[:, None]  # (solutions, harmonics, angles)
    amplitudes = (np.cos(phases) * _SIGNS).sum(axis=2)
    distortion = np.sqrt((amplitudes**2 * _WEIGHTS).sum(axis=1))
    error = (fundamental(X) - TARGET) ** 2
    return np.column_stack([distortion, error])


def _constraints(X: Array) -> Array:
    """The angles must increase."""
    return X[:, :-1] - X[:, 1:] + _LEAST_GAP


def inverter_problem() -> Problem:
    """Inverter: 5 variables, 2 objectives and 4 constraints."""
    problem = Problem(
        _objectives,
        lower=[0] * _N_ANGLES,
        upper=[_LARGEST_ANGLE] * _N_ANGLES,
        n_obj=2,
        constraints=_constraints,
        variables=[f"angle{j + 1}" for j in range(_N_ANGLES)],
        objectives=["distortion", "error"],
        reference=partial(read_reference, "Inverter", _objectives),
        reach=0.03,
    )
    problem.origin = "published model, made smaller"
    problem.front_scale = np.array([0.328, 0.101])  # the range of the reference front
    return problem
