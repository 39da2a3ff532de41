"""Eight constrained CMMF problems (Liang, Lin, Yue et al., 2022).

Each folds the plane of its variables (x, y) onto coordinates (u, v), so that several regions become equivalent.
The angle θ of (u, v), scaled to run from 0 to 1, is the place on the front. The objectives grow with the square of
an error E, which is 0 on a curve.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference, stack_sets

CMMF = (4, 5, 6, 7, 9, 14, 15, 17)

# The lower and the upper corner of the box, and the hypervolume's reference value in both objectives.
_USUAL_BOX = ([-1, -1], [1, 1])
_OTHER_BOXES = {4: ([-1, 0], [1, 1]), 9: ([0, 0], [2, 2]), 15: ([-1, 0], [1, 1])}
_USUAL_HV_REF = 1.1
_OTHER_HV_REFS = {14: 1.19918226131, 15: 1.65, 17: 2.2}

# The value of u² + v² at which E is 0. CMMF6 and CMMF9 have ellipses instead of circles.
_SQUARED_RADIUS = {4: 0.96, 5: 0.64, 7: 0.96, 14: 0.64, 15: 1.0, 17: 1.0}
_LEFT_SQUARED_RADIUS = 0.25  # CMMF7 and CMMF14 have a second circle where x <= -0.5

_EPS = 2.0**-52  # makes an inequality strict
_INSIDE = 1e-13  # moves a set that lies on a border to the feasible side of any rounding
_POINTS_PER_SET = 500


class _Points(NamedTuple):
    """Solutions in their own coordinates and in the folded ones. Each field has shape (n,)."""

    x: Array
    y: Array
    u: Array
    v: Array
    theta: Array


def _folded(X: Array, number: int) -> _Points:
    x, y = X.T
    v = np.abs(y)
    if number in (4, 15):
        u = np.where(x < 0, x + 1, x)
    elif number in (7, 14):
        u = np.abs(np.where(x <= -0.5, x + 0.5, x))
    elif number == 9:
        u = np.abs(x - 1)
    elif number == 17:
        in_first_quadrant = (x >= 0) & (y >= 0)
        u = np.where(in_first_quadrant, x, 1 - np.abs(x))
        v_above_axis = np.where(x < 0, 1 - y, y)
        v = np.where(y < 0, 1 + y, v_above_axis)
    else:
        u = np.abs(x)

    is_upright = u == 0
    if number == 17:
        is_upright |= (x == 0) | (np.abs(x) == 1)
    theta = np.where(is_upright, 1, 2 / np.pi * np.arctan2(v, u))
    return _Points(x, y, u, v, theta)


def _error(points: _Points, number: int) -> Array:
    """E, which is 0 on the curve that attracts the search."""
    x, y, u, v, _ = points
    if number == 6:
        return 1 / 16 - (u**2 / 4 + v**2)
    if number == 9:
        left = 4 - 4 * u**2 - v**2
        right = 4 - 4 * (2 - x) ** 2 - (2 - y) ** 2
        return np.where(x <= 1, left, right)
    if number in (7, 14):
        squared_radius = np.where(x <= -0.5, _LEFT_SQUARED_RADIUS, _SQUARED_RADIUS[number])
        return squared_radius - (u**2 + v**2)
    return _SQUARED_RADIUS[number] - (u**2 + v**2)


def _direction(theta: Array) -> tuple[Array, Array]:
    """The cosine and the sine of the angle that θ stands for."""
    angle = np.pi / 2 * theta
    return np.cos(angle), np.sin(angle)


def _front(theta: Array, number: int) -> Array:
    """The (n, 2) objectives where E is 0: a line, a convex arc or a concave arc."""
    if number in (5, 17):
        return np.column_stack([1 - theta, theta])
    arc = np.column_stack(_direction(theta))
    if number in (4, 7):
        return 1 - arc
    return arc


def _objectives(X: Array, number: int) -> Array:
    points = _folded(X, number)
    factor = 1 + _error(points, number) ** 2
    return factor[:, None] * _front(points.theta, number)


# The constraints of each problem, as a list of (n,) arrays in the official order.


def _middle_third(theta: Array) -> list[Array]:
    """Two constraints that keep θ between 1/3 and 2/3."""
    return [theta - 2 / 3, 1 / 3 - theta]


def _cmmf4_constraints(points: _Points) -> list[Array]:
    r = points.u**2 + points.v**2
    inner_ring = [r - 0.36, 0.04 - r]
    outer_ring = [r - 1, 0.64 - r]
    nearer_ring = np.where(r <= 0.49, inner_ring, outer_ring)
    return [-points.y, *nearer_ring]


def _cmmf5_constraints(points: _Points) -> list[Array]:
    x, y, _, _, theta = points
    s = x**2 + y**2

    # θ must lie in [0, 0.25] or in [0.75, 1].
    too_steep = np.where(theta <= 0.5, theta - 0.25, theta - 1)
    too_flat = np.where(theta <= 0.5, -theta, 0.75 - theta)

    first_quadrant = [too_flat, too_steep, 0.5 - x - y, x + y - 1.5]
    third_quadrant = [too_steep, too_flat, s - 0.81, 0.49 - s]
    by_quadrant = np.where((x >= 0) & (y >= 0), first_quadrant, 0)
    by_quadrant = np.where((x <= 0) & (y <= 0), third_quadrant, by_quadrant)
    return [_EPS - x * y, *by_quadrant]


def _cmmf6_constraints(points: _Points) -> list[Array]:
    z = points.u**2 / 4 + points.v**2
    return [*_middle_third(points.theta), 1 / 25 - z, z - 1 / 9]


def _cmmf7_constraints(points: _Points) -> list[Array]:
    x, y, _, v, _ = points
    s = x**2 + y**2
    return [x * y + _EPS, 0.5 - s, s - 1, v - np.abs(x)]


def _cmmf9_constraints(points: _Points) -> list[Array]:
    error = _error(points, 9)
    return [*_middle_third(points.theta), error - 0.04, -error - 0.04]


def _cmmf14_constraints(points: _Points) -> list[Array]:
    x, y, _, v, _ = points
    s = x**2 + y**2
    z = (x + 0.5) ** 2 + y**2
    left = [0.0361 - z, z - 0.04, x + 0.5, x + 0.5 + y]
    right = [v - np.abs(x), 0.85 - s, s - 0.86, np.zeros(len(x))]
    by_side = np.where(x <= 0, left, right)
    return [x * y + _EPS, *by_side]


def _cmmf15_constraints(points: _Points) -> list[Array]:
    _, _, u, v, theta = points
    return [*_middle_third(theta), u**2 + 4 * v**2 - 1, 0.75 - u**2 - 3 * v**2]


def _cmmf17_constraints(points: _Points) -> list[Array]:
    x, y, u, v, _ = points
    first_quadrant = np.array([np.sqrt(8) * u**4 - v, v - 2 * u**3])
    second_quadrant = first_quadrant[::-1]
    above_axis = np.where(x < 0, second_quadrant, first_quadrant)
    below_axis = [np.cbrt(u / 2) - v, v - (np.abs(u) / np.sqrt(8)) ** 0.25]
    return list(np.where(y < 0, below_axis, above_axis))


_CONSTRAINTS_OF: dict[int, Callable[[_Points], list[Array]]] = {
    4: _cmmf4_constraints,
    5: _cmmf5_constraints,
    6: _cmmf6_constraints,
    7: _cmmf7_constraints,
    9: _cmmf9_constraints,
    14: _cmmf14_constraints,
    15: _cmmf15_constraints,
    17: _cmmf17_constraints,
}


def _constraints(X: Array, number: int) -> Array:
    points = _folded(X, number)
    columns = _CONSTRAINTS_OF[number](points)
    return np.column_stack(columns)


def _between(first: float, last: float) -> Array:
    """Evenly spaced values, without the two ends, which often break a constraint."""
    return np.linspace(first, last, _POINTS_PER_SET + 2)[1:-1]


def _arc(level: float, thetas: tuple[float, float], weights: tuple[float, float] = (1, 1)) -> Array:
    """Rows (u, v) on the curve a·u² + b·v² = level, for `weights` (a, b), between two values of θ."""
    theta = _between(*thetas)
    direction = np.array(_direction(theta)).T
    level_at_radius_1 = (direction**2 * weights).sum(axis=1, keepdims=True)
    radius = np.sqrt(level / level_at_radius_1)
    return direction * radius


def _pareto_sets(number: int) -> list[Array]:
    """A sample of each Pareto set. Most are arcs in (u, v), mirrored and shifted back to (x, y)."""
    if number == 4:
        arc = _arc(0.96, thetas=(0, 1))
        return [arc, arc - (1, 0)]
    if number == 5:
        flat = _arc(0.64, thetas=(0, 0.25))
        steep = _arc(0.64, thetas=(0.75, 1))
        return [flat, steep, -flat, -steep]
    if number == 6:
        arc = _arc(1 / 16, thetas=(1 / 3, 2 / 3), weights=(0.25, 1))
        quadrants = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
        return [arc * signs for signs in quadrants]
    if number == 7:
        right = _arc(0.96, thetas=(0, 0.5)) * (1, -1)
        left = _arc(0.25, thetas=(0, 1)) * (-1, 1) - (0.5, 0)
        return [right, left]
    if number == 9:
        left = _arc(4, thetas=(1 / 3, 2 / 3), weights=(4, 1)) * (-1, 1) + (1, 0)
        cos, sin = _direction(_between(1 / 3, 2 / 3))
        radius = 2 / (2 * cos + sin + 2 * np.sqrt(cos * sin))  # where the ray first meets 4(1 - u)² + (2 - v)² = 4
        right = np.column_stack([1 + radius * cos, radius * sin])
        return [left, right]
    if number == 14:
        right = _arc(0.85 + _INSIDE, thetas=(0, 0.5)) * (1, -1)
        left = _arc(0.04 - _INSIDE, thetas=(0, 0.5)) * (-1, 1) - (0.5, 0)
        return [right, left]
    if number == 15:
        arc = _arc(1 - _INSIDE, thetas=(1 / 3, 2 / 3), weights=(1, 4))
        return [arc, arc - (1, 0)]

    # CMMF17 has a copy of the curve w = √8·t⁴ in each quadrant.
    t = _between(0, np.sqrt(0.5))
    w = np.sqrt(8) * t**4 + _INSIDE
    return [
        np.column_stack([t, w]),
        np.column_stack([t - 1, 1 - w]),
        np.column_stack([w - 1, t - 1]),
        np.column_stack([1 - w, t - 1]),
    ]


def _reference(number: int) -> Reference:
    sets = _pareto_sets(number)
    fronts = [_objectives(X, number) for X in sets]
    return stack_sets(sets, fronts)


def cmmf_problem(number: int) -> Problem:
    """The problem with this `number`, one of `CMMF`: 2 variables, 2 objectives, and 2 to 5 constraints."""
    lower, upper = _OTHER_BOXES.get(number, _USUAL_BOX)
    hv_ref = _OTHER_HV_REFS.get(number, _USUAL_HV_REF)
    problem = Problem(
        partial(_objectives, number=number),
        lower,
        upper,
        n_obj=2,
        constraints=partial(_constraints, number=number),
        reference=partial(_reference, number),
        hv_ref=[hv_ref, hv_ref],
        reach=0.01,
    )
    problem.origin = "published instance"
    return problem
