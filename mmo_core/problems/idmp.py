"""IDMP and IDMP_e: distance minimisation where some Pareto sets are much harder to reach than others.

An objective is the distance to one vertex of the nearest of several segments or polygons, plus that
copy's own penalty g. IDMP_e adds an offset to every objective in part of the box, making sets local.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy import pi

from mmo_core.arrays import Array
from mmo_core.problems.problem import Problem, Reference, stack_sets

ENDS = np.array([[-0.6, -0.4], [0.4, 0.6]])  # x1 at the ends of the left and the right segment
CENTRES = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])
LEVELS = np.array([-0.6, -0.2, 0.2, 0.6])
VERTICES = {
    3: 0.1 * np.array([[-np.sqrt(3) / 2, -0.5], [0, 1], [np.sqrt(3) / 2, -0.5]]),
    4: 0.1 / np.sqrt(2) * np.array([[-1, -1], [-1, 1], [1, 1], [1, -1]]),
}
CORNERS = {m: (CENTRES[:, None] + vertices) @ [1, 1j] for m, vertices in VERTICES.items()}  # complex (4, M)
SLOPES = {3: np.array([0, 0.1, 0.2, 0.3]), 4: np.array([0, 0.05, 0.1, 0.15])}
POLYGON = np.arange(1, 5)
EXPONENTS = np.array([2, 1.8, 1.6, 1.4])
QUADRANT_OFFSETS = {
    1: np.array([0, 0, 0.03, 0.03]),
    2: np.array([0.06, 0, 0.03, 0]),
    3: np.array([0, 0.03, 0, 0.06]),
    4: np.array([0.06, 0, 0.03, 0.06]),
}
# The IDMP_e sets in their official order, as (segment or polygon, level), by (objectives, kind).
OFFSET_SETS: dict[tuple[int, int], list[tuple[int, float]]] = {
    (2, 1): [(0, -0.5), (1, 0.5)],
    (2, 2): [(0, -0.5), (1, 0.5)],
    (2, 3): [(0, -0.5), (0, 0.5), (1, 0.5)],
    (2, 4): [(0, -0.5), (0, 0.5), (1, -1), (1, -0.5), (1, 0), (1, 1), (1, 0.5)],
    (3, 1): [(2, 0.2), (3, 0.6), (0, -0.6), (1, -0.2)],
    (3, 2): [(1, -0.2), (3, 0.6), (2, 0.2), (0, -0.6)],
    (3, 3): [(0, -0.6), (2, 0.2), (1, -0.2), (3, 0.6)],
    (3, 4): [(2, 0.2), (2, -0.8), (0, 0.4), (0, -0.6), (1, 0.8), (1, -0.2), (3, 0.6), (3, -0.4)],
}


@dataclass(frozen=True)
class Segments:
    """The two-objective problems: `kind` is the T number, and `offset` selects IDMP_e."""

    kind: int
    offset: bool

    def penalties(self, x1: Array, x2: Array) -> tuple[Array, Array]:
        a, b = x2 + 0.5, x2 - 0.5
        if self.kind == 1:
            return np.abs(a), 3 * np.abs(b)
        if self.kind == 2:
            return 100 * a**2, 100 * np.abs(b) ** 1.6
        if self.kind == 3:
            left = 1 - np.cos(2 * pi * a) if self.offset else a**2
            return 100 * left, 100 * (b + 0.4 * (x1 - 0.5)) ** 2
        if self.offset:
            return 100 * (1 - np.cos(2 * pi * a)), 100 * (1 - np.cos(4 * pi * b))
        return 100 * (a**2 + 1 - np.cos(2 * pi * a)), 100 * (b**2 + 1 - np.cos(8 * pi * b))

    def offsets(self, x1: Array, x2: Array) -> Array:
        if self.kind <= 2:
            return 0.01 * (x2 > 0)
        return 0.01 * (x1 > 0) + (0.01 * (x2 > 0.2) if self.kind == 4 else 0)

    def __call__(self, X: Array) -> Array:
        x1, x2 = X[:, :1], X[:, 1:]
        left, right = self.penalties(x1, x2)
        F = np.minimum(np.abs(x1 - ENDS[0]) + left, np.abs(x1 - ENDS[1]) + right)
        return F + self.offsets(x1, x2) if self.offset else F

    def reference(self) -> Reference:
        sets = []
        for side, level in OFFSET_SETS[2, self.kind] if self.offset else [(0, -0.5), (1, 0.5)]:
            x1 = np.linspace(ENDS[side, 0], ENDS[side, 1], 201 if self.offset else 1000)
            slope = 0.4 if self.kind == 3 and side == 1 else 0
            sets.append(np.column_stack([x1, level - slope * (x1 - 0.5)]))
        if not self.offset:
            return stack_sets(sets, [self(sets[0])])
        local = [number for number, X in enumerate(sets) if self.offsets(X[:, 0], X[:, 1]).any()]
        return stack_sets(sets, [self(X) for X in sets], local)


@cache
def _polygon_sample(n_obj: int) -> Array:
    """The points of the official grid that lie in a polygon around the origin. Every run's scoring asks for them."""
    axis = np.linspace(0, 1, 400 if n_obj == 3 else 317) - 0.5
    q = np.column_stack([grid.ravel() for grid in np.meshgrid(axis, axis)])
    if n_obj == 3:
        return q[(q[:, 1] >= -0.05) & (q[:, 1] <= 0.1 - np.sqrt(3) * np.abs(q[:, 0]))]
    return q[np.abs(q).max(axis=1) <= 0.1 / np.sqrt(2)]


