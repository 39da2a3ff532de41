"""SYM-PART and Omni-test: one short Pareto set, repeated on a regular grid."""

from functools import partial
from itertools import product

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem, Reference, stack_sets


def _sym_part(X: Array, rotated: bool) -> Array:
    Z = np.column_stack([X[:, 0] - X[:, 1], X[:, 0] + X[:, 1]]) / np.sqrt(2) if rotated else X
    p1, p2 = (Z - 10 * np.sign(Z) * (np.abs(Z) > 5)).T
    return np.column_stack([(p1 + 1) ** 2 + p2**2, (p1 - 1) ** 2 + p2**2])


def _sym_part_reference(rotated: bool) -> Reference:
    s = np.linspace(-1, 1, 44)
    sets = [np.column_stack([a + s, np.full(44, b)]) for b in (10, 0, -10) for a in (-10, 0, 10)]
    if rotated:
        sets = [np.column_stack([Z[:, 0] + Z[:, 1], Z[:, 1] - Z[:, 0]]) / np.sqrt(2) for Z in sets]
    return stack_sets(sets, [_sym_part(X, rotated) for X in sets])


def sym_part_problem(rotated: bool) -> Problem:
    f, reference = partial(_sym_part, rotated=rotated), partial(_sym_part_reference, rotated)
    return Problem(f, [-20, -20], [20, 20], n_obj=2, reference=reference, hv_ref=(4.4, 4.4))


def omni_test(X: Array) -> Array:
    """Omni-test in any number of variables, each in [0, 6]."""
    return np.column_stack([np.sin(np.pi * X).sum(axis=1), np.cos(np.pi * X).sum(axis=1)])


def _omni_test_reference() -> Reference:
    s = np.linspace(0, 0.5, 22)
    # The official sample reaches 600 rows by repeating the first point of six sets.
    sets = [
        np.add(corner, (np.r_[0, s] if 1 <= number <= 6 else s)[:, None])
        for number, corner in enumerate(product((1, 3, 5), repeat=3))
    ]
    f1 = np.linspace(-3, 0, 600)
    return stack_sets(sets, [np.column_stack([f1, -np.sqrt(9 - f1**2)])])


def omni_test_problem() -> Problem:
    return Problem(omni_test, [0] * 3, [6] * 3, n_obj=2, reference=_omni_test_reference, hv_ref=(4.4, 4.4))
