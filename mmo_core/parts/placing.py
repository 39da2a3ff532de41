"""Sieve's last step: put the answer's points where they stand best for all that is alive."""

import numpy as np

from mmo_core.arrays import Array
from mmo_core.parts.archive import Archive, spread_out
from mmo_core.parts.distances import columns_of, nearest_rows
from mmo_core.parts.merging import crowds, ward_cells
from mmo_core.parts.peeling import core
from mmo_core.parts.run import State

OBJECTIVES = 0.8  # their weight beside the variables, lest a small part of a set that makes most of the front go empty
ROUNDS = 12
SLACK = 0.01
WIDTH = 1.5
PEELS = 1
ENOUGH = 3
PEERW = 4
POWER = 1


def covering_radius(points: Array, n: int) -> float:
    return float(nearest_rows(points, points[spread_out(points, n)])[0].max())


def cell_means(points: Array, weights: Array, labels: Array) -> Array:
    """The weighted mean of each cell that has a point, by ascending label."""
    mass = np.bincount(labels, weights)
    return np.column_stack([np.bincount(labels, weights * x)[mass > 0] for x in points.T]) / mass[mass > 0, None]


def even_centres(points: Array, n: int) -> Array:
    """Weighted k-means from Ward's cells. The weights undo the points' uneven density."""
    columns = columns_of(points)
    weights = crowds(columns, WIDTH * max(covering_radius(points, n), 1e-100)) ** -POWER
    centres = cell_means(points, weights, ward_cells(columns, weights, n))
    for _ in range(ROUNDS):
        centres = cell_means(points, weights, nearest_rows(points, centres)[1])
    return centres


def place(archive: Archive) -> State:
    """Evaluate the centres of even cells. One that fell off its set gives way to the nearest living point."""
    living, n = np.flatnonzero(archive.alive), archive.size
    if len(living) <= n or archive.problem.remaining < n:
        rows = living[spread_out(archive.U[living], n)] if len(living) else archive.leaders
        return State(archive.X[rows], archive.F[rows])
    U, Y = archive.U[living], archive.scaled(archive.F[living])
    picks = spread_out(U, n)
    moved, own = nearest_rows(U, U[picks])
    across = np.linalg.norm(Y - Y[picks[own]])
    ratio = np.linalg.norm(moved) / across if across > 1e-9 else 0
    for _ in range(PEELS):
        if len(living) > ENOUGH * n + 20:
            keep = core(np.hstack([U, Y * ratio * PEERW]), Y)
            living, U, Y = living[keep], U[keep], Y[keep]
    points = np.hstack([U, Y * ratio * OBJECTIVES])
    centres = even_centres(points, n)
    X = archive.to_box(centres[:, : U.shape[1]])
    F = archive.problem.evaluate(X)
    nearest = living[nearest_rows(centres, points)[1]]
    loss = archive.scaled(F) - archive.scaled(archive.F[nearest])
    fell = (loss.min(axis=1) > 0) & (loss.max(axis=1) > SLACK) | (loss.sum(axis=1) > 5 * SLACK)
    return State(np.where(fell[:, None], archive.X[nearest], X), np.where(fell[:, None], archive.F[nearest], F))
