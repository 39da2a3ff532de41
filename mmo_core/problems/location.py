"""Location (Liang, Lin, Yue et al., 2022): a plot close to three kinds of amenity, off the water and the roads."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.stored import read_reference


def _half_step(degrees: float) -> Array:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]) / 2


_P, _Q = np.array([0.78, 1.48]), np.array([2.02, 0.56])

# The (x, y) of every amenity: objective i is the distance to the nearest row of SITES[i].
SITES: tuple[Array, ...] = (
    np.array([(0.1, 1.4), _P, _Q, _Q + _half_step(45) + _half_step(105), (0.75, 0.47)]),
    np.array([(0.1, 0.9), _P + _half_step(-70), _Q + _half_step(45), (0.34, 0.095)]),
    np.array([
        (0.533, 1.15), _P + _half_step(-70) + _half_step(50), _Q + _half_step(105), (0.995, 0.775), (0.925, 0.05),
        (1.965, 0.165), (1.62, 1.34), (1.45, 0.445), (2.335, 0.2), (0.325, 0.715),
    ]),
)  # fmt: skip
_ALL_SITES, _FIRST_OF_KIND = np.vstack(SITES), np.cumsum([0, *map(len, SITES[:-1])])

_WEST, _EAST = 0.0951, 0.72  # the ends of the lake
_RIVER_BAND = 0.11  # the river's slope stays under 1.36, so a point within 0.06 of it is within this in y
_BRIDGE = np.array([(0.4, 0.96), (0.83, 1.175)])
_ROUNDABOUTS, _ROUNDABOUT_RADII = np.array([(2.07, 0.24), (1.52, 1.29)]), np.array([0.06, 0.05])
# Per road: the variable that runs across it, then its two edges and centre line, then its open ends.
_ACROSS = np.array([0, 0, 0, 1, 1, 1])
_ROADS = np.array([
    (0.8, 0.86, 0.83, -np.inf, np.inf),
    (1.5, 1.54, 1.52, -np.inf, np.inf),
    (2.04, 2.1, 2.07, -np.inf, np.inf),
    (1.28, 1.3, 1.29, 0.86, 2.04),
    (1.1, 1.12, 1.11, 2.1, np.inf),
    (0.23, 0.25, 0.24, 0.86, np.inf),
]).T  # fmt: skip


def _river(t: Array) -> Array:
    z = 0.7 * t
    bends = 0.1543 * np.sin(2.787 * z + 1.199) + 0.1718 * np.sin(4.375 * z + 1.241)
    return 0.42 + 0.5387 * np.sin(0.4465 * z + 2.06) + bends + 0.04322 * np.sin(11.78 * z + 1.893)


def _south(t: Array) -> Array:
    return (((-0.5756 * t + 0.5603) * t + 0.7404) * t - 0.6413) * t + 0.2269


def _north(t: Array) -> Array:
    bays = 0.1703 * np.sin(19.14 * t - 5.126) + 0.1867 * np.sin(19.97 * t + 3.978)
    return 0.4944 * np.sin(3.694 * t + 0.1075) + bays


def segment_distance(points: Array, start: Array, end: Array) -> Array:
    """The distance from points to segments, which may have no length. The last axis is (x, y); others broadcast."""
    leg, offset = end - start, points - start
    share = (offset * leg).sum(axis=-1) / np.maximum((leg * leg).sum(axis=-1), 1e-300)
    gap = offset - np.minimum(np.maximum(share, 0), 1)[..., None] * leg
    return np.hypot(gap[..., 0], gap[..., 1])


@cache
def _polyline(curve: Callable[[Array], Array], first: float, last: float) -> tuple[Array, Any]:
    """A curve's vertices, 0.0001 apart in x, and a tree to search them."""
    from scipy.spatial import KDTree  # a slow import that other problems do not need

    t = np.linspace(first, last, round((last - first) / 1e-4) + 1)
    vertices = np.column_stack([t, curve(t)])
    return vertices, KDTree(vertices, leafsize=64)


def _curve_distance(points: Array, curve: Callable[[Array], Array], first: float, last: float) -> Array:
    """The distance to the two segments that meet at the nearest vertex."""
    vertices, tree = _polyline(curve, first, last)
    nearest = tree.query(points)[1][:, None]
    neighbours = vertices.take(nearest + (-1, 1), axis=0, mode="clip")
    return segment_distance(points[:, None], vertices[nearest], neighbours).min(axis=1)


def _shore_distance(points: Array) -> Array:
    south, north = _polyline(_south, _WEST, _EAST)[0], _polyline(_north, _WEST, _EAST)[0]
    diagonal = segment_distance(points, south[-1], north[0])  # a slip of the official code, kept
    return np.min([diagonal, *(_curve_distance(points, shore, _WEST, _EAST) for shore in (_south, _north))], axis=0)


def _objectives(X: Array) -> Array:
    squares = (X[:, :1] - _ALL_SITES[:, 0]) ** 2 + (X[:, 1:] - _ALL_SITES[:, 1]) ** 2
    return np.sqrt(np.minimum.reduceat(squares, _FIRST_OF_KIND, axis=1))


def _constraints(X: Array) -> Array:
    """1 / (d + 0.001) inside each of the eleven zones, and 0 outside, where d is left infinite."""
    x, y = X.T
    d = np.full((len(X), 11), np.inf)

    rows = np.flatnonzero(np.abs(y - _river(x)) <= _RIVER_BAND)
    if len(rows):
        to_river = _curve_distance(X[rows], _river, 0.0, 2.5)
        d[rows, 0] = np.where(to_river <= 0.06, to_river, np.inf)

    rows = np.flatnonzero((x >= _WEST) & (x <= _EAST) & (y <= 0.86))  # the north shore's waves add up to less
    if len(rows):
        rows = rows[(y[rows] >= _south(x[rows])) & (y[rows] <= _north(x[rows]))]
    if len(rows):
        d[rows, 1] = _shore_distance(X[rows])

    rows = np.flatnonzero((x <= 0.9) & (y >= 0.89) & (y <= 1.2))
    if len(rows):
        to_bridge = segment_distance(X[rows], *_BRIDGE)
        d[rows, 2] = np.where(to_bridge <= 0.06, to_bridge, np.inf)

    across, along = X[:, _ACROSS], X[:, 1 - _ACROSS]
    low, high, centre, start, end = _ROADS
    on_road = (across >= low) & (across <= high) & (along > start) & (along < end)
    d[:, 3:9] = np.where(on_road, np.abs(across - centre), np.inf)

    to_roundabout = np.hypot(X[:, :1] - _ROUNDABOUTS[:, 0], X[:, 1:] - _ROUNDABOUTS[:, 1])
    d[:, 9:] = np.where(to_roundabout <= _ROUNDABOUT_RADII, to_roundabout, np.inf)
    return 1 / (d + 0.001)


def location_problem() -> Problem:
    problem = Problem(
        _objectives,
        [0, 0],
        [2.5, 1.5],
        n_obj=3,
        constraints=_constraints,
        variables=["x", "y"],
        objectives=["distance_a", "distance_b", "distance_c"],
        reference=partial(read_reference, "Location", _objectives),
        reach=0.01,
    )
    problem.origin, problem.front_scale = "published instance", np.array([0.54, 0.766, 0.495])
    return problem
