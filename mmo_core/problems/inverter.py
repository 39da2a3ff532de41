"""Inverter (Kumar et al., 2021, no. 30): the switching angles of a power inverter, 5 here for the published 25."""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.stored import read_reference

TARGET = 0.32  # the fundamental that is wanted
_SIGNS = np.array([1.0, -1.0, 1.0, -1.0, 1.0])
_HARMONICS = np.array([k for k in range(5, 98, 2) if k % 3 and k != 89], dtype=float)  # the official code skips 89
_WEIGHTS = _HARMONICS**-4 / np.sum(_HARMONICS**-4)


def fundamental(X: Array) -> Array:
    return (np.cos(np.radians(X)) * _SIGNS).sum(axis=1)


def _objectives(X: Array) -> Array:
    amplitudes = (np.cos(_HARMONICS[:, None] * np.radians(X)[:, None]) * _SIGNS).sum(axis=2)
    return np.column_stack([np.sqrt((amplitudes**2 * _WEIGHTS).sum(axis=1)), (fundamental(X) - TARGET) ** 2])


def _constraints(X: Array) -> Array:
    return X[:, :-1] - X[:, 1:] + 1e-6


def inverter_problem() -> Problem:
    problem = Problem(
        _objectives,
        [0] * 5,
        [90] * 5,
        n_obj=2,
        constraints=_constraints,
        variables=[f"angle{j}" for j in range(1, 6)],
        objectives=["distortion", "error"],
        reference=partial(read_reference, "Inverter", _objectives),
        reach=0.03,
    )
    problem.origin, problem.front_scale = "published model, made smaller", np.array([0.328, 0.101])
    return problem
