"""Sieve's archive: evaluated points, each with the distance to its nearest dominator and its gap to the best front."""

import numpy as np

from mmo_core.algorithms.sieve.sifting import close_rows, nearest_dominators, shortfalls, spread_out
from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, extremes, ranges
from mmo_core.parts.run import MeteredProblem, State
from mmo_core.parts.sorting import nondominated, pareto_rank

ALPHA = 0.01  # a gain counts for nothing if it costs 1 / ALPHA times as much in other objectives
WIDEST, OF_EXTENT = 0.2, 0.17  # the radius: at most, and as a share of the diagonal of what is alive
TARGETS = 40  # the points of the best front that gaps are measured against
PER_ANSWER = 4  # the living points kept for each point of the answer
RESERVE = 400  # the points kept besides the living
NEIGHBOURS = 6
JOINT = 0.3  # how often the leaders are spread over the objectives too


def tilted(Y: Array, alpha: float) -> Array:
    """Objectives in which plain dominance is the α-dominance of Ikeda, Kita and Kobayashi (2001)."""
    return Y + alpha * Y.sum(axis=1, keepdims=True)


def promise(gap: Array, clear: Array) -> Array:
    """Rows from the most promising on: those that are good, or far from anything better, or both."""
    return np.lexsort((-clear, pareto_rank(np.column_stack([gap, -clear]))))


class Archive:
    """The evaluated points that may still matter. It is bounded, so a run's time is linear in its budget.

    Each array of `PER_POINT` has a row per point. `U` is `X` in the unit box of the free variables, and `Y` is `F`
    scaled and tilted. `clear` is the distance to the nearest dominator ever met, and `above` is that one's place.
    `gap` is the distance behind the best front, as a share of that front's range. `vouched` says that the point lies
    in a valley of its own, which `trusting` takes for granted, and `walked` that a scout has been there.
    """

    PER_POINT = ("X", "U", "F", "Y", "clear", "above", "gap", "vouched", "walked")

    def __init__(
        self, problem: MeteredProblem, size: int, tolerance: float, trusting: bool = False, tilt: bool = True
    ) -> None:
        self.problem, self.size, self.tolerance, self.trusting = problem, size, tolerance, trusting
        self.free = np.flatnonzero(problem.upper > problem.lower) if (problem.upper > problem.lower).any() else [0]
        self.n_leaders = min(max(size, 200), 400)
        self.capacity = max(PER_ANSWER * min(max(size, 200), 700), 3 * size)
        self.alpha, self.radius, self.extent = ALPHA * tilt, WIDEST, 0.0
        self.X = np.empty((0, problem.n_var))
        self.U = self.above = self.to_unit(self.X)
        self.clear, self.vouched, self.walked = np.empty(0), np.empty(0, bool), np.empty(0, bool)

    @property
    def hopeful(self) -> Array:
        """A mask of the points that are good enough, and that nothing within the radius dominates."""
        return (self.clear > self.radius) & (self.gap <= self.tolerance)

    @property
    def alive(self) -> Array:
        """A mask of the points that nothing dominates, and of the hopeful ones in a valley of their own."""
        return (self.clear == np.inf) | self.hopeful & self.vouched

    def to_unit(self, X: Array) -> Array:
        lower, upper = self.problem.lower[self.free], self.problem.upper[self.free]
        return (X[:, self.free] - lower) / np.where(upper > lower, upper - lower, 1)

    def to_box(self, U: Array) -> Array:
        X = np.zeros((len(U), self.problem.n_var))
        X[:, self.free] = U
        return self.problem.clip(self.problem.lower + X * (self.problem.upper - self.problem.lower))

    def scaled(self, F: Array) -> Array:
        """Objectives on which the best front runs from 0 to 1. Halved first, so that no difference overflows."""
        with np.errstate(over="ignore"):  # by columns, which is several times faster with few objectives
            Y = (columns_of(F) / 2 - self.low[:, None]) / np.where(self.span > 0, self.span, 1)[:, None]
        return Y.clip(-1e15, 1e15, out=Y).T

    def gap_of(self, F: Array) -> Array:
        return shortfalls(self.scaled(F), self.scaled(self.targets))

    def add(self, X: Array, F: Array) -> Array:
        """Sift new points against those that are kept, and return their rows."""
        if not (old := len(self.X)):
            self.F, self.targets, self.span = F[:0], F[:0], np.zeros(F.shape[1])
        self._rescale(np.concatenate([self.targets, F]))
        U, no = self.to_unit(X), np.zeros(len(X), bool)
        for name, new in {"X": X, "F": F, "U": U, "above": U, "vouched": no | self.trusting, "walked": no}.items():
            setattr(self, name, np.concatenate([getattr(self, name), new]))
        plain = self.scaled(self.F)
        self.Y, self.gap = tilted(plain, self.alpha), shortfalls(plain, self.scaled(self.targets))
        self.clear, found = nearest_dominators(self.U, self.Y, self.clear)
        self.above[found >= 0] = self.U[found[found >= 0]]
        return np.arange(old, len(self.X))

    def survey(self, rng: np.random.Generator) -> None:
        """Forget what is least use, choose leaders that cover the living evenly, and fit the radius to them."""
        self._forget()
        if not len(living := np.flatnonzero(self.alive)):  # after a change of scale, dominance can run in a circle
            living = np.array([self.gap.argmin()])
        points = self._joint(living) if rng.random() < JOINT else self.U[living]
        self.leaders = living[spread_out(points, self.n_leaders, int(rng.integers(len(living))))]
        U = self.U[self.leaders]
        alone = np.full((1, 1), self.radius), np.zeros((1, 1), int)
        self.spacing, self.near = close_rows(U, NEIGHBOURS) if len(U) > 1 else alone
        self.extent = float(np.linalg.norm(ranges(U)))
        self.radius = max(min(WIDEST, OF_EXTENT * self.extent), 0.8 * self.radius)

    def state(self) -> State:
        """The answer so far. Any leading part of the leaders is evenly spread."""
        return State(self.X[self.leaders[: self.size]], self.F[self.leaders[: self.size]])

    def _rescale(self, F: Array) -> None:
        """Take the scale from the best front: from a sample, one huge value would spoil it."""
        before, F = self.span, F[nondominated(F)]
        for last in (False, True):
            low, high = extremes(F)
            self.low, self.span = low / 2, np.maximum(high / 2 - low / 2, before / 2)
            F = F if last else F[nondominated(tilted(self.scaled(F), self.alpha))]
        self.targets = F[np.concatenate([F.argmin(axis=0), F.argmax(axis=0), spread_out(self.scaled(F), TARGETS)])]

    def _joint(self, rows: Array) -> Array:
        """Variables beside objectives: there, a small part of a set that makes much of the front is not small."""
        return np.hstack([self.U[rows], self.extent / 2 * self.scaled(self.F[rows])])

    def _forget(self) -> None:
        living, rest = np.flatnonzero(self.alive), np.flatnonzero(~self.alive)
        if len(living) > 1.4 * self.capacity:
            living = living[spread_out(self._joint(living), self.capacity)]
        elif len(rest) <= 1.5 * RESERVE:
            return
        keep = np.sort(np.concatenate([living, rest[promise(self.gap[rest], self.clear[rest])[:RESERVE]]]))
        for name in self.PER_POINT:
            setattr(self, name, getattr(self, name).take(keep, axis=0))
