"""ZDT1, ZDT2, DTLZ2 and DTLZ4: standard problems with a single Pareto set, so any other solution is a stray."""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.geometry import grid, on_unit_sphere
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference, stack_sets

# The two problems of each family differ only in one exponent.
_POWERS = {"ZDT1": 0.5, "ZDT2": 2, "DTLZ2": 1, "DTLZ4": 100}

# The usual numbers of variables.
_ZDT_VARIABLES = 30
_DTLZ_VARIABLES = 12

# The sizes of the reference samples, each about 1,000 points.
_ZDT_POINTS = 1000
_LATTICE_STEPS = 43  # along each edge of the simplex
_GRID_TICKS = 31  # along x1 and x2


def _zdt(X: Array, power: float) -> Array:
    f1 = X[:, 0]
    g = 1 + 9 * X[:, 1:].mean(axis=1)
    f2 = g * (1 - (f1 / g) ** power)
    return np.column_stack([f1, f2])


def _zdt_reference(power: float) -> Reference:
    X = np.zeros((_ZDT_POINTS, _ZDT_VARIABLES))
    X[:, 0] = np.linspace(0, 1, _ZDT_POINTS)
    return stack_sets([X], [_zdt(X, power)])


def _dtlz(X: Array, power: float) -> Array:
    angles = np.pi / 2 * X[:, :2] ** power
    latitude, longitude = angles.T
    radius = 1 + ((X[:, 2:] - 0.5) ** 2).sum(axis=1, keepdims=True)
    return radius * on_unit_sphere(latitude, longitude)


def _simplex_lattice(steps: int) -> Array:
    """All rows of three whole numbers, none negative, that add up to `steps`."""
    rows = []
    for i in range(steps + 1):
        for j in range(steps + 1 - i):
            rows.append((i, j, steps - i - j))
    return np.array(rows)


def _dtlz_reference(power: float) -> Reference:
    """The front is a simplex lattice, projected on the sphere. The set is a grid, plus the solutions of that front.

    On DTLZ4 nearly all of the grid maps to one corner of the front, so either sample alone would misjudge an answer.
    """
    lattice = _simplex_lattice(_LATTICE_STEPS)
    F = lattice / np.linalg.norm(lattice, axis=1, keepdims=True)

    # x1 and x2 set the place on the front. These values give the points of F.
    latitude = np.arcsin(F[:, 2])
    longitude = np.arctan2(F[:, 1], F[:, 0])
    angles = np.column_stack([latitude, longitude])
    even_on_front = (2 / np.pi * angles) ** (1 / power)

    ticks = np.linspace(0, 1, _GRID_TICKS)
    even_on_set = np.column_stack(grid(ticks, ticks))

    first_two = np.vstack([even_on_set, even_on_front])
    others = np.full((len(first_two), _DTLZ_VARIABLES - 2), 0.5)
    X = np.column_stack([first_two, others])
    return stack_sets([X], [F])


def ordinary_problem(name: str) -> Problem:
    """ZDT1 or ZDT2, with 30 variables and 2 objectives, or DTLZ2 or DTLZ4, with 12 variables and 3 objectives."""
    power = _POWERS[name]
    if name.startswith("ZDT"):
        f = partial(_zdt, power=power)
        reference = partial(_zdt_reference, power)
        n_var = _ZDT_VARIABLES
        n_obj = 2
    else:
        f = partial(_dtlz, power=power)
        reference = partial(_dtlz_reference, power)
        n_var = _DTLZ_VARIABLES
        n_obj = 3
    problem = Problem(
        f,
        lower=[0] * n_var,
        upper=[1] * n_var,
        n_obj=n_obj,
        reference=reference,
        hv_ref=[1.1] * n_obj,
        reach=0.1,
    )
    problem.origin = "published instance"
    return problem
