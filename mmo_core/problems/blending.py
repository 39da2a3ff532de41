"""Blending (Li, Wang, Zhang and Lu, 2026, no. 16): two feeds mix in a pool that serves two orders."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem, Reference, stack_sets


def _in_batches(X: Array) -> Array:
    """The solutions with x3, the first order's share of the pool, rounded to the batches of 25 that it goes in."""
    return np.column_stack([X[:, :2], 25 * np.floor(X[:, 2] / 25 + 0.5)])


def _objectives(X: Array) -> Array:
    a, b, _ = X.T
    top_up = 150 - (a + b)
    cost = 6 * np.minimum(a, 45) + 8 * np.maximum(a - 45, 0) + 13 * b + 11 * top_up
    return np.column_stack([cost, 3 * a + b + 1.4 * top_up])


def _constraints(X: Array) -> Array:
    a, b, first = _in_batches(X).T
    pool = a + b
    second, content = pool - first, (3 * a + b) / np.maximum(pool, 1e-12)
    sulphur = [content * share + 1.4 * (75 - share) - 165 for share in (first, second)]
    return np.column_stack([*sulphur, -second, second - 75, pool - 150])


def _line(start: tuple[float, ...], end: tuple[float, ...], rows: int) -> Array:
    return np.linspace(start, end, rows)


def _reference() -> Reference:
    sets = [
        np.vstack([_line((0, 75, 0), (0, 0, 0), 301), _line((0.25, 0, 0), (37.5, 0, 0), 150)]),
        _line((0, 25, 25), (0, 100, 25), 301),
        _line((25, 0, 25), (62.5, 0, 25), 151),
        _line((0, 50, 50), (0, 125, 50), 301),
        _line((76, 19, 50), (80, 20, 50), 5),
        _line((0, 75, 75), (0, 150, 75), 301),
    ]
    return stack_sets(sets, [_objectives(X) for X in sets])


def blending_problem() -> Problem:
    problem = Problem(
        _objectives,
        [0, 0, 0],
        [150, 150, 75],
        n_obj=2,
        constraints=_constraints,
        variables=["feed_a", "feed_b", "split"],
        objectives=["cost", "sulphur"],
        reference=_reference,
        reach=0.02,
    )
    problem.origin, problem.front_scale = "published instance", np.array([590.0, 180.0])
    problem.canonical = _in_batches
    return problem
