"""Sieve's last step: put the answer's points where they stand best for all that is alive."""

import numpy as np

from mmo_core.algorithms.sieve.archive import Archive
from mmo_core.algorithms.sieve.flattening import flattened
from mmo_core.algorithms.sieve.polishing import polish, polishing_cost
from mmo_core.algorithms.sieve.sifting import spread_out
from mmo_core.arrays import Array
from mmo_core.parts.distances import columns_of, nearest_rows
from mmo_core.parts.merging import crowds, ward_cells
from mmo_core.parts.run import MeteredProblem, State

ROUNDS = 3  # of k-means
SLACK = 0.005  # how much worse than its nearest living point a centre may be, as a share of the front's range


def placing_cost(problem: MeteredProblem, n: int, polishing: bool = True) -> int:
    """The evaluations to keep for the last step: at most a quarter, since a small budget is better spent on search."""
    costs = n * (1 + polishing * polishing_cost(problem.n_var)), n
    return next((cost for cost in costs if 4 * cost <= problem.max_evals), 0)


def cell_size(U: Array, Y: Array, n: int) -> tuple[float, float]:
    """The typical radius of `n` cells that cover `U`, and how far the variables move there per unit of `Y`."""
    picks = spread_out(U, n)
    moved, cell = nearest_rows(U, U[picks])
    along, across = float(np.linalg.norm(moved)), float(np.linalg.norm(Y - Y[picks[cell]]))
    return along / len(U) ** 0.5, along / across if across > 1e-9 else 0


def cell_means(points: Array, weights: Array, labels: Array) -> Array:
    """The weighted mean of each cell that has a point, by ascending label."""
    mass = np.bincount(labels, weights)
    return np.column_stack([np.bincount(labels, weights * x)[mass > 0] for x in points.T]) / mass[mass > 0, None]


def even_centres(points: Array, n: int) -> Array:
    """Up to `n` centres, by weighted k-means from Ward's cells. The weights undo the points' uneven density."""
    columns, cover = columns_of(points), nearest_rows(points, points[spread_out(points, n)])[0].max()
    weights = 1 / crowds(columns, 1.5 * max(cover, 1e-100))
    centres = cell_means(points, weights, ward_cells(columns, weights, n))
    for _ in range(ROUNDS):
        centres = cell_means(points, weights, nearest_rows(points, centres)[1])
    return centres


def place(archive: Archive, flattening: bool = True, polishing: bool = True) -> State:
    """Evaluate the centres of even cells, and polish them. One that fell off its set gives way to a living point."""
    problem, living, n = archive.problem, np.flatnonzero(archive.alive), archive.size
    if len(living) <= n or problem.remaining < n:
        rows = living[spread_out(archive.U[living], n)] if len(living) else archive.leaders[:n]
        return State(archive.X[rows], archive.F[rows])
    U, Y = archive.U[living], archive.scaled(archive.F[living])
    size, rate = cell_size(U, Y, n)
    if flattening and len(living) > 3 * n + 20:
        U = flattened(U, Y, rate, archive.radius)
    points = np.hstack([U, rate * Y])  # with the objectives, so that the front is covered too
    centres = even_centres(points, n)
    U, nearest = centres[:, : U.shape[1]], living[nearest_rows(centres, points)[1]]
    F = problem.evaluate(archive.to_box(U))
    if polishing and size > 0 and problem.remaining >= len(U) * polishing_cost(U.shape[1]):
        U, F = polish(archive, U, F, size / 2)
    loss = archive.scaled(F) - archive.scaled(archive.F[nearest])
    fell = ((loss.min(axis=1) > 0) & (loss.max(axis=1) > SLACK) | (loss.sum(axis=1) > 5 * SLACK))[:, None]
    return State(np.where(fell, archive.X[nearest], archive.to_box(U)), np.where(fell, archive.F[nearest], F))
