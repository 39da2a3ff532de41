"""ZDT1, ZDT2, DTLZ2 and DTLZ4: problems with a single Pareto set, where anything else in an answer is a stray."""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem, Reference, stack_sets


def _zdt(X: Array, power: float) -> Array:
    g = 1 + 9 * X[:, 1:].mean(axis=1)
    return np.column_stack([X[:, 0], g * (1 - (X[:, 0] / g) ** power)])


def _zdt_reference(power: float) -> Reference:
    X = np.column_stack([np.linspace(0, 1, 1000), np.zeros((1000, 29))])
    return stack_sets([X], [_zdt(X, power)])


def _dtlz(X: Array, power: float) -> Array:
    up, around = (np.pi / 2 * X[:, :2] ** power).T
    radius = 1 + ((X[:, 2:] - 0.5) ** 2).sum(axis=1, keepdims=True)
    return radius * np.column_stack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


def _dtlz_reference(power: float) -> Reference:
    """The front is a simplex lattice, projected on the sphere. The set is a grid, and the solutions of that front.

    On DTLZ4 nearly all of the grid maps to one corner of the front, so either sample alone would misjudge an answer.
    """
    lattice = np.array([(i, j, 43 - i - j) for i in range(44) for j in range(44 - i)])
    F = lattice / np.linalg.norm(lattice, axis=1, keepdims=True)
    angles = np.column_stack([np.arcsin(F[:, 2]), np.arctan2(F[:, 1], F[:, 0])])
    ticks = np.linspace(0, 1, 31)
    grid = np.column_stack([np.repeat(ticks, 31), np.tile(ticks, 31)])
    position = np.vstack([grid, (2 / np.pi * angles) ** (1 / power)])
    return stack_sets([np.column_stack([position, np.full((len(position), 10), 0.5)])], [F])


def ordinary_problem(name: str) -> Problem:
    power = {"ZDT1": 0.5, "ZDT2": 2, "DTLZ2": 1, "DTLZ4": 100}[name]
    f, reference, n_var, n_obj = (_zdt, _zdt_reference, 30, 2) if "ZDT" in name else (_dtlz, _dtlz_reference, 12, 3)
    problem = Problem(
        partial(f, power=power),
        [0] * n_var,
        [1] * n_var,
        n_obj=n_obj,
        reference=partial(reference, power),
        hv_ref=[1.1] * n_obj,
        reach=0.1,
    )
    problem.origin = "published instance"
    return problem
