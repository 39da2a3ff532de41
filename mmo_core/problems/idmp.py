"""IDMP and IDMP_e: distance minimisation where some Pareto sets are much harder to reach than others.

There are two segments or four polygons. Objective i is the distance to vertex i of one of them plus its penalty g,
for whichever gives the least. The penalty is 0 where the remaining variables are at that segment's or polygon's level.
It is steeper or more rugged for some than for others; the T number of a problem, here its `kind`, says how.

IDMP_e adds an offset to every objective in part of the box, which makes the sets there local.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy import pi

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem
from mmo_core.problems.reference import Reference, stack_sets

# The two segments.
_LEFT = 0
_RIGHT = 1
_ENDS = np.array([[-0.6, -0.4], [0.4, 0.6]])  # x1 at the ends of each
_RIGHT_SLOPE = 0.4  # in T3, the right set is tilted by this much
_SEGMENT_OFFSET = 0.01  # what IDMP_e adds to the objectives

# The four polygons, one in each quadrant of (x1, x2).
_LOWER_LEFT = 0
_LOWER_RIGHT = 1
_UPPER_RIGHT = 2
_UPPER_LEFT = 3
_CENTRES = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
_LEVELS = np.array([-0.6, -0.2, 0.2, 0.6])
_RADIUS = 0.1  # from the centre to a vertex

# By the number of objectives M: the (M, 2) vertices around the origin, and the (4, M) vertices of all four polygons.
# The latter are complex numbers x1 + i·x2, so that a distance is an absolute value.
_VERTICES = {
    3: _RADIUS * np.array([[-np.sqrt(3) / 2, -0.5], [0, 1], [np.sqrt(3) / 2, -0.5]]),
    4: _RADIUS / np.sqrt(2) * np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]]),
}
_COMPLEX_VERTICES = {n_obj: (_CENTRES[:, None] + vertices) @ [1, 1j] for n_obj, vertices in _VERTICES.items()}

# What makes the penalty of each polygon differ, in T1 to T4.
_T1_STEEPNESS = np.array([1, 2, 3, 4])
_T1_STEEPNESS_WITH_OFFSET = np.array([1, 2, 1, 2])
_T2_EXPONENTS = np.array([2, 1.8, 1.6, 1.4])
_T3_SLOPES = {3: np.array([0, 0.1, 0.2, 0.3]), 4: np.array([0, 0.05, 0.1, 0.15])}  # by the number of objectives
_T4_FREQUENCIES = np.array([1, 2, 3, 4])

# What IDMP_e adds to the objectives in each quadrant, by kind.
_QUADRANT_OFFSETS = {
    1: np.array([0, 0, 0.03, 0.03]),
    2: np.array([0.06, 0, 0.03, 0]),
    3: np.array([0, 0.03, 0, 0.06]),
    4: np.array([0.06, 0, 0.03, 0.06]),
}

# The Pareto sets of IDMP_e in their official order, by kind. Each is a pair (segment or polygon, level).
_SEGMENT_SETS_WITH_OFFSET: dict[int, list[tuple[int, float]]] = {
    1: [(_LEFT, -0.5), (_RIGHT, 0.5)],
    2: [(_LEFT, -0.5), (_RIGHT, 0.5)],
    3: [(_LEFT, -0.5), (_LEFT, 0.5), (_RIGHT, 0.5)],
    4: [(_LEFT, -0.5), (_LEFT, 0.5), (_RIGHT, -1), (_RIGHT, -0.5), (_RIGHT, 0), (_RIGHT, 1), (_RIGHT, 0.5)],
}
_POLYGON_SETS_WITH_OFFSET: dict[int, list[tuple[int, float]]] = {
    1: [(2, 0.2), (3, 0.6), (0, -0.6), (1, -0.2)],
    2: [(1, -0.2), (3, 0.6), (2, 0.2), (0, -0.6)],
    3: [(0, -0.6), (2, 0.2), (1, -0.2), (3, 0.6)],
    4: [(2, 0.2), (2, -0.8), (0, 0.4), (0, -0.6), (1, 0.8), (1, -0.2), (3, 0.6), (3, -0.4)],
}

# The sizes of the official samples.
_POINTS_PER_SEGMENT = 1000
_POINTS_PER_SEGMENT_WITH_OFFSET = 201
_GRID_TICKS = {3: 400, 4: 317}  # along each side of a unit square, by the number of objectives


@dataclass(frozen=True)
class Segments:
    """A problem with two objectives. Calling it maps (n, 2) solutions to (n, 2) objectives.

    `kind` is the T number, and `offset` selects IDMP_e.
    """

    kind: int
    offset: bool

    def penalties(self, x1: Array, x2: Array) -> tuple[Array, Array]:
        """g of the left segment and g of the right one, each in the shape of `x2`."""
        a = x2 + 0.5  # the height above the left segment's level
        b = x2 - 0.5  # and above the right one's
        if self.kind == 1:
            left = np.abs(a)
            right = 3 * np.abs(b)
        elif self.kind == 2:
            left = 100 * a**2
            right = 100 * np.abs(b) ** 1.6
        elif self.kind == 3:
            valley = 1 - np.cos(2 * pi * a) if self.offset else a**2
            left = 100 * valley
            right = 100 * (b + _RIGHT_SLOPE * (x1 - 0.5)) ** 2
        elif self.offset:  # T4 of IDMP_e
            left = 100 * (1 - np.cos(2 * pi * a))
            right = 100 * (1 - np.cos(4 * pi * b))
        else:  # T4 of IDMP
            left = 100 * (a**2 + 1 - np.cos(2 * pi * a))
            right = 100 * (b**2 + 1 - np.cos(8 * pi * b))
        return left, right

    def offsets(self, x1: Array, x2: Array) -> Array:
        """What IDMP_e adds to both objectives, in the shape of `x2`."""
        if self.kind <= 2:
            return np.where(x2 > 0, _SEGMENT_OFFSET, 0.0)
        offsets = np.where(x1 > 0, _SEGMENT_OFFSET, 0.0)
        if self.kind == 4:
            offsets += np.where(x2 > 0.2, _SEGMENT_OFFSET, 0.0)
        return offsets

    def __call__(self, X: Array) -> Array:
        x1 = X[:, :1]
        x2 = X[:, 1:]
        left_penalty, right_penalty = self.penalties(x1, x2)
        from_left = np.abs(x1 - _ENDS[_LEFT]) + left_penalty
        from_right = np.abs(x1 - _ENDS[_RIGHT]) + right_penalty
        F = np.minimum(from_left, from_right)
        if self.offset:
            return F + self.offsets(x1, x2)
        return F

    def reference(self) -> Reference:
        """The official sample. IDMP has one front for both sets, and IDMP_e has one for each set."""
        if not self.offset:
            left = self._pareto_set(_LEFT, -0.5, _POINTS_PER_SEGMENT)
            right = self._pareto_set(_RIGHT, 0.5, _POINTS_PER_SEGMENT)
            return stack_sets([left, right], [self(left)])

        sets = []
        local = []
        for number, (side, level) in enumerate(_SEGMENT_SETS_WITH_OFFSET[self.kind]):
            X = self._pareto_set(side, level, _POINTS_PER_SEGMENT_WITH_OFFSET)
            sets.append(X)
            if self.offsets(X[:, 0], X[:, 1]).any():
                local.append(number)
        fronts = [self(X) for X in sets]
        return stack_sets(sets, fronts, local)

    def _pareto_set(self, side: int, level: float, n_points: int) -> Array:
        first, last = _ENDS[side]
        x1 = np.linspace(first, last, n_points)
        is_tilted = self.kind == 3 and side == _RIGHT
        slope = _RIGHT_SLOPE if is_tilted else 0
        x2 = level - slope * (x1 - 0.5)
        return np.column_stack([x1, x2])


@cache  # the scoring of every run asks for it
def _polygon_sample(n_obj: int) -> Array:
    """The (n, 2) nodes of the official grid that lie in the triangle or the square around the origin."""
    ticks = np.linspace(0, 1, _GRID_TICKS[n_obj]) - 0.5
    x, y = np.meshgrid(ticks, ticks)
    if n_obj == 3:
        above_base = y >= -_RADIUS / 2
        below_sides = y <= _RADIUS - np.sqrt(3) * np.abs(x)
        inside = above_base & below_sides
    else:
        half_side = _RADIUS / np.sqrt(2)
        inside = (np.abs(x) <= half_side) & (np.abs(y) <= half_side)
    return np.column_stack([x[inside], y[inside]])


@dataclass(frozen=True)
class Polygons:
    """A problem with M = 3 or 4 objectives. Calling it maps (n, M) solutions to (n, M) objectives.

    `kind` is the T number, and `offset` selects IDMP_e.
    """

    n_obj: int
    kind: int
    offset: bool

    def penalties(self, X: Array) -> Array:
        """The (n, 4) values of g, for each solution and polygon."""
        heights = X[:, 2:, None] - _LEVELS  # (solutions, variables from x3 on, polygons)
        if self.kind == 1:
            steepness = _T1_STEEPNESS_WITH_OFFSET if self.offset else _T1_STEEPNESS
            return np.abs(heights).sum(axis=1) * steepness
        if self.kind == 2:
            return 100 * (np.abs(heights) ** _T2_EXPONENTS).sum(axis=1)
        if self.kind == 3:
            along_diagonal = (X[:, :1] - _CENTRES[:, 0]) + (X[:, 1:2] - _CENTRES[:, 1])
            tilt = _T3_SLOPES[self.n_obj] * along_diagonal
            return 100 * ((heights + tilt[:, None]) ** 2).sum(axis=1)

        x3_height = heights[:, 0]
        if self.offset:
            return 100 * (1 - np.cos(2 * pi * x3_height))
        return 100 * ((heights**2).sum(axis=1) + 1 - np.cos(2 * pi * _T4_FREQUENCIES * x3_height))

    def offsets(self, X: Array) -> Array:
        """The (n,) amounts that IDMP_e adds to all objectives."""
        x1 = X[:, 0]
        x2 = X[:, 1]
        is_right = x1 > 0
        is_upper = (x2 >= 0) if self.kind == 3 else (x2 > 0)  # only T3 counts the axis as upper
        offset_in = _QUADRANT_OFFSETS[self.kind]
        upper_offsets = np.where(is_right, offset_in[_UPPER_RIGHT], offset_in[_UPPER_LEFT])
        lower_offsets = np.where(is_right, offset_in[_LOWER_RIGHT], offset_in[_LOWER_LEFT])
        return np.where(is_upper, upper_offsets, lower_offsets)

    def __call__(self, X: Array) -> Array:
        position = X[:, 0] + 1j * X[:, 1]
        distances = np.abs(position[:, None, None] - _COMPLEX_VERTICES[self.n_obj])  # (solutions, polygons, vertices)
        penalised = distances + self.penalties(X)[:, :, None]
        F = penalised.min(axis=1)
        if self.offset:
            return F + self.offsets(X)[:, None]
        return F

    def reference(self) -> Reference:
        """The official sample. IDMP has one front for all sets, and IDMP_e has one for each set."""
        nodes = _polygon_sample(self.n_obj)
        front = np.linalg.norm(nodes[:, None] - _VERTICES[self.n_obj], axis=2)
        if not self.offset:
            sets = [self._pareto_set(nodes, polygon, level) for polygon, level in enumerate(_LEVELS)]
            return stack_sets(sets, [front])

        sets = []
        fronts = []
        local = []
        for number, (polygon, level) in enumerate(_POLYGON_SETS_WITH_OFFSET[self.kind]):
            offset = _QUADRANT_OFFSETS[self.kind][polygon]
            sets.append(self._pareto_set(nodes, polygon, level))
            fronts.append(front + offset)
            if offset > 0:
                local.append(number)
        if self.kind == 4:
            fronts[-2:] = [front, front]  # the official data omit the offset of the last two fronts
        return stack_sets(sets, fronts, local)

    def _pareto_set(self, nodes: Array, polygon: int, level: float) -> Array:
        """The `nodes`, moved to a polygon's centre, with every further variable at its optimal value."""
        slope = _T3_SLOPES[self.n_obj][polygon] if self.kind == 3 else 0
        optimum = level - slope * nodes.sum(axis=1)
        further_variables = [optimum] * (self.n_obj - 2)
        return np.column_stack([_CENTRES[polygon] + nodes, *further_variables])


def idmp_problem(n_obj: int, kind: int, offset: bool) -> Problem:
    """The problem IDMPM{n_obj}T{kind}, or with `offset` its _e form. It has as many variables as objectives."""
    f = Segments(kind, offset) if n_obj == 2 else Polygons(n_obj, kind, offset)
    return Problem(f, lower=[-1] * n_obj, upper=[1] * n_obj, n_obj=n_obj, reference=f.reference)