@dataclass(frozen=True)
class Polygons:
    """The problems with three or four objectives, and as many variables."""

    n_obj: int
    kind: int
    offset: bool

    def penalties(self, X: Array) -> Array:
        """g for each solution (rows) and polygon (columns)."""
        w = X[:, 2:, None] - LEVELS
        if self.kind == 1:
            return np.abs(w).sum(axis=1) * ((1, 2, 1, 2) if self.offset else POLYGON)
        if self.kind == 2:
            return 100 * (np.abs(w) ** EXPONENTS).sum(axis=1)
        if self.kind == 3:
            y = (X[:, :1] - CENTRES[:, 0]) + (X[:, 1:2] - CENTRES[:, 1])
            return 100 * ((w + (SLOPES[self.n_obj] * y)[:, None]) ** 2).sum(axis=1)
        if self.offset:
            return 100 * (1 - np.cos(2 * pi * w[:, 0]))
        return 100 * ((w**2).sum(axis=1) + 1 - np.cos(2 * pi * POLYGON * w[:, 0]))

    def __call__(self, X: Array) -> Array:
        distances = np.abs((X[:, 0] + 1j * X[:, 1])[:, None, None] - CORNERS[self.n_obj])
        F = (distances + self.penalties(X)[:, :, None]).min(axis=1)
        if not self.offset:
            return F
        right, upper = X[:, :1] > 0, X[:, 1:2] >= 0 if self.kind == 3 else X[:, 1:2] > 0
        return F + QUADRANT_OFFSETS[self.kind][np.where(upper, 3 - right, right)]

    def reference(self) -> Reference:
        q = _polygon_sample(self.n_obj)
        front = np.linalg.norm(q[:, None] - VERTICES[self.n_obj], axis=2)
        listed = OFFSET_SETS[3, self.kind] if self.offset else list(enumerate(LEVELS))
        slopes = SLOPES[self.n_obj] * (self.kind == 3)
        sets = [
            np.column_stack([CENTRES[p] + q, *[level - slopes[p] * q.sum(axis=1)] * (self.n_obj - 2)])
            for p, level in listed
        ]
        if not self.offset:
            return stack_sets(sets, [front])
        offsets = QUADRANT_OFFSETS[self.kind][[p for p, _ in listed]]
        fronts = [front + offset for offset in offsets]
        if self.kind == 4:
            fronts[-2:] = front, front  # the official data omit the offset of the last two fronts
        return stack_sets(sets, fronts, np.flatnonzero(offsets).tolist())


def idmp_problem(n_obj: int, kind: int, offset: bool) -> Problem:
    f = Segments(kind, offset) if n_obj == 2 else Polygons(n_obj, kind, offset)
    return Problem(f, [-1] * n_obj, [1] * n_obj, n_obj=n_obj, reference=f.reference)
