"""Path (Li, Wang, Zhang and Lu, 2026, no. 17), with our constants: six waypoints around four round obstacles.

The variables are x and y of each waypoint in turn. The objectives are the length of the path, and its exposure to
the obstacles. A Pareto set is a route: the sides on which a path passes the two large obstacles.
"""

from functools import cache

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.geometry import segment_distance
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference
from mmo_core.problems.stored import read_reference

MAP_WIDTH = 10
MAP_HEIGHT = 7
START = (0.0, 3.5)
GOAL = (10.0, 3.5)
N_WAYPOINTS = 6

# The obstacles. The first two are large, and lie on the straight line from the start to the goal.
CENTRES = np.array([(3, 3.5), (7, 3.5), (5, 1), (5, 6)])
RADII = np.array([1, 1.2, 0.6, 0.6])
_SAFE_DISTANCE = 0.8  # a leg that keeps this far from an obstacle is not exposed to it

# The routes, by how they pass the two large obstacles.
ABOVE_BOTH = 0
BELOW_BOTH = 1
ABOVE_THEN_BELOW = 2
BELOW_THEN_ABOVE = 3
_NO_ROUTE = -1

_FRONT_SCALE = np.array([3.1, 5.1])  # the range of the reference front
_NEAR_FRONT = 0.1  # how much worse than a point of its front a path may be, as a share of each objective's range


def _corners(X: Array) -> Array:
    """The (n, 8, 2) start, waypoints and goal."""
    corners = np.empty((len(X), N_WAYPOINTS + 2, 2))
    corners[:, 0] = START
    corners[:, 1:-1] = X.reshape(-1, N_WAYPOINTS, 2)
    corners[:, -1] = GOAL
    return corners


def intrusions(X: Array) -> Array:
    """How far each of the 7 legs of the (n, 12) paths cuts into each of the 4 obstacles.

    The result has shape (n, 4, 7), and is negative where a leg keeps clear.
    """
    corners = _corners(X)
    leg_starts = corners[:, None, :-1]
    leg_ends = corners[:, None, 1:]
    distances = segment_distance(CENTRES[:, None], leg_starts, leg_ends)
    return RADII[:, None] - distances


def _objectives(X: Array) -> Array:
    legs = np.diff(_corners(X), axis=1)
    length = np.linalg.norm(legs, axis=2).sum(axis=1)
    too_close_by = np.maximum(intrusions(X) + _SAFE_DISTANCE, 0)
    exposure = (too_close_by**2).sum(axis=(1, 2))
    return np.column_stack([length, exposure])


def _constraints(X: Array) -> Array:
    """The deepest cut into each obstacle."""
    return intrusions(X).max(axis=2)


def _passes_above(corners: Array, centre: Array) -> Array:
    """Whether each path is above an obstacle's `centre` when it first reaches the centre's x."""
    centre_x, centre_y = centre
    rows = np.arange(len(corners))
    first_past = (corners[..., 0] >= centre_x).argmax(axis=1)
    x0, y0 = corners[rows, first_past - 1].T
    x1, y1 = corners[rows, first_past].T
    y_at_centre = y0 + (y1 - y0) * (centre_x - x0) / (x1 - x0)
    return y_at_centre > centre_y


def route(X: Array) -> Array:
    """The (n,) routes of the (n, 12) paths, from `ABOVE_BOTH` (0) to `BELOW_THEN_ABOVE` (3)."""
    corners = _corners(X)
    above_first = _passes_above(corners, CENTRES[0])
    above_second = _passes_above(corners, CENTRES[1])
    if_above_first = np.where(above_second, ABOVE_BOTH, ABOVE_THEN_BELOW)
    if_below_first = np.where(above_second, BELOW_THEN_ABOVE, BELOW_BOTH)
    return np.where(above_first, if_above_first, if_below_first)


@cache
def _reference() -> Reference:
    return read_reference("Path", _objectives)


def _route_reached(X: Array) -> Array:
    """The route of each feasible path that is near that route's front, and -1 for the others."""
    known = _reference()
    routes = route(X)

    # Compare every path (rows) with every reference point (columns).
    scaled_differences = (_objectives(X)[:, None] - known.F) / _FRONT_SCALE
    nearly_as_good = scaled_differences.max(axis=2) <= _NEAR_FRONT
    on_same_route = routes[:, None] == known.sets

    is_near_front = (nearly_as_good & on_same_route).any(axis=1)
    is_feasible = (_constraints(X) <= 0).all(axis=1)
    return np.where(is_near_front & is_feasible, routes, _NO_ROUTE)


def path_problem() -> Problem:
    """Path: 12 variables, 2 objectives and 4 constraints."""
    variables = []
    for number in range(1, N_WAYPOINTS + 1):
        variables += [f"x{number}", f"y{number}"]
    problem = Problem(
        _objectives,
        lower=[0, 0] * N_WAYPOINTS,
        upper=[MAP_WIDTH, MAP_HEIGHT] * N_WAYPOINTS,
        n_obj=2,
        constraints=_constraints,
        variables=variables,
        objectives=["length", "exposure"],
        reference=_reference,
    )
    problem.origin = "published model with our constants"
    problem.front_scale = _FRONT_SCALE.copy()
    problem.set_of = _route_reached
    return problem
