"""Multi-Polygon (Ishibuchi, Peng and Shang, 2019): be near every corner of any of four equal polygons."""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem, Reference, stack_sets

_CENTRES = np.array([(0.0, 0.0), (5.0, 0.0), (0.0, 5.0), (5.0, 5.0)])


def _corners(n_obj: int) -> Array:
    """The (4, M, 2) corners of the polygons, clockwise."""
    angles = 2 * np.pi * np.arange(1, n_obj + 1) / n_obj
    return _CENTRES[:, None] + np.column_stack([np.sin(angles), np.cos(angles)])


def _lifted(points: Array, n_var: int) -> Array:
    """(a, b) as (a, b, a, b, ...)."""
    return points.take(np.arange(n_var) % 2, axis=-1)


def _objectives(X: Array, corners: Array) -> Array:
    return np.sqrt(((X[:, None, None] - corners) ** 2).sum(axis=3).min(axis=1))


def _reference(n_obj: int, n_var: int) -> Reference:
    ticks = np.linspace(-2, 10, 150)
    nodes = np.column_stack([np.repeat(ticks, 150), np.tile(ticks, 150)])
    sets = []
    for centre, corners in zip(_CENTRES, _corners(n_obj)):
        near = nodes[(np.abs(nodes - centre) <= 1.1).all(axis=1)]
        edges, offsets = np.roll(corners, -1, axis=0) - corners, near[:, None] - corners
        to_the_left = edges[:, 0] * offsets[..., 1] - edges[:, 1] * offsets[..., 0]
        sets.append(_lifted(near[(to_the_left <= 1e-12).all(axis=1)], n_var))
    return stack_sets(sets, [_objectives(X, _lifted(_corners(n_obj), n_var)) for X in sets])


def polygon_problem(n_obj: int, n_var: int) -> Problem:
    """Polygons of `n_obj` corners in a plane of `n_var` dimensions. The official code takes even `n_var` only."""
    if n_obj < 3 or n_var < 2:
        raise ValueError(f"Multi-Polygon needs at least 3 objectives and 2 variables; got {n_obj} and {n_var}")
    problem = Problem(
        partial(_objectives, corners=_lifted(_corners(n_obj), n_var)),
        [-100] * n_var,
        [100] * n_var,
        n_obj=n_obj,
        reference=partial(_reference, n_obj, n_var),
        reach=0.25 * (n_var / 2) ** 0.5 / 200,  # a quarter of a lifted polygon's radius
    )
    problem.origin = "our extension" if n_var % 2 else "published instance"
    return problem
