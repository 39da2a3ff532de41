"""Path (Li, Wang, Zhang and Lu, 2026, no. 17), with our constants: six waypoints around four round obstacles."""

from functools import cache

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.location import segment_distance
from mmo_core.problems.problem import Problem, Reference
from mmo_core.problems.stored import read_reference

START, GOAL = (0.0, 3.5), (10.0, 3.5)
CENTRES, RADII = np.array([(3, 3.5), (7, 3.5), (5, 1), (5, 6)]), np.array([1, 1.2, 0.6, 0.6])
_FRONT_SCALE = np.array([3.1, 5.1])
_NEAR_FRONT = 0.1  # how much worse than a point of its front a path may be, as a share of each objective's range


def _corners(X: Array) -> Array:
    """The (n, 8, 2) start, waypoints and goal."""
    corners = np.empty((len(X), 8, 2))
    corners[:, 0], corners[:, 1:-1], corners[:, -1] = START, X.reshape(-1, 6, 2), GOAL
    return corners


def intrusions(X: Array) -> Array:
    """How far each leg cuts into each obstacle, (n, 4, 7); negative where it keeps clear."""
    corners = _corners(X)[:, None]
    return RADII[:, None] - segment_distance(CENTRES[:, None], corners[:, :, :-1], corners[:, :, 1:])


def _objectives(X: Array) -> Array:
    length = np.linalg.norm(np.diff(_corners(X), axis=1), axis=2).sum(axis=1)
    return np.column_stack([length, (np.maximum(intrusions(X) + 0.8, 0) ** 2).sum(axis=(1, 2))])


def _constraints(X: Array) -> Array:
    return intrusions(X).max(axis=2)


def route(X: Array) -> Array:
    """How each path passes the two large obstacles: 0 above both, 1 below both, 2 above then below, 3 the reverse."""
    corners, rows, above = _corners(X), np.arange(len(X)), []
    for gate in CENTRES[:2, 0]:
        past = (corners[..., 0] >= gate).argmax(axis=1)
        (x0, y0), (x1, y1) = corners[rows, past - 1].T, corners[rows, past].T
        above.append(y0 + (y1 - y0) * (gate - x0) / (x1 - x0) > START[1])
    return 2 * (above[0] != above[1]) + ~above[0]


@cache
def _reference() -> Reference:
    return read_reference("Path", _objectives)


def _route_reached(X: Array) -> Array:
    """The route of each feasible path that is near that route's front, and -1 for the others."""
    known, routes = _reference(), route(X)
    excess = ((_objectives(X)[:, None] - known.F) / _FRONT_SCALE).max(axis=2)
    near = ((excess <= _NEAR_FRONT) & (routes[:, None] == known.sets)).any(axis=1)
    return np.where(near & (_constraints(X) <= 0).all(axis=1), routes, -1)


def path_problem() -> Problem:
    problem = Problem(
        _objectives,
        [0, 0] * 6,
        [10, 7] * 6,
        n_obj=2,
        constraints=_constraints,
        variables=[f"{axis}{j}" for j in range(1, 7) for axis in "xy"],
        objectives=["length", "exposure"],
        reference=_reference,
    )
    problem.origin, problem.front_scale = "published model with our constants", _FRONT_SCALE.copy()
    problem.set_of = _route_reached
    return problem
