"""Move designs onto a problem's equalities before they are evaluated. A search would hardly ever hit them by chance.

The equalities may be as costly as the objectives, so they are never called for this. A polynomial is fitted to the
table, and Newton's method runs on that. For a mixture or a linear balance it is exact. Where it misses, the design is
corrected by Broyden's method, and each correction is an evaluation.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mmo_core.arrays import Array, in_unit_box
from mmo_core.evaluations.table import Evaluations, Table, keys_of
from mmo_core.problems import Problem
from mmo_core.problems.equalities import TOLERANCE, parted

SPARE_ROWS = 3  # more than a polynomial has terms, so that its misfit means something
MOST_TERMS = 250
FITTED_ROWS = 400  # of the first ones, which show the whole box, and as many of the latest
REFIT_GROWTH = 1.2  # a polynomial that misses is fitted again once the table has grown by this factor
NEWTON_STEPS = 20  # each may bring further variables to their bounds
ARRIVED = 1e-6 * TOLERANCE
MOST_CORRECTIONS = 4


class Polynomial(NamedTuple):
    """The equalities in the unit cube: a constant, linear terms, and products of the variables `first` and `second`."""

    first: Array
    second: Array
    weights: Array

    def terms(self, U: Array) -> Array:
        return np.column_stack([np.ones(len(U)), U, U[:, self.first] * U[:, self.second]])

    def __call__(self, U: Array) -> Array:
        return self.terms(U) @ self.weights

    def slopes(self, U: Array) -> Array:
        """The (n, equalities, D) gradients."""
        n_var = U.shape[1]
        linear, products = np.split(self.weights[1:], [n_var])
        if not len(products):
            return np.tile(linear.T, (len(U), 1, 1))
        curvature = np.zeros((n_var, n_var, linear.shape[1]))
        curvature[self.first, self.second] += products
        curvature[self.second, self.first] += products
        return linear.T + np.einsum("ni,ije->nej", U, curvature)


def fitted(U: Array, H: Array) -> Polynomial:
    """Of a plane, one with squares, and one with all products: the best by generalized cross-validation."""
    n_rows, n_var = U.shape
    each = np.arange(n_var)
    families = [(each[:0], each[:0])]
    if 2 * n_var < min(MOST_TERMS, n_rows - SPARE_ROWS):
        families.append((each, each))
    if n_var * (n_var + 3) // 2 < min(MOST_TERMS, n_rows - SPARE_ROWS):
        first, second = np.triu_indices(n_var)
        families.append((first, second))

    candidates = []
    for first, second in families:
        terms = Polynomial(first, second, H[:0]).terms(U)
        weights = np.linalg.lstsq(terms, H, rcond=None)[0]
        misfit = np.abs(terms @ weights - H).mean() / (1 - terms.shape[1] / n_rows)
        candidates.append((max(misfit, ARRIVED), Polynomial(first, second, weights)))
    return min(candidates, key=lambda candidate: candidate[0])[1]


def _newton_step(U: Array, H: Array, slopes: Array, may_move: Array) -> tuple[Array, Array]:
    """The shortest step to where the tangents are 0, within the cube; and which variables no bound has stopped."""
    usable = slopes * may_move[:, None]
    lengths = np.linalg.norm(usable, axis=2, keepdims=True)
    lengths[lengths == 0] = 1  # each equality is divided by its slope, so that its unit does not matter
    wanted = U - (np.linalg.pinv(usable / lengths, 1e-9) @ (H[:, :, None] / lengths))[:, :, 0]
    return wanted.clip(0, 1), may_move & (wanted >= 0) & (wanted <= 1)


class Repair:
    """Evaluates designs near those that are asked for, on the equalities. Only real variables move.

    The designs of `x0`, and those that the `table` has, stay as they are.
    """

    def __init__(self, problem: Problem, table: Table, x0: Array | None) -> None:
        self._problem = problem
        self._table = table
        self._given = set() if x0 is None else set(keys_of(x0))
        self._may_move = ~problem._kinds.is_discrete & (problem.upper > problem.lower)
        self._fewest_rows = problem.n_var + 1 + SPARE_ROWS
        self._model: Polynomial | None = None
        self._n_fitted = 0
        self._has_missed = False

    def evaluate(self, X: Array, pay: Callable[[Array], Evaluations], may_correct: Callable[[int], bool]) -> Array:
        """The table's row for each design. `pay` evaluates, and `may_correct` says if so many more can be afforded."""
        rows: list[int] = []
        while len(rows) < len(X):
            self._learn()
            # Until the polynomial has been seen to hit, a piece is no larger than the table that it was fitted to.
            n = max(self._fewest_rows, len(self._table)) if self._has_missed or not self._model else len(X)
            piece = X[len(rows) : len(rows) + n]
            n_later = len(X) - len(rows) - len(piece)
            found = self._on_the_equalities(piece, pay, may_correct, n_later) if self._model else pay(piece).X
            rows += self._table.find(found).tolist()
        return np.array(rows)

    def guess(self, X: Array) -> Array:
        """Where the designs would be moved to first. It costs no evaluation."""
        self._learn()
        return self._to_designs(self._projected(self._to_unit(X)), X) if self._model else X

    def _learn(self) -> None:
        if self._model and not (self._has_missed and len(self._table) >= REFIT_GROWTH * self._n_fitted):
            return
        sound = np.flatnonzero(~self._table.whole.failed)
        if len(sound) >= self._fewest_rows:
            n_rows = max(FITTED_ROWS, self._fewest_rows)
            known = self._table.take(np.union1d(sound[:n_rows], sound[-n_rows:]))
            self._model = fitted(self._to_unit(known.X), parted(known.G)[1])
            self._n_fitted = len(self._table)
            self._has_missed = True  # it has yet to show that it hits

    def _on_the_equalities(
        self, X: Array, pay: Callable[[Array], Evaluations], may_correct: Callable[[int], bool], n_later: int
    ) -> Array:
        """Evaluate the designs where the polynomial puts them, and correct them. Returns those that were last tried."""
        assert self._model is not None
        X = X.copy()
        is_new = (self._table.find(X) < 0) & [key not in self._given for key in keys_of(X)]
        rows = np.flatnonzero(is_new)
        X[rows] = self._to_designs(self._projected(self._to_unit(X[rows])), X[rows])
        H = self._equalities(pay(X))[rows]
        self._has_missed = bool((np.abs(H) > TOLERANCE).any())

        slopes = self._model.slopes(self._to_unit(X[rows]))
        for _ in range(MOST_CORRECTIONS):
            is_off = (np.abs(H) > TOLERANCE).any(axis=1) & np.isfinite(H).all(axis=1)
            U = self._to_unit(X[rows[is_off]])
            moved = self._solved(U, H[is_off], slopes[is_off])
            can_move = (moved != U).any(axis=1)
            rows, H, slopes = (each[is_off][can_move] for each in (rows, H, slopes))
            if not len(rows) or not may_correct(len(rows) + n_later):
                break
            steps = (moved - U)[can_move, None]
            X[rows] = self._to_designs(moved[can_move], X[rows])
            new_H = self._equalities(pay(X[rows]))
            surprise = (new_H - H)[:, :, None] - (slopes * steps).sum(axis=2, keepdims=True)
            slopes = slopes + surprise * steps / (steps**2).sum(axis=2, keepdims=True)
            H = new_H
        return X

    def _projected(self, U: Array) -> Array:
        """Where the polynomial is 0. If it has missed, it is first shifted by its error at the nearest evaluation."""
        model = self._model
        assert model is not None
        U = self._newton(U, lambda points: (model(points), model.slopes(points)))
        if not self._has_missed:
            return U
        known = self._table.take(np.flatnonzero(~self._table.whole.failed)[-10 * FITTED_ROWS :])
        places = self._to_unit(known.X)
        nearest = ((places**2).sum(axis=1) - 2 * U @ places.T).argmin(axis=1)
        errors = parted(known.G)[1][nearest] - model(places[nearest])
        return self._newton(U, lambda points: (model(points) + errors, model.slopes(points)))

    def _solved(self, U: Array, H: Array, slopes: Array) -> Array:
        """Where the planes through the values `H` at `U` are 0."""
        return self._newton(U, lambda points: (H + (slopes * (points - U)[:, None]).sum(axis=2), slopes))

    def _newton(self, U: Array, values_and_slopes: Callable[[Array], tuple[Array, Array]]) -> Array:
        may_move = np.tile(self._may_move, (len(U), 1))
        for _ in range(NEWTON_STEPS):
            H, slopes = values_and_slopes(U)
            if (np.abs(H) <= ARRIVED).all():
                break
            U, may_move = _newton_step(U, H, slopes, may_move)
        return U

    def _equalities(self, found: Evaluations) -> Array:
        assert self._model is not None
        pairs = found.G[:, -2 * self._model.weights.shape[1] :]
        return pairs[:, 0::2] / 2 - pairs[:, 1::2] / 2

    def _to_unit(self, X: Array) -> Array:
        """Not by logarithms, since a balance is linear in the user's own units."""
        return in_unit_box(X, self._problem.lower, self._problem.upper)

    def _to_designs(self, U: Array, X: Array) -> Array:
        lower = self._problem.lower
        upper = self._problem.upper
        return np.where(self._may_move, (lower + U * (upper - lower)).clip(lower, upper), X)
