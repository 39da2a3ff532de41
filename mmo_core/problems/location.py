"""Location (Liang, Lin, Yue et al., 2022): a plot close to three kinds of amenity, off the water and the roads.

Eleven zones cannot be built on, and each is a constraint: a river, a lake, a bridge, six roads and two roundabouts.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.geometry import segment_distance
from mmo_core.problems.problem import Problem
from mmo_core.problems.stored import read_reference

MAP_WIDTH = 2.5
MAP_HEIGHT = 1.5


def _half_step(degrees: float) -> Array:
    """A step of length 0.5 in the given direction."""
    angle = np.radians(degrees)
    return np.array([np.cos(angle), np.sin(angle)]) / 2


# Two amenities from which several others are placed by steps.
_P = np.array([0.78, 1.48])
_Q = np.array([2.02, 0.56])

_SITES_A = np.array(
    [
        (0.1, 1.4),
        _P,
        _Q,
        _Q + _half_step(45) + _half_step(105),
        (0.75, 0.47),
    ]
)
_SITES_B = np.array(
    [
        (0.1, 0.9),
        _P + _half_step(-70),
        _Q + _half_step(45),
        (0.34, 0.095),
    ]
)
_SITES_C = np.array(
    [
        (0.533, 1.15),
        _P + _half_step(-70) + _half_step(50),
        _Q + _half_step(105),
        (0.995, 0.775),
        (0.925, 0.05),
        (1.965, 0.165),
        (1.62, 1.34),
        (1.45, 0.445),
        (2.335, 0.2),
        (0.325, 0.715),
    ]
)

# The (x, y) of every amenity: objective i is the distance to the nearest row of SITES[i].
SITES: tuple[Array, ...] = (_SITES_A, _SITES_B, _SITES_C)
_ALL_SITES = np.vstack(SITES)
_FIRST_ROW_OF_KIND = np.array([0, len(_SITES_A), len(_SITES_A) + len(_SITES_B)])

_N_ZONES = 11
_SOFTENING = 0.001  # a constraint is 1 / (distance + this), which stays finite at distance 0
_CURVE_STEP = 1e-4  # the river and the shores are polylines with vertices this far apart in x

_RIVER_HALF_WIDTH = 0.06
_RIVER_BAND = 0.11  # the river's slope stays under 1.36, so a point in it is within this of its centre line in y

_LAKE_WEST = 0.0951
_LAKE_EAST = 0.72
_LAKE_TOP = 0.86  # the waves of the north shore add up to less than this

_BRIDGE = np.array([(0.4, 0.96), (0.83, 1.175)])  # the ends of its centre line
_BRIDGE_HALF_WIDTH = 0.06
_BRIDGE_TOP = 1.2  # the zone is cut off here
_BRIDGE_BOTTOM = 0.89  # no point of the zone is below this
_BRIDGE_EAST = 0.9  # or east of this

# Three roads run from south to north, and three from west to east. This is the variable that runs across each.
_ACROSS = np.array([0, 0, 0, 1, 1, 1])
_ALONG = 1 - _ACROSS
_ROADS = np.array(
    [
        # Across the road: its two edges and its centre line. Along it: its start and its end.
        (0.8, 0.86, 0.83, -np.inf, np.inf),
        (1.5, 1.54, 1.52, -np.inf, np.inf),
        (2.04, 2.1, 2.07, -np.inf, np.inf),
        (1.28, 1.3, 1.29, 0.86, 2.04),
        (1.1, 1.12, 1.11, 2.1, np.inf),
        (0.23, 0.25, 0.24, 0.86, np.inf),
    ]
)

_ROUNDABOUTS = np.array([(2.07, 0.24), (1.52, 1.29)])
_ROUNDABOUT_RADII = np.array([0.06, 0.05])


def _river(x: Array) -> Array:
    """The y of the river's centre line."""
    z = 0.7 * x
    course = 0.42 + 0.5387 * np.sin(0.4465 * z + 2.06)
    bends = 0.1543 * np.sin(2.787 * z + 1.199) + 0.1718 * np.sin(4.375 * z + 1.241)
    wiggles = 0.04322 * np.sin(11.78 * z + 1.893)
    return course + bends + wiggles


def _south(x: Array) -> Array:
    """The y of the lake's south shore."""
    return (((-0.5756 * x + 0.5603) * x + 0.7404) * x - 0.6413) * x + 0.2269


def _north(x: Array) -> Array:
    """The y of the lake's north shore."""
    bays = 0.1703 * np.sin(19.14 * x - 5.126) + 0.1867 * np.sin(19.97 * x + 3.978)
    return 0.4944 * np.sin(3.694 * x + 0.1075) + bays


@cache
def _polyline(curve: Callable[[Array], Array], first: float, last: float) -> tuple[Array, Any]:
    """The vertices of a curve from x = `first` to x = `last`, and a tree in which to search them."""
    from scipy.spatial import KDTree  # a slow import that other problems do not need

    n_steps = round((last - first) / _CURVE_STEP)
    x = np.linspace(first, last, n_steps + 1)
    vertices = np.column_stack([x, curve(x)])
    return vertices, KDTree(vertices, leafsize=64)


