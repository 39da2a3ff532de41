"""Problems and checks that the tests of workers, checkpoints and pasts share."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import two_wells

import mmo_core as mmo

BOX = [-2, -1], [2, 1]
SIZES = {"pop_size": 20, "max_evals": 400, "seed": 1}


def problem_of(kind):
    """Its functions are local, so that a worker gets them by value."""

    def f(x):
        x1, x2 = np.transpose(x)
        return np.transpose([x1 * x1 + x2 * x2, (np.abs(x1) - 1) * (np.abs(x1) - 1) + x2 * x2])

    def fragile(x):
        if np.any(np.transpose(x)[1] > 0.9):
            raise ArithmeticError("too high")
        return f(x)

    def g(x):
        return np.nan if x[1] < -0.5 else x[0] - 0.5

    return {
        "plain": mmo.Problem(f, *BOX),
        "constrained": mmo.Problem(f, *BOX, constraints=lambda x: x[0] - 0.5, vectorized=False),
        "failing batches": mmo.Problem(fragile, *BOX, on_failure="infeasible"),
        "failing points": mmo.Problem(fragile, *BOX, constraints=g, vectorized=False, on_failure="infeasible"),
    }[kind]


every_kind = pytest.mark.parametrize("kind", ["plain", "constrained", "failing batches", "failing points"])
two_algorithms = pytest.mark.parametrize("algorithm", ["sieve", "mmoea_dc"])


def assert_same(result, expected):
    for field in ("X", "F", "G", "n_evals", "n_failed"):
        assert_array_equal(getattr(result, field), getattr(expected, field))
    assert result.evaluations.equals(expected.evaluations)


def counted(f=two_wells, box=BOX, **options):
    """A problem, and the list of all the designs that its function has been given."""
    seen = []
    return mmo.Problem(lambda X: (seen.extend(np.atleast_2d(X).tolist()), f(X))[1], *box, **options), seen


def two_stretches(X, second=8):
    """Its Pareto sets are from 1 to 2 and from `second` to `second` + 1."""
    return np.minimum(np.abs(X - [1, 2]), np.abs(X - [second, second + 1]))


def half_mended(is_mended):
    """It always fails between its two stretches, and until it is mended on the second of them too."""

    def f(x):
        if 3 < x[0] < 7.9:
            raise RuntimeError("no convergence")
        return two_stretches(x) if is_mended or x[0] < 5 else {}["typo"]

    return mmo.Problem(f, [0], [10], vectorized=False, on_failure="infeasible")
