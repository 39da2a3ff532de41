"""Sieve's archive: evaluated points, each with the distance to its nearest dominator and its gap to the best front."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of
from mmo_core.parts.neighbours import nearest_neighbours
from mmo_core.parts.run import MeteredProblem, State
from mmo_core.parts.sifting import farthest_first, nearest_dominators, shortfalls
from mmo_core.parts.sorting import nondominated, pareto_rank

ALPHA = 0.01  # a gain counts for nothing if it costs 1 / ALPHA times as much in other objectives
WIDEST, OF_EXTENT = 0.2, 0.17  # the radius: in the unit box, and as a share of the diagonal of what is alive
TARGETS = 40  # the points of the best front that gaps are measured against
RESERVE = 400  # the points kept besides the living
NEIGHBOURS = 6
CAP = 6
JOINT = 0.3


def spread_out(points: Array, n: int, first: int = 0) -> Array:
    """The rows of up to `n` distinct points, far apart. Every leading part of the list is spread out too."""
    return farthest_first(columns_of(points), n, first)


def tilted(Y: Array, alpha: float) -> Array:
    """Objectives in which plain dominance is the α-dominance of Ikeda, Kita and Kobayashi (2001)."""
    return Y + alpha * Y.sum(axis=1, keepdims=True)


def promise(gap: Array, clear: Array) -> Array:
    """Rows from the most promising on: those that are good, or far from anything better, or both."""
    return np.lexsort((-clear, pareto_rank(np.column_stack([gap, -clear]))))


class Archive:
    """A point is alive if nothing within `radius` dominates it, and its gap is within `tolerance`.

    Each array of `PER_POINT` has a row per point: `U` is `X` in the unit box of the free variables, `clear` the
    distance to the nearest dominator ever met, `above` that one's place, and `stride` a step length, or 0.
    """

    PER_POINT = ("X", "U", "F", "clear", "above", "valley", "walked", "gap")

    def __init__(self, problem: MeteredProblem, size: int, tolerance: float, X: Array, F: Array) -> None:
        self.problem, self.size, self.tolerance = problem, size, tolerance
        self.free = np.flatnonzero(problem.upper > problem.lower) if (problem.upper > problem.lower).any() else [0]
        self.n_leaders, self.capacity = min(max(size, 200), 400), max(min(CAP * size, 4000), 200 * CAP, 3 * size)
        self.X, self.F = X[:0], F[:0]
        self.U = self.above = self.to_unit(self.X)
        self.clear = self.valley = self.gap = np.empty(0)
        self.walked = np.empty(0, bool)
        self.radius, self.span, self.alpha = WIDEST, np.zeros(F.shape[1]), ALPHA
        self.extent = 0.0
        self.add(X, F)

    def to_unit(self, X: Array) -> Array:
        lower, upper = self.problem.lower[self.free], self.problem.upper[self.free]
        return (X[:, self.free] - lower) / np.where(upper > lower, upper - lower, 1)

    def to_box(self, U: Array) -> Array:
        X = np.tile(self.problem.lower, (len(U), 1))
        X[:, self.free] += U * (self.problem.upper - self.problem.lower)[self.free]
        return self.problem.clip(X)

    def scaled(self, F: Array) -> Array:
        """Objectives on which the best front runs from 0 to 1. Halved first, so that no difference overflows."""
        with np.errstate(over="ignore"):  # by columns, which is several times faster with few objectives
            Y = (columns_of(F) / 2 - self.low[:, None]) / np.where(self.span > 0, self.span, 1)[:, None]
        return np.clip(Y, -1e100, 1e100, out=Y).T

    def gap_of(self, F: Array) -> Array:
        return shortfalls(columns_of(self.scaled(F)), self.scaled(self.targets))

    @property
    def alive(self) -> Array:
        return (self.clear > np.maximum(self.radius, self.valley)) & (self.gap <= self.tolerance) | (self.clear == np.inf)

    def joint(self, rows: Array) -> Array:
        """Variables beside objectives, in which a small part of a set that makes much of the front is not small."""
        return np.hstack([self.U[rows], self.extent / 2 * self.scaled(self.F[rows])])

    def _rescale(self, F: Array) -> None:
        """Take the scale from the best front: from a sample, one huge value would spoil it."""
        before, F = self.span, F[nondominated(F)]
        for last in (False, True):
            self.low = F.min(axis=0) / 2
            self.span = np.maximum(F.max(axis=0) / 2 - self.low, before / 2)
            F = F if last else F[nondominated(tilted(self.scaled(F), self.alpha))]
        ends = np.concatenate([F.argmin(axis=0), F.argmax(axis=0)])
        self.targets = F[np.union1d(ends, spread_out(self.scaled(F), TARGETS))]

    def add(self, X: Array, F: Array) -> Array:
        """Sift new points against those that are kept, and return their rows."""
        old, U = len(self.X), self.to_unit(X)
        self._rescale(np.vstack([self.targets, F]) if old else F)
        self.X, self.F, self.U = np.vstack([self.X, X]), np.vstack([self.F, F]), np.vstack([self.U, U])
        self.above, self.valley = np.vstack([self.above, U]), np.concatenate([self.valley, np.full(len(X), np.inf)])
        self.walked = np.concatenate([self.walked, np.zeros(len(X), bool)])
        self.Y = tilted(self.scaled(self.F), self.alpha)
        squares, found = nearest_dominators(columns_of(self.U), columns_of(self.Y), self.clear**2)
        self.clear, self.above[found >= 0] = np.sqrt(squares), self.U[found[found >= 0]]
        self.gap = self.gap_of(self.F)
        return np.arange(old, len(self.X))

    def survey(self, rng: np.random.Generator) -> None:
        """Forget what is least use, choose leaders that cover the living evenly, and fit the radius to them."""
        self._forget()
        if not len(living := np.flatnonzero(self.alive)):
            living = self.gap.argmin(keepdims=True)
        points = self.joint(living) if rng.random() < JOINT else self.U[living]
        self.leaders = living[spread_out(points, self.n_leaders, int(rng.integers(len(living))))]
        U = self.U[self.leaders]
        if len(U) > 1:
            self.spacing, self.near = nearest_neighbours(U, NEIGHBOURS)
        else:
            self.spacing, self.near = np.full((1, 1), self.radius), np.zeros((1, 1), int)
        self.extent = float(np.linalg.norm(np.ptp(U, axis=0)))
        self.radius = max(min(WIDEST, OF_EXTENT * self.extent), 0.8 * self.radius)

    def _forget(self) -> None:
        alive = self.alive
        living, rest = np.flatnonzero(alive), np.flatnonzero(~alive)
        if len(living) <= 1.25 * self.capacity and len(rest) <= 1.5 * RESERVE:
            return
        if len(living) > 1.25 * self.capacity:
            living = living[spread_out(self.joint(living), self.capacity)]
        keep = np.sort(np.concatenate([living, rest[promise(self.gap[rest], self.clear[rest])[:RESERVE]]]))
        for name in self.PER_POINT:
            setattr(self, name, getattr(self, name)[keep])

    def state(self) -> State:
        return State(self.X[self.leaders[: self.size]], self.F[self.leaders[: self.size]])