def _curve_distance(points: Array, curve: Callable[[Array], Array], first: float, last: float) -> Array:
    """The distance from each point to a curve, measured to the two segments that meet at the nearest vertex."""
    vertices, tree = _polyline(curve, first, last)
    _, nearest = tree.query(points)
    nearest = nearest[:, None]
    neighbours = vertices.take(nearest + (-1, 1), axis=0, mode="clip")
    to_segments = segment_distance(points[:, None], vertices[nearest], neighbours)
    return to_segments.min(axis=1)


def _shore_distance(points: Array) -> Array:
    to_south = _curve_distance(points, _south, _LAKE_WEST, _LAKE_EAST)
    to_north = _curve_distance(points, _north, _LAKE_WEST, _LAKE_EAST)

    # By a slip, the official code also counts a diagonal of the lake as shore. We keep that.
    south_vertices, _ = _polyline(_south, _LAKE_WEST, _LAKE_EAST)
    north_vertices, _ = _polyline(_north, _LAKE_WEST, _LAKE_EAST)
    to_diagonal = segment_distance(points, south_vertices[-1], north_vertices[0])
    return np.min([to_diagonal, to_south, to_north], axis=0)


def _objectives(X: Array) -> Array:
    dx = X[:, :1] - _ALL_SITES[:, 0]
    dy = X[:, 1:] - _ALL_SITES[:, 1]
    squared_distances = dx**2 + dy**2  # (solutions, sites)
    least_of_each_kind = np.minimum.reduceat(squared_distances, _FIRST_ROW_OF_KIND, axis=1)
    return np.sqrt(least_of_each_kind)


# The next five functions each take the columns of d for one kind of zone, and fill in the rows of the solutions inside.
# The first three save time by measuring only the solutions that a cheap test finds near the zone.


def _measure_river(X: Array, x: Array, y: Array, out: Array) -> None:
    """The distance to the centre line."""
    near = np.flatnonzero(np.abs(y - _river(x)) <= _RIVER_BAND)
    if len(near):
        to_centre = _curve_distance(X[near], _river, 0.0, MAP_WIDTH)
        out[near] = np.where(to_centre <= _RIVER_HALF_WIDTH, to_centre, np.inf)


def _measure_lake(X: Array, x: Array, y: Array, out: Array) -> None:
    """The distance to the shore."""
    near = np.flatnonzero((x >= _LAKE_WEST) & (x <= _LAKE_EAST) & (y <= _LAKE_TOP))
    if len(near):
        between_shores = (y[near] >= _south(x[near])) & (y[near] <= _north(x[near]))
        inside = near[between_shores]
        if len(inside):
            out[inside] = _shore_distance(X[inside])


def _measure_bridge(X: Array, x: Array, y: Array, out: Array) -> None:
    """The distance to the centre line."""
    near = np.flatnonzero((x <= _BRIDGE_EAST) & (y >= _BRIDGE_BOTTOM) & (y <= _BRIDGE_TOP))
    if len(near):
        to_centre = segment_distance(X[near], *_BRIDGE)
        out[near] = np.where(to_centre <= _BRIDGE_HALF_WIDTH, to_centre, np.inf)


def _measure_roads(X: Array, out: Array) -> None:
    """The distance to the centre line, with a column per road."""
    across = X[:, _ACROSS]
    along = X[:, _ALONG]
    low_edge, high_edge, centre, start, end = _ROADS.T
    between_edges = (across >= low_edge) & (across <= high_edge)
    between_ends = (along > start) & (along < end)
    out[:] = np.where(between_edges & between_ends, np.abs(across - centre), np.inf)


def _measure_roundabouts(X: Array, out: Array) -> None:
    """The distance to the centre, with a column per roundabout."""
    dx = X[:, :1] - _ROUNDABOUTS[:, 0]
    dy = X[:, 1:] - _ROUNDABOUTS[:, 1]
    to_centre = np.hypot(dx, dy)
    out[:] = np.where(to_centre <= _ROUNDABOUT_RADII, to_centre, np.inf)


def _constraints(X: Array) -> Array:
    """1 / (d + 0.001) for a distance d inside each of the eleven zones, and 0 outside, where d stays infinite."""
    x, y = X.T
    d = np.full((len(X), _N_ZONES), np.inf)
    _measure_river(X, x, y, out=d[:, 0])
    _measure_lake(X, x, y, out=d[:, 1])
    _measure_bridge(X, x, y, out=d[:, 2])
    _measure_roads(X, out=d[:, 3:9])
    _measure_roundabouts(X, out=d[:, 9:])
    return 1 / (d + _SOFTENING)


def location_problem() -> Problem:
    """Location: 2 variables, 3 objectives and 11 constraints."""
    problem = Problem(
        _objectives,
        lower=[0, 0],
        upper=[MAP_WIDTH, MAP_HEIGHT],
        n_obj=3,
        constraints=_constraints,
        variables=["x", "y"],
        objectives=["distance_a", "distance_b", "distance_c"],
        reference=partial(read_reference, "Location", _objectives),
        reach=0.01,
    )
    problem.origin = "published instance"
    problem.front_scale = np.array([0.54, 0.766, 0.495])  # the range of the reference front
    return problem
