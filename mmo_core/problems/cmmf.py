"""Eight constrained CMMF problems (Liang, Lin, Yue et al., 2022).

Each folds the plane onto coordinates (u, v). Their angle θ, from 0 to 1, is the place on the front, and the
objectives grow with the square of an error E.
"""

from functools import partial

import numpy as np

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem, Reference, stack_sets

CMMF = (4, 5, 6, 7, 9, 14, 15, 17)
_BOXES = {4: ([-1, 0], [1, 1]), 9: ([0, 0], [2, 2]), 15: ([-1, 0], [1, 1])}
_HV_REFS = {14: 1.19918226131, 15: 1.65, 17: 2.2}
_EPS = 2.0**-52
_INSIDE = 1e-13  # moves a set that lies on a border to the feasible side of any rounding


def _folded(x: Array, y: Array, number: int) -> tuple[Array, Array, Array]:
    """u, v and θ."""
    u, v = np.abs(x), np.abs(y)
    if number in (4, 15):
        u = x + (x < 0)
    elif number in (7, 14):
        u = np.abs(x + 0.5 * (x <= -0.5))
    elif number == 9:
        u = np.abs(x - 1)
    elif number == 17:
        u, v = np.where((x >= 0) & (y >= 0), x, 1 - u), np.where(y < 0, 1 + y, np.where(x < 0, 1 - y, y))
    upright = (u == 0) | (x == 0) | (np.abs(x) == 1) if number == 17 else u == 0
    return u, v, np.where(upright, 1, 2 / np.pi * np.arctan2(v, u))


def _error(x: Array, y: Array, u: Array, v: Array, number: int) -> Array:
    if number == 6:
        return 1 / 16 - (u**2 / 4 + v**2)
    if number == 9:
        return np.where(x <= 1, 4 - 4 * u**2 - v**2, 4 - 4 * (2 - x) ** 2 - (2 - y) ** 2)
    level = {4: 0.96, 5: 0.64, 7: 0.96, 14: 0.64, 15: 1.0, 17: 1.0}[number]
    return (np.where(x <= -0.5, 0.25, level) if number in (7, 14) else level) - (u**2 + v**2)


def _objectives(X: Array, number: int) -> Array:
    x, y = X.T
    u, v, theta = _folded(x, y, number)
    shape = np.column_stack([1 - theta, theta] if number in (5, 17) else [*_direction(theta)])
    return (1 + _error(x, y, u, v, number) ** 2)[:, None] * (1 - shape if number in (4, 7) else shape)


def _direction(theta: Array) -> Array:
    return np.array([np.cos(np.pi / 2 * theta), np.sin(np.pi / 2 * theta)])


def _constraints(X: Array, number: int) -> Array:
    x, y = X.T
    u, v, theta = _folded(x, y, number)
    r, s = u**2 + v**2, x**2 + y**2
    wedge = [theta - 2 / 3, 1 / 3 - theta]
    if number == 4:
        g = [-y, *np.where(r <= 0.49, [r - 0.36, 0.04 - r], [r - 1, 0.64 - r])]
    elif number == 5:
        over, under = np.where(theta <= 0.5, [theta - 0.25, -theta], [theta - 1, 0.75 - theta])
        first = np.where((x >= 0) & (y >= 0), [under, over, 0.5 - x - y, x + y - 1.5], 0)
        g = [_EPS - x * y, *np.where((x <= 0) & (y <= 0), [over, under, s - 0.81, 0.49 - s], first)]
    elif number == 6:
        z = u**2 / 4 + v**2
        g = [*wedge, 1 / 25 - z, z - 1 / 9]
    elif number == 7:
        g = [x * y + _EPS, 0.5 - s, s - 1, v - np.abs(x)]
    elif number == 9:
        error = _error(x, y, u, v, number)
        g = [*wedge, error - 0.04, -error - 0.04]
    elif number == 14:
        z = (x + 0.5) ** 2 + y**2
        left, right = [0.0361 - z, z - 0.04, x + 0.5, x + 0.5 + y], [v - np.abs(x), 0.85 - s, s - 0.86, 0 * s]
        g = [x * y + _EPS, *np.where(x <= 0, left, right)]
    elif number == 15:
        g = [*wedge, u**2 + 4 * v**2 - 1, 0.75 - u**2 - 3 * v**2]
    else:
        upper = np.array([np.sqrt(8) * u**4 - v, v - 2 * u**3])
        lower = [np.cbrt(u / 2) - v, v - (np.abs(u) / np.sqrt(8)) ** 0.25]
        g = [*np.where(y < 0, lower, np.where(x < 0, upper[::-1], upper))]
    return np.column_stack(g)


def _between(first: float, last: float) -> Array:
    """500 even steps, without the two ends, which often break a constraint."""
    return np.linspace(first, last, 502)[1:-1]


def _arc(level: float, first: float, last: float, weights: tuple[float, float] = (1, 1)) -> Array:
    """The (u, v) of a·u² + b·v² = level, for weights (a, b), between two values of θ."""
    direction = _direction(_between(first, last)).T
    return direction * np.sqrt(level / (direction**2 * weights).sum(axis=1, keepdims=True))


def _pareto_sets(number: int) -> list[Array]:
    if number in (4, 15):
        arc = _arc(0.96, 0, 1) if number == 4 else _arc(1 - _INSIDE, 1 / 3, 2 / 3, (1, 4))
        return [arc, arc - (1, 0)]
    if number == 5:
        return [sign * _arc(0.64, first, first + 0.25) for sign in (1, -1) for first in (0, 0.75)]
    if number == 6:
        return [_arc(1 / 16, 1 / 3, 2 / 3, (0.25, 1)) * signs for signs in [(1, 1), (-1, 1), (-1, -1), (1, -1)]]
    if number == 7:
        return [_arc(0.96, 0, 0.5) * (1, -1), _arc(0.25, 0, 1) * (-1, 1) - (0.5, 0)]
    if number == 14:
        return [_arc(0.85 + _INSIDE, 0, 0.5) * (1, -1), _arc(0.04 - _INSIDE, 0, 0.5) * (-1, 1) - (0.5, 0)]
    if number == 9:
        cos, sin = _direction(_between(1 / 3, 2 / 3))
        radius = 2 / (2 * cos + sin + 2 * np.sqrt(cos * sin))  # where the ray first meets 4(1 - u)² + (2 - v)² = 4
        return [_arc(4, 1 / 3, 2 / 3, (4, 1)) * (-1, 1) + (1, 0), np.column_stack([1 + radius * cos, radius * sin])]
    t = _between(0, np.sqrt(0.5))
    w = np.sqrt(8) * t**4 + _INSIDE
    return [np.column_stack(xy) for xy in [(t, w), (t - 1, 1 - w), (w - 1, t - 1), (1 - w, t - 1)]]


def _reference(number: int) -> Reference:
    sets = _pareto_sets(number)
    return stack_sets(sets, [_objectives(X, number) for X in sets])


def cmmf_problem(number: int) -> Problem:
    lower, upper = _BOXES.get(number, ([-1, -1], [1, 1]))
    problem = Problem(
        partial(_objectives, number=number),
        lower,
        upper,
        n_obj=2,
        constraints=partial(_constraints, number=number),
        reference=partial(_reference, number),
        hv_ref=[_HV_REFS.get(number, 1.1)] * 2,
        reach=0.01,
    )
    problem.origin = "published instance"
    return problem
