"""SYM-PART and Omni-test: one short Pareto set, repeated on a regular grid."""

from functools import partial
from itertools import product

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference, stack_sets

_TILE = 10  # SYM-PART's nine sets lie this far apart

# The sizes of the official samples.
_SYM_PART_POINTS = 44  # in each set
_OMNI_TEST_POINTS = 22  # in each set
_OMNI_TEST_FRONT_POINTS = 600


def _rotate(X: Array) -> Array:
    """Turn (n, 2) points anticlockwise by 45°."""
    return np.column_stack([X[:, 0] - X[:, 1], X[:, 0] + X[:, 1]]) / np.sqrt(2)


def _rotate_back(X: Array) -> Array:
    """Turn (n, 2) points clockwise by 45°."""
    return np.column_stack([X[:, 0] + X[:, 1], X[:, 1] - X[:, 0]]) / np.sqrt(2)


def _sym_part(X: Array, rotated: bool) -> Array:
    """Move each point to the middle tile, and take its squared distances to (-1, 0) and (1, 0)."""
    if rotated:
        X = _rotate(X)
    in_outer_tile = np.abs(X) > _TILE / 2
    moved = np.where(in_outer_tile, X - _TILE * np.sign(X), X)
    p1, p2 = moved.T
    f1 = (p1 + 1) ** 2 + p2**2
    f2 = (p1 - 1) ** 2 + p2**2
    return np.column_stack([f1, f2])


def _sym_part_reference(rotated: bool) -> Reference:
    along = np.linspace(-1, 1, _SYM_PART_POINTS)
    sets = []
    for centre_y in (_TILE, 0, -_TILE):
        for centre_x in (-_TILE, 0, _TILE):
            X = np.column_stack([centre_x + along, np.full(len(along), centre_y)])
            if rotated:
                X = _rotate_back(X)
            sets.append(X)
    fronts = [_sym_part(X, rotated) for X in sets]
    return stack_sets(sets, fronts)


def sym_part_problem(rotated: bool) -> Problem:
    """SYM-PART, simple or rotated: 2 variables, 2 objectives and 9 Pareto sets."""
    return Problem(
        partial(_sym_part, rotated=rotated),
        lower=[-20, -20],
        upper=[20, 20],
        n_obj=2,
        reference=partial(_sym_part_reference, rotated),
        hv_ref=(4.4, 4.4),
    )


def omni_test(X: Array) -> Array:
    """The (n, 2) objectives of Omni-test, for (n, D) solutions with any number of variables, each in [0, 6]."""
    f1 = np.sin(np.pi * X).sum(axis=1)
    f2 = np.cos(np.pi * X).sum(axis=1)
    return np.column_stack([f1, f2])


def _omni_test_reference() -> Reference:
    """Each set starts at a point whose coordinates are odd numbers, and runs diagonally for 0.5 in each variable."""
    along = np.linspace(0, 0.5, _OMNI_TEST_POINTS)[:, None]
    sets = []
    for number, start in enumerate(product((1, 3, 5), repeat=3)):
        X = np.array(start) + along
        if 1 <= number <= 6:  # the official sample reaches 600 rows by repeating the first point of these six sets
            X = np.vstack([X[0], X])
        sets.append(X)

    # The front is a quarter of a circle of radius 3.
    f1 = np.linspace(-3, 0, _OMNI_TEST_FRONT_POINTS)
    f2 = -np.sqrt(9 - f1**2)
    return stack_sets(sets, [np.column_stack([f1, f2])])


def omni_test_problem() -> Problem:
    """Omni-test: 3 variables, 2 objectives and 27 Pareto sets."""
    return Problem(
        omni_test,
        lower=[0, 0, 0],
        upper=[6, 6, 6],
        n_obj=2,
        reference=_omni_test_reference,
        hv_ref=(4.4, 4.4),
    )
