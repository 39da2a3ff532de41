"""Multi-Polygon (Ishibuchi, Peng and Shang, 2019): be near every corner of any of four equal polygons.

The polygons lie in a plane, which is lifted into D dimensions by repeating its two coordinates.
"""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.geometry import grid
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference, stack_sets

_CENTRES = np.array([(0.0, 0.0), (5.0, 0.0), (0.0, 5.0), (5.0, 5.0)])  # each polygon has radius 1
_BOUND = 100  # every variable runs from -100 to 100
_GRID_TICKS = np.linspace(-2, 10, 150)  # the official grid, along each axis of the plane
_SEARCH_RADIUS = 1.1  # no node of a polygon is this far from its centre, so the others need no test
_ON_EDGE = 1e-12  # a node on an edge counts as inside, despite rounding


def _corners(n_obj: int) -> Array:
    """The (4, M, 2) corners of the polygons, clockwise."""
    angles = 2 * np.pi * np.arange(1, n_obj + 1) / n_obj
    around_origin = np.column_stack([np.sin(angles), np.cos(angles)])
    return _CENTRES[:, None] + around_origin


def _lifted(points: Array, n_var: int) -> Array:
    """Turn each point (a, b) into (a, b, a, b, ...), with `n_var` coordinates."""
    return points.take(np.arange(n_var) % 2, axis=-1)


def _objectives(X: Array, corners: Array) -> Array:
    """Objective i is the distance to the nearest copy of corner i. The lifted `corners` have shape (4, M, D)."""
    offsets = X[:, None, None] - corners
    squared_distances = (offsets**2).sum(axis=3)  # (solutions, polygons, corners)
    return np.sqrt(squared_distances.min(axis=1))


def _is_inside(points: Array, corners: Array) -> Array:
    """A mask of the (n, 2) points that lie in the convex polygon with these (M, 2) clockwise corners."""
    edges = np.roll(corners, -1, axis=0) - corners
    offsets = points[:, None] - corners
    # This cross product is positive for a point to the left of an edge, which is outside.
    to_the_left = edges[:, 0] * offsets[..., 1] - edges[:, 1] * offsets[..., 0]
    return (to_the_left <= _ON_EDGE).all(axis=1)


def _reference(n_obj: int, n_var: int) -> Reference:
    """The nodes of the official grid that lie in each polygon, lifted."""
    nodes = np.column_stack(grid(_GRID_TICKS, _GRID_TICKS))
    polygons = _corners(n_obj)
    sets = []
    for centre, corners in zip(_CENTRES, polygons):
        is_near = (np.abs(nodes - centre) <= _SEARCH_RADIUS).all(axis=1)
        near = nodes[is_near]
        inside = near[_is_inside(near, corners)]
        sets.append(_lifted(inside, n_var))

    lifted_corners = _lifted(polygons, n_var)
    fronts = [_objectives(X, lifted_corners) for X in sets]
    return stack_sets(sets, fronts)


def polygon_problem(n_obj: int, n_var: int) -> Problem:
    """Make a Multi-Polygon problem of any size.

    Parameters
    ----------
    n_obj : int
        The number of objectives, which is the number of corners of each polygon. At least 3.
    n_var : int
        The number of variables, at least 2. The official code takes only even numbers; an odd one is our extension.

    Returns
    -------
    Problem
        A problem with four equivalent Pareto sets, one for each polygon.

    Raises
    ------
    ValueError
        If either number is too small.

    Examples
    --------
    >>> problem = polygon_problem(5, 6)
    >>> problem.n_obj, problem.n_var, problem.reference().n_sets
    (5, 6, 4)
    """
    if n_obj < 3 or n_var < 2:
        raise ValueError(f"Multi-Polygon needs at least 3 objectives and 2 variables; got {n_obj} and {n_var}")
    lifted_corners = _lifted(_corners(n_obj), n_var)
    lifted_radius = (n_var / 2) ** 0.5
    problem = Problem(
        partial(_objectives, corners=lifted_corners),
        lower=[-_BOUND] * n_var,
        upper=[_BOUND] * n_var,
        n_obj=n_obj,
        reference=partial(_reference, n_obj, n_var),
        reach=0.25 * lifted_radius / (2 * _BOUND),  # a quarter of the radius, as a share of the side of the box
    )
    problem.origin = "published instance" if n_var % 2 == 0 else "our extension"
    return problem
