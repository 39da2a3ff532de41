"""Sieve's last step: put the answer's points where they stand best for all that is alive."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.archive import Archive
from mmo_core.parts.distances import columns_of, nearest_rows
from mmo_core.parts.merging import crowds, ward_cells
from mmo_core.parts.peeling import cell_size, core
from mmo_core.parts.run import State
from mmo_core.parts.sifting import spread_out

IN_CELLS = 1.0  # the weight of the objectives beside the variables, so that the front is covered too
PEELS = 2
ROUNDS = 6  # of k-means
SLACK = 0.005  # how much worse than its nearest living point a centre may be, as a share of the front's range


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


def place(archive: Archive, peel: bool = True) -> State:
    """Evaluate the centres of even cells. One that fell off its set gives way to the nearest living point."""
    living, n = np.flatnonzero(archive.alive), archive.size
    if len(living) <= n or archive.problem.remaining < n:
        rows = living[spread_out(archive.U[living], n)] if len(living) else archive.leaders
        return State(archive.X[rows], archive.F[rows])
    for _ in range(PEELS * peel):
        if len(living) > 3 * n + 20:
            living = living[core(archive.U[living], archive.scaled(archive.F[living]), n, archive.radius)]
    U, Y = archive.U[living], archive.scaled(archive.F[living])
    points = np.hstack([U, IN_CELLS * cell_size(U, Y, n)[1] * Y])
    centres = even_centres(points, n)
    X, nearest = archive.to_box(centres[:, : U.shape[1]]), living[nearest_rows(centres, points)[1]]
    F = archive.problem.evaluate(X)
    loss = archive.scaled(F) - archive.scaled(archive.F[nearest])
    fell = (loss.min(axis=1) > 0) & (loss.max(axis=1) > SLACK) | (loss.sum(axis=1) > 5 * SLACK)
    return State(np.where(fell[:, None], archive.X[nearest], X), np.where(fell[:, None], archive.F[nearest], F))
